import { Invalid, scalar, type Values, withDefault } from '../../lib/fields/field.js';
import { boolean } from '../../lib/fields/scalars.js';
import { discussionsIn, type ListedDiscussion } from '../../lib/github/markers/discussions.js';
import { markerKey } from '../../lib/github/markers/marker.js';
import { issuesIn, type Post, type PostSource, pullRequestsIn } from '../../lib/github/markers/post-sources.js';
import type { Issue } from '../../lib/github/models.js';
import type { GitHub } from '../../lib/github/port.js';
import { kindName, type TargetKind } from '../../lib/run-context/event.js';
import { Failure } from '../../lib/util/errors.js';
import { slug } from '../../lib/util/names.js';
import type { ApplyContext, CheckContext, FetchedTarget, Outcome, Target } from '../context.js';
import type { Preview } from '../receipt.js';
import { type Commenter, commentsOf, postComment } from './comment.js';
import { withoutFields } from './field-rules.js';

interface Closable extends Target {
  readonly kind: TargetKind;
  readonly nodeId: string;
}

/** GitHub's close reason for something outdated, by kind. */
const OUTDATED_REASON = { issue: 'not_planned', 'pull-request': undefined, discussion: 'OUTDATED' };

const CLOSE_DISCUSSION =
  'mutation ($input: CloseDiscussionInput!) { closeDiscussion(input: $input) { discussion { id } } }';

function close(github: GitHub, { repo, number, kind, nodeId }: Closable, reason?: string): Promise<unknown> {
  if (kind === 'discussion') return github.mutate(CLOSE_DISCUSSION, { input: { discussionId: nodeId, reason } });
  const closed = { ...repo, state: 'closed' };
  return kind === 'issue'
    ? github.write('PATCH /repos/{owner}/{repo}/issues/{issue_number}', {
        ...closed,
        issue_number: number,
        state_reason: reason,
      })
    : github.write('PATCH /repos/{owner}/{repo}/pulls/{pull_number}', { ...closed, pull_number: number });
}

/** The comment goes first, so that nothing is closed without its reason. Safe to repeat. */
async function commentAndClose(context: Commenter, target: Closable, comment?: string, reason?: string): Promise<void> {
  if (comment) await postComment(context, target, comment);
  await close(context.github, target, reason);
}

export const ALLOW_BODY_OPTION = {
  'allow-body': withDefault(
    boolean('Let the agent post a closing comment. With `false`, the tool has no field `body`.'),
    true,
  ),
};

export function withAllowedBody<Item extends { readonly body?: string }>(
  item: Item,
  options: Values<typeof ALLOW_BODY_OPTION>,
  context: CheckContext,
): Item {
  if (options['allow-body']) return item;
  return withoutFields(item, ['body'], 'The policy takes no closing comment ("allow-body").', context);
}

interface CloseOptions {
  /** The agent's closing comment. */
  readonly text?: string;
  /** In GitHub's spelling. */
  readonly reason?: string;
  /** Throws a `Refusal` where the policy does not allow this target. */
  check?(target: FetchedTarget): void;
  /** More facts for the preview. */
  readonly facts?: Preview['facts'];
  /** Replaces the request that closes it. */
  close?(target: FetchedTarget): Promise<Outcome>;
}

/** The `apply` of every close type. */
export async function closeTarget(context: ApplyContext, options: CloseOptions): Promise<Outcome> {
  const { text, reason, check, facts } = options;
  const comment = text && context.body(text, { role: 'note' });
  context.preview({ body: comment, facts: { Reason: reason?.toLowerCase().replace('_', ' '), ...facts } });
  const target = await context.subject();
  check?.(target);
  const { url } = target;
  if (target.open && options.close) {
    if (comment) await postComment(context, target, comment);
    return options.close(target);
  }
  if (target.open) {
    await commentAndClose(context, target, comment, reason);
    return { url };
  }
  if (comment && (await context.history.find(commentsOf(target), context.key))) {
    return { status: 'already-applied', url };
  }
  // A later item reopens the target, so a re-run would post the comment. Post it now, so that both end the same.
  if (comment && context.conflicts.laterKeys.length > 0) {
    await postComment(context, target, comment);
    return { url };
  }
  return { status: 'unchanged', url, reason: `The ${kindName(target.kind)} is closed already.` };
}

