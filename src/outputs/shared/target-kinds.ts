import { type Values, withDefault } from '../../lib/fields/field.js';
import { boolean } from '../../lib/fields/scalars.js';
import { isForbidden } from '../../lib/github/errors.js';
import { isKnownError } from '../../lib/github/known-errors.js';
import type { Permissions } from '../../lib/github/permissions.js';
import { kindName, TARGET_KINDS, type TargetKind } from '../../lib/run-context/event.js';
import { Failure, Refusal } from '../../lib/util/errors.js';
import { dig } from '../../lib/util/json.js';
import { sameRepo } from '../../lib/util/repo.js';
import type { CheckContext } from '../context.js';

/** Which kinds of target a type may act on. Each option has the name of its permission. */
export const KIND_OPTIONS = {
  issues: withDefault(boolean('Allow this on issues. With `false`, the job does not need `issues: write`.'), true),
  'pull-requests': withDefault(
    boolean('Allow this on pull requests. With `false`, the job does not need `pull-requests: write`.'),
    true,
  ),
  discussions: boolean(
    'Allow this on discussions. With `true`, the job needs `discussions: write`. If you leave the option out, discussions work only if the token already has that permission.',
  ),
};

type KindOptions = Values<typeof KIND_OPTIONS>;

export function kindPermissions(options: KindOptions): Permissions {
  return Object.fromEntries(TARGET_KINDS.filter((kind) => options[`${kind}s`]).map((kind) => [`${kind}s`, 'write']));
}

export function checkKindOptions(options: KindOptions): string | undefined {
  if (Object.keys(kindPermissions(options)).length > 0) return undefined;
  return 'these options leave nothing to act on. Set "issues" or "pull-requests" to true.';
}

export function kindLimits(options: KindOptions): string[] {
  return TARGET_KINDS.filter((kind) => options[`${kind}s`] === false).map((kind) => `Not on ${kindName(kind)}s.`);
}

/** The kind of an item's target where no look-up is needed to know it, because that target triggered the run. */
export function kindFromEvent(item: object, options: object, { run, repo }: CheckContext): TargetKind | undefined {
  const trigger = run.event?.target;
  const named = dig(item, 'item_number') ?? dig(options, 'target');
  return named === 'triggering' || (named === trigger?.number && sameRepo(repo, run.repo)) ? trigger?.kind : undefined;
}

export function refuseKind(kind: TargetKind | undefined, options: KindOptions): void {
  if (!kind || options[`${kind}s`] !== false) return;
  throw new Refusal(`The policy does not allow this on ${kindName(kind)}s ("${kind}s: false").`);
}

/** The default 403 message lists the type's permissions, which omit discussions unless the policy enables them. */
export function explainOnDiscussion(error: unknown, options: KindOptions): unknown {
  if (options.discussions || !isForbidden(error) || isKnownError(error, 'conversationLocked')) return error;
  return new Failure(
    `The token may not write to discussions (${error.message}). Set "discussions: true" for this type, and give the job \`permissions: { discussions: write }\``,
  );
}
