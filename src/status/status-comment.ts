import type { TargetKind } from '../context/event.js';
import type { Run } from '../context/run.js';
import type { Permissions } from '../github/permissions.js';
import { derivedKey } from '../markers/key.js';
import { commentsOf, postComment } from '../outputs/comments/post-comment.js';
import type { ApplyContext, Outcome, Target } from '../outputs/context.js';
import type { Settings } from '../policy/settings.js';
import type { Notice } from './notices.js';
import type { Verdict } from './verdict.js';
import { finalStatus, startText } from './wording.js';

const UPDATE_COMMENT = `mutation ($input: UpdateDiscussionCommentInput!) {
  updateDiscussionComment(input: $input) { clientMutationId }
}`;

const PERMISSIONS: Readonly<Record<TargetKind, Permissions>> = {
  issue: { issues: 'write' },
  'pull-request': { 'pull-requests': 'write' },
  discussion: { discussions: 'write' },
};

interface Status {
  readonly text: string;
  /** If not, it is written only to replace or follow a status comment that is there. */
  readonly isAsked: boolean;
  /** What becomes of the run's first status comment, where there is one. */
  readonly first: 'edit' | 'keep' | 'follow';
}

async function show(context: ApplyContext, target: Target, { text, isAsked, first }: Status): Promise<Outcome> {
  const key = first === 'follow' ? derivedKey(context.key, text) : context.key;
  const body = context.body(text, { key, role: 'status', footer: false });
  const earlier = await context.history.find(commentsOf(target), context.key);
  if (!earlier && !isAsked) return { status: 'skipped' };
  if (!earlier || first !== 'edit' || earlier.body === body) return postComment(context, target, body, key);
  await (target.kind === 'discussion'
    ? context.github.mutate(UPDATE_COMMENT, { input: { commentId: earlier.nodeId, body } })
    : context.github.write('PATCH /repos/{owner}/{repo}/issues/comments/{comment_id}', {
        ...target.repo,
        comment_id: earlier.id,
        body,
      }));
  return { url: earlier.url };
}

function statusComment({ event }: Run, status: Status): Notice[] {
  const target = event?.target;
  if (!target) return [];
  const write = (context: ApplyContext): Promise<Outcome> => show(context, { ...target, repo: context.repo }, status);
  return [{ name: 'status-comment', permissions: PERMISSIONS[target.kind], write }];
}

/** The comment that says that the run has started. A re-run turns the comment of its earlier attempt back into it. */
export function startComment({ messages = {} }: Settings, run: Run): Notice[] {
  const template = messages['run-started'];
  if (!template) return [];
  const first = messages['append-only-comments'] ? 'keep' : 'edit';
  return statusComment(run, { text: startText(template, run), isAsked: true, first });
}

export function endComment({ messages = {} }: Settings, run: Run, verdict: Verdict): Notice[] {
  const status = finalStatus(verdict, run, messages);
  if (!status.isAsked && !messages['run-started']) return [];
  return statusComment(run, { ...status, first: messages['append-only-comments'] ? 'follow' : 'edit' });
}