/** An issue, a pull request or a discussion, as a list gives it. */
export interface Listed extends Closable {
  readonly title: string;
  readonly url: string;
  readonly open: boolean;
  readonly locked: boolean;
  readonly reopened: boolean;
  readonly closedAt?: string | null;
}

export function listed(repo: Target['repo'], { raw, nodeId, url }: Post<Issue | ListedDiscussion>): Listed {
  const common = { repo, number: raw.number, nodeId, url, title: raw.title, locked: raw.locked ?? false };
  if ('closed' in raw) {
    const { closed, closedAt, stateReason } = raw;
    return { ...common, kind: 'discussion', open: !closed, closedAt, reopened: stateReason === 'REOPENED' };
  }
  const kind = raw.pull_request || 'head' in raw ? 'pull-request' : 'issue';
  return {
    ...common,
    kind,
    open: raw.state === 'open',
    closedAt: raw.closed_at,
    reopened: raw.state_reason === 'reopened',
  };
}

/** Closes an expired or superseded post of ours. A locked one accepts no comment, so it is closed without one. */
export function closeAsOutdated(context: Commenter, target: Listed, comment: string): Promise<void> {
  return commentAndClose(context, target, target.locked ? undefined : comment, OUTDATED_REASON[target.kind]);
}

const MAX_CLOSED = 10;

function toSeries(value: unknown): string {
  const key = typeof value === 'object' ? '' : slug(String(value));
  if (!key) throw new Invalid('must be a name with a letter or a digit in it');
  return key;
}

export const SERIES_OPTION = {
  'close-older-key': scalar(
    'A name that decides what counts as "from earlier runs": everything that was created with the same key, by any workflow. Default: everything that this workflow created.',
    { type: 'string' },
    toSeries,
  ),
};

/** What this run created. */
interface NewPost {
  readonly kind: TargetKind;
  readonly number: number;
  /** Unknown in a preview. */
  readonly createdAt?: string;
  readonly series?: string;
  /** Filters the older posts by their body. Default: all. */
  wanted?(body: string): boolean;
}

const SOURCES = { issue: issuesIn, 'pull-request': pullRequestsIn, discussion: discussionsIn };

async function findOlderPosts(
  context: ApplyContext,
  { kind, createdAt, series, wanted = () => true }: NewPost,
): Promise<Listed[]> {
  const { repo, run, history } = context;
  if (!series && !run.workflowId)
    throw new Failure('The workflow is unknown. Set GITHUB_WORKFLOW or "close-older-key".');
  const source: PostSource<Issue | ListedDiscussion> = SOURCES[kind](repo);
  const earlier = (await history.earlier(source, series))
    .filter(({ body }) => wanted(body))
    .map((post) => listed(repo, post));
  // What an earlier attempt closed counts towards the limit, so that a re-run closes no further ones.
  const wasOpen = ({ open, closedAt }: Listed): boolean =>
    open || Date.parse(closedAt ?? '') >= Date.parse(createdAt ?? '');
  return earlier
    .filter((post) => post.kind === kind && wasOpen(post))
    .slice(0, MAX_CLOSED)
    .filter(({ open }) => open);
}

/** Closes what earlier runs created, once in a job and as a follow-up, with a comment that points to the new one. */
export async function closeOlder(context: ApplyContext, newPost: NewPost): Promise<void> {
  const { kind, number } = newPost;
  const { github, history } = context;
  const key = markerKey(context.run, 'superseded');
  const comment = context.body(`Superseded by #${number}.`, { key, role: 'note' });
  await context.followUp(`close older ${kindName(kind)}s`, () =>
    context.shared(`close older ${kind}s ${newPost.wanted ? 'of a fallback' : ''}`, async () => {
      for (const older of await findOlderPosts(context, newPost)) {
        await context.followUp(`close #${older.number}`, () =>
          closeAsOutdated({ github, history, key }, older, comment),
        );
      }
      return {};
    }),
  );
}
