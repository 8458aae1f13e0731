import { kindName } from '../../lib/run-context/event.js';
import { codeSpan } from '../../lib/util/markdown.js';
import { excerpt } from '../../lib/util/text.js';
import type { ApplyContext, Outcome } from '../context.js';
import type { Receipt } from '../receipt.js';

const REASON_LENGTH = 300;

/** A warning to open a comment with, since the agent wrote it believing that its push would arrive. */
export function pushNote(context: ApplyContext): string | undefined {
  const push = context.failedPush;
  if (!push) return undefined;
  const why = codeSpan(excerpt(context.clean(push.reason ?? '', 'plain'), REASON_LENGTH));
  const instead = push.fallback && push.number ? ` It is in ${kindName(push.fallback)} #${push.number} instead.` : '';
  return `> [!WARNING]\n> The push to this pull request failed, so the change is not on its branch.${instead} ${why}`;
}

/** The outcome of an item that would be wrong without the push, such as resolving a thread as fixed. */
export function skippedAfter({ line, reason }: Receipt): Outcome {
  return { status: 'skipped', reason: `The push on line ${line} did not reach the branch: ${reason}` };
}
