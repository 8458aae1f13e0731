import { derivedKey } from '../../lib/github/markers/marker.js';
import type { Permissions } from '../../lib/github/permissions.js';
import type { TargetKind } from '../../lib/run-context/event.js';
import type { Run } from '../../lib/run-context/run.js';
import type { ApplyContext, Outcome, Target } from '../../outputs/context.js';
import { commentsOf, postComment } from '../../outputs/shared/comment.js';
import { type Settings, STATUS_MESSAGES } from '../../policy/settings.js';
import type { Notice } from './notices.js';
import type { RunOutcome } from './run-outcome.js';
import { finalStatus, startText } from './status-text.js';

const UPDATE_COMMENT = `mutation ($input: UpdateDiscussionCommentInput!) {
  updateDiscussionComment(input: $input) { clientMutationId }
}`;

const PERMISSIONS: Readonly<Record<TargetKind, Permissions>> = {
  issue: { issues: 'write' },
  'pull-request': { 'pull-requests': 'write' },
  discussion: { discussions: 'write' },
};

interface StatusComment {
  readonly text: string;
  /** If not, it is written only to replace or follow a status comment that is there. */
  readonly isAsked: boolean;
  /** Follow the run's last status comment, in place of editing it. */
  readonly append?: boolean;
}

async function show(context: ApplyContext, target: Target, { text, isAsked, append }: StatusComment): Promise<Outcome> {
  const { run, history } = context;
  const bodyUnder = (key: string): string => context.body(text, { key, role: 'status', footer: false });
  const shown = await history.ours(commentsOf(target), (marker) => marker.role === 'status' && marker.run === run.id);
  const [earlier] = shown;
  if (!earlier && !isAsked) return { status: 'skipped' };
  const body = bodyUnder(earlier?.marker.key ?? context.key);
  if (earlier?.body === body) return { status: 'already-applied', url: earlier.url };
  if (!earlier || append) {
    const key = derivedKey(context.key, String(shown.length));
    return postComment(context, target, bodyUnder(key), key);
  }
  await (target.kind === 'discussion'
    ? context.github.mutate(UPDATE_COMMENT, { input: { commentId: earlier.nodeId, body } })
    : context.github.write('PATCH /repos/{owner}/{repo}/issues/comments/{comment_id}', {
        ...target.repo,
        comment_id: earlier.id,
        body,
      }));
  return { url: earlier.url };
}

function statusComment({ event }: Run, status: StatusComment): Notice[] {
  const target = event?.target;
  if (!target) return [];
  const write = (context: ApplyContext): Promise<Outcome> => show(context, { ...target, repo: context.repo }, status);
  return [{ name: 'status-comment', permissions: PERMISSIONS[target.kind], write }];
}

/** The comment that says that the run has started. A re-run turns the comment of its earlier attempt back into it. */
export function startComment({ messages = {} }: Settings, run: Run): Notice[] {
  const { 'run-started': template, 'append-only-comments': append } = messages;
  return template ? statusComment(run, { text: startText(template, run), isAsked: true, append }) : [];
}

/** The comment that says how the run ended. It leaves standing no word of a start, or of an earlier attempt's end. */
export function endComment({ messages = {} }: Settings, run: Run, verdict: RunOutcome): Notice[] {
  const { 'run-started': started, 'append-only-comments': append } = messages;
  const { text, isAsked } = finalStatus(verdict, run, messages);
  // A token other than the activation's does not find the first comment, which must be answered all the same.
  const isDue = isAsked || (Boolean(started) && verdict.ending !== 'skipped');
  const mayFollowOne = started || (run.attempt > 1 && STATUS_MESSAGES.some((name) => messages[name]));
  return isDue || mayFollowOne ? statusComment(run, { text, isAsked: isDue, append }) : [];
}
