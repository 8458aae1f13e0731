import { discussionsIn, type ListedDiscussion } from '../../lib/github/markers/discussions.js';
import { Failure } from '../../lib/util/errors.js';
import { includesName } from '../../lib/util/names.js';
import { fullName } from '../../lib/util/repo.js';
import { quote } from '../../lib/util/text.js';
import type { ApplyContext, Outcome } from '../context.js';
import { labelIds, relabel } from './labels.js';

interface NewDiscussion {
  readonly title: string;
  /** From `context.body`, so that it ends in the item's marker. */
  readonly body: string;
  /** An id, a name or a slug. */
  readonly category?: string;
  readonly labels: readonly string[];
}

interface Forum {
  readonly id: string;
  readonly hasDiscussionsEnabled: boolean;
  readonly discussionCategories: { readonly nodes: readonly Record<'id' | 'name' | 'slug', string>[] };
}

type Created = Pick<ListedDiscussion, 'id' | 'number' | 'url' | 'createdAt'>;

/** The repository takes no discussions, whatever the token. */
export class DiscussionsOff extends Failure {}

const FORUM = `query ($owner: String!, $repo: String!) {
  repository(owner: $owner, name: $repo) {
    id hasDiscussionsEnabled discussionCategories(first: 100) { nodes { id name slug } }
  }
}`;

const CREATE = `mutation ($input: CreateDiscussionInput!) {
  createDiscussion(input: $input) { discussion { id number url createdAt } }
}`;

async function create(context: ApplyContext, { title, body, category }: NewDiscussion): Promise<Created | undefined> {
  const { github, repo } = context;
  const { repository: forum } = await github.query<{ repository: Forum }>(FORUM, repo);
  const categories = forum.discussionCategories.nodes;
  const [first] = categories;
  if (!forum.hasDiscussionsEnabled || !first) {
    throw new DiscussionsOff(
      `Discussions are turned off in ${fullName(repo)}. Turn them on under Settings > General > Features.`,
    );
  }
  const named = categories.find(({ id, name, slug }) => id === category || includesName([name, slug], category ?? ''));
  const input = { repositoryId: forum.id, categoryId: (named ?? first).id, title, body };
  const reply = await github.mutate<{ createDiscussion?: { discussion: Created } }>(CREATE, { input });
  if (category && !named) {
    const slugs = categories.map(({ slug }) => slug).join(', ');
    context.warn(
      `There is no category ${quote(category)}, so ${quote(first.name)} is used. The categories are: ${slugs}.`,
    );
  }
  return reply.createDiscussion?.discussion;
}

/** Creates a discussion unless an earlier attempt did, then makes sure of its labels. */
export async function openDiscussion(
  context: ApplyContext,
  wanted: NewDiscussion,
): Promise<{ createdAt?: string; outcome: Outcome }> {
  const earlier = await context.history.find(discussionsIn(context.repo), context.key);
  const { id = '', number, url, createdAt } = earlier?.raw ?? (await create(context, wanted)) ?? {};
  await context.followUp(`add the labels ${wanted.labels.join(', ')}`, async () =>
    relabel(context, 'add', id, await labelIds(context, wanted.labels, context.warn)),
  );
  return { createdAt, outcome: { status: earlier && 'already-applied', kind: 'discussion', number, url } };
}
