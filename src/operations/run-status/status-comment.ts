import { derivedKey } from '../../lib/github/markers/marker.js';
import type { Permissions } from '../../lib/github/permissions.js';
import type { TargetKind } from '../../lib/run-context/event.js';
import type { Run } from '../../lib/run-context/run.js';
import type { ApplyContext, Outcome, Target } from '../../outputs/context.js';
import { commentsOf, postComment } from '../../outputs/shared/comment.js';
import { type Settings, STATUS_MESSAGES } from '../../policy/settings.js';
import type { Notice } from './notices.js';
import type { RunOutcome } from './run-outcome.js';
import { DEFAULT_START, finalStatus, startText } from './status-text.js';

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
  /** If false, it is written only if the run already has a status comment. */
  readonly isRequested: boolean;
  /** Post a new comment instead of editing the run's last one. */
  readonly append?: boolean;
}

async function writeStatus(
  context: ApplyContext,
  target: Target,
  { text, isRequested, append }: StatusComment,
): Promise<Outcome> {
  const { run, history } = context;
  const bodyWithKey = (key: string): string => context.body(text, { key, role: 'status', footer: false });
  const existing = await history.ours(
    commentsOf(target),
    (marker) => marker.role === 'status' && marker.run === run.id,
  );
  const [earlier] = existing;
  if (!earlier && !isRequested) return { status: 'skipped' };
  const body = bodyWithKey(earlier?.marker.key ?? context.key);
  if (earlier?.body === body) return { status: 'already-applied', url: earlier.url };
  if (!earlier || append) {
    const key = derivedKey(context.key, String(existing.length));
    return postComment(context, target, bodyWithKey(key), key);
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
  const write = (context: ApplyContext): Promise<Outcome> =>
    writeStatus(context, { ...target, repo: context.repo }, status);
  return [{ name: 'status-comment', permissions: PERMISSIONS[target.kind], write }];
}

/**
 * The settings, with the messages that follow from the workflow's own wish for a status comment.
 * @param wanted undefined leaves it to the policy's messages.
 */
export function withStatusComment(settings: Settings, wanted: boolean | undefined): Settings {
  if (wanted === false || settings['activation-comments'] === false) return { ...settings, messages: {} };
  return wanted ? { ...settings, messages: { 'run-started': DEFAULT_START, ...settings.messages } } : settings;
}

/** The comment that says that the run has started. A re-run resets the comment of its earlier attempt to this. */
export function startComment({ messages = {} }: Settings, run: Run): Notice[] {
  const { 'run-started': template, 'append-only-comments': append } = messages;
  return template ? statusComment(run, { text: startText(template, run), isRequested: true, append }) : [];
}

/** The comment that says how the run ended. It supersedes a start comment, or an earlier attempt's result. */
export function endComment({ messages = {} }: Settings, run: Run, runOutcome: RunOutcome): Notice[] {
  const { 'run-started': started, 'append-only-comments': append } = messages;
  const { text, isRequested } = finalStatus(runOutcome, run, messages);
  // A token of another identity cannot find the start comment, so a start comment always gets an end comment.
  const isRequired = isRequested || (Boolean(started) && runOutcome.ending !== 'skipped');
  const mayHaveComment = started || (run.attempt > 1 && STATUS_MESSAGES.some((name) => messages[name]));
  return isRequired || mayHaveComment ? statusComment(run, { text, isRequested: isRequired, append }) : [];
}
