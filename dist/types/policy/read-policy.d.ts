import type { Path } from '../lib/fields/field.js';
import type { OutputType } from '../outputs/definition.js';
import { type Policy } from './policy.js';
import type { Source } from './source.js';
export interface PolicyOptions {
    /** Types of your own, besides the built-in ones. */
    readonly types?: readonly OutputType[];
    /** Values for `${SAFE_OUTPUTS_VAR_…}` placeholders. They are substituted after parsing, so they cannot inject YAML. */
    readonly variables?: Readonly<Record<string, string | undefined>>;
}
/**
 * Validates the block at `root` of a parsed file. Throws a `UsageError` that lists every problem with its position.
 * @param events the events that start the policy's workflow, where they are known.
 */
export declare function readPolicy(source: Source, root: Path, options?: PolicyOptions, events?: readonly string[]): Policy;
