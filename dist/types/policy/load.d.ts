import { type Environment } from '../lib/run-context/environment.js';
import { type FoundPolicy } from './find.js';
import type { Policy } from './policy.js';
import { type PolicyOptions } from './read-policy.js';
/**
 * Reads a policy from YAML or JSON: the bare block, a file with a `safe-outputs` key, a Markdown workflow, or an
 * Actions workflow with `SAFE_OUTPUTS_CONFIG` in its `env` or a `config` input.
 * Throws a `UsageError` with each problem's position.
 */
export declare function loadPolicy(text: string, options?: PolicyOptions & {
    readonly file?: string;
}): Policy;
/** The policy that a file holds or refers to, the file that it was found in, and whether it is only a fallback. */
export declare function readPolicyFile(file: string, env: Environment): {
    file: string;
    policy: Policy;
} & Pick<FoundPolicy, 'fallback'>;
export declare function loadPolicyFile(file: string, env?: Environment): Policy;
/** The policy that the environment holds or points to, if any. */
export declare function policyInEnvironment(env: Environment): Policy | undefined;
/** Every type that needs no options, with its default limit and any target. It is for previews only. */
export declare function previewPolicy(): Policy;
