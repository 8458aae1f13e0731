import { type Environment } from '../context/environment.js';
import type { Path } from '../schema/field.js';
import type { Policy } from './policy.js';
import { type PolicyOptions } from './read-policy.js';
import { type Source } from './source.js';
/** Finds the policy's block in a file of any accepted form. */
export declare function findPolicy(saved: string, file: string): {
    source: Source;
    root: Path;
};
/**
 * Reads a policy from YAML or JSON: the bare block, a file with a `safe-outputs` key, a Markdown workflow, or an
 * Actions workflow with `SAFE_OUTPUTS_CONFIG` in its `env`. Throws a `UsageError` with each problem's position.
 */
export declare function loadPolicy(text: string, options?: PolicyOptions & {
    readonly file?: string;
}): Policy;
export declare function loadPolicyFile(file: string, env?: Environment): Policy;
/** The policy that the environment holds or points to, if any. */
export declare function policyInEnvironment(env: Environment): Policy | undefined;
/** Every type that needs no options, with its default limit and any target. It is for previews only. */
export declare function previewPolicy(): Policy;
