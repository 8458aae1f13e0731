import { type TargetKind } from '../../lib/run-context/event.js';
import type { Run } from '../../lib/run-context/run.js';
import type { JsonObject } from '../../lib/util/json.js';
import { type Repo } from '../../lib/util/repo.js';
import type { Rule } from '../../policy/policy.js';
/** Which target an item is for, as far as that is known without an API request. */
export type TargetRef = {
    readonly number: number;
    readonly kind?: TargetKind;
} | {
    readonly temporaryId: string;
}
/** The target is the triggering one, but no event is available. */
 | {
    readonly unknown: true;
    readonly claimed?: number;
};
/** Refuses a repository that the policy does not allow for this type. If the run's repository is unknown, apply checks later. */
export declare function checkRepo(rule: Rule, repo: Repo, run: Run): void;
/** The repository that an item is for. */
export declare function repoOf(rule: Rule, item: JsonObject, run: Run): Repo | undefined;
/** Resolves every item's target. It refuses a number that the policy does not allow, and never guesses one. */
export declare function resolveTarget(rule: Rule, given: unknown, repo: Repo | undefined, run: Run): TargetRef;
