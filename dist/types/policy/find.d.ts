/** Finds the policy in each kind of file that can hold one. */
import type { Path } from '../lib/fields/field.js';
import { UsageError } from '../lib/util/errors.js';
import { type Source } from './source.js';
export declare const CONFIG_VARIABLE = "SAFE_OUTPUTS_CONFIG";
export interface FoundPolicy {
    readonly source: Source;
    /** The path of the policy's block in `source`. */
    readonly root: Path;
    /** The Markdown or YAML workflow that the policy belongs to. */
    readonly workflow?: Source;
    /** Set where the policy cannot be read whole, so that the one in `env`, or the one without imports, is used. */
    readonly fallback?: {
        readonly error: UsageError;
        readonly warning: string;
    };
}
/** Reads the policy file that a workflow's `config` input names. */
type FileReader = (file: string) => string;
/** Whether a `config` input looks like the path of a policy file. */
export declare function isPolicyPath(config: string): boolean;
/** Where a YAML workflow sets each of its distinct policies: for its apply steps or, failing that, in any `env`. */
export declare function policyPaths(workflow: unknown): Path[];
/** The policies in a file: at least one, and more only where a YAML workflow's apply steps differ. */
export declare function findPolicies(contents: string, file: string, readFile?: FileReader): FoundPolicy[];
export declare function findPolicy(contents: string, file: string, readFile?: FileReader): FoundPolicy;
/** A reader for `findPolicies` that reports a guessed encoding to `warn`. */
export declare function policyFileReader(warn: (message: string) => void): FileReader;
export {};
