import type { OutputType } from '../outputs/definition.js';
import type { Path } from '../schema/field.js';
import type { Policy } from './policy.js';
import type { Source } from './source.js';
export interface PolicyOptions {
    /** Types of your own, besides the built-in ones. */
    readonly types?: readonly OutputType[];
    /** Values for `${SAFE_OUTPUTS_VAR_…}` placeholders. They are put in after parsing, so they cannot reshape the policy. */
    readonly variables?: Readonly<Record<string, string | undefined>>;
}
/**
 * Validates the block at `root` of a parsed file. Throws a `UsageError` that lists every problem with its position.
 */
export declare function readPolicy(source: Source, root: Path, options?: PolicyOptions): Policy;
