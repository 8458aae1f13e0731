import { codeSpan } from '../../base/markdown.js';
import { excerpt } from '../../base/words.js';
import { kindName } from '../../context/event.js';
import type { ApplyContext } from '../context.js';

const REASON_LENGTH = 300;

/** A warning to open a comment with, since the agent wrote it believing that its push would arrive. */
export function pushNote(context: ApplyContext): string | undefined {
  const push = context
    .receiptsForTarget()
    .filter(({ type }) => type === 'push-to-pull-request-branch')
    .findLast(({ status, fallback }) => fallback || status === 'failed' || status === 'rejected');
  if (!push) return undefined;
  const why = codeSpan(excerpt(context.clean(push.reason ?? '', 'plain'), REASON_LENGTH));
  const instead = push.fallback && push.number ? ` It is in ${kindName(push.fallback)} #${push.number} instead.` : '';
  return `> [!WARNING]\n> The push to this pull request failed, so the change is not on its branch.${instead} ${why}`;
}
