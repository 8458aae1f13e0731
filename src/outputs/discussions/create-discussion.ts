import { list } from '../../lib/fields/composite.js';
import { required, withDefault } from '../../lib/fields/field.js';
import { boolean, integer, label, markdown, text, title } from '../../lib/fields/scalars.js';
import { isForbidden, isStatus } from '../../lib/github/errors.js';
import { discussionsIn, type ListedDiscussion } from '../../lib/github/markers/discussions.js';
import { issuesIn } from '../../lib/github/markers/post-sources.js';
import { Failure, Refusal } from '../../lib/util/errors.js';
import { includesName, mergeNames, slug } from '../../lib/util/names.js';
import { fullName } from '../../lib/util/repo.js';
import { count, quote } from '../../lib/util/text.js';
import type { ApplyContext, Outcome } from '../context.js';
import { defineType, fromFirst } from '../definition.js';
import { CREATE_OPTIONS } from '../options.js';
import type { Receipt } from '../receipt.js';
import { closeOlder, SERIES_OPTION } from '../shared/close.js';
import { fallBackToIssue } from '../shared/issue.js';
import { ALLOWED_LABELS_OPTION, describeLists, withAllowedLabels } from '../shared/names.js';
import { fetchLabelIds, relabel } from './labels.js';

interface NewDiscussion {
  readonly title: string;
  /** From `context.body`, so that it ends in the item's marker. */
  readonly body: string;
  /** An id, a name or a slug. */
  readonly category?: string;
  readonly labels: readonly string[];
}

interface DiscussionSettings {
  readonly id: string;
  readonly hasDiscussionsEnabled: boolean;
  readonly discussionCategories: { readonly nodes: readonly Record<'id' | 'name' | 'slug', string>[] };
}

type Created = Pick<ListedDiscussion, 'id' | 'number' | 'url' | 'createdAt'>;

/** Discussions are disabled in the repository, so no token can create one. */
class DiscussionsOff extends Failure {}

const SETTINGS_QUERY = `query ($owner: String!, $repo: String!) {
  repository(owner: $owner, name: $repo) {
    id hasDiscussionsEnabled discussionCategories(first: 100) { nodes { id name slug } }
  }
}`;

const CREATE = `mutation ($input: CreateDiscussionInput!) {
  createDiscussion(input: $input) { discussion { id number url createdAt } }
}`;

async function create(context: ApplyContext, { title, body, category }: NewDiscussion): Promise<Created | undefined> {
  const { github, repo } = context;
  const { repository: settings } = await github.query<{ repository: DiscussionSettings }>(SETTINGS_QUERY, repo);
  const categories = settings.discussionCategories.nodes;
  const [first] = categories;
  if (!settings.hasDiscussionsEnabled || !first) {
    throw new DiscussionsOff(
      `Discussions are turned off in ${fullName(repo)}. Turn them on under Settings > General > Features.`,
    );
  }
  const named = categories.find(({ id, name, slug }) => id === category || includesName([name, slug], category ?? ''));
  const input = { repositoryId: settings.id, categoryId: (named ?? first).id, title, body };
  const reply = await github.mutate<{ createDiscussion?: { discussion: Created } }>(CREATE, { input });
  if (category && !named) {
    const slugs = categories.map(({ slug }) => slug).join(', ');
    context.warn(
      `There is no category ${quote(category)}, so ${quote(first.name)} is used. The categories are: ${slugs}.`,
    );
  }
  return reply.createDiscussion?.discussion;
}

/** Creates a discussion unless an earlier attempt did, then adds its labels. */
async function openDiscussion(
  context: ApplyContext,
  wanted: NewDiscussion,
): Promise<{ createdAt?: string; outcome: Outcome }> {
  const earlier = await context.history.find(discussionsIn(context.repo), context.key);
  const { id = '', number, url, createdAt } = earlier?.raw ?? (await create(context, wanted)) ?? {};
  await context.followUp(`add the labels ${wanted.labels.join(', ')}`, async () =>
    relabel(context, 'add', id, await fetchLabelIds(context, wanted.labels, context.warn)),
  );
  return { createdAt, outcome: { status: earlier && 'already-applied', kind: 'discussion', number, url } };
}

const FALLBACK_NOTE = '---\n\nThis was meant to be a discussion, which could not be created.';

const isFallback = (body: string): boolean => body.includes(FALLBACK_NOTE);

const failures = (receipts: readonly Receipt[]): Receipt[] => receipts.filter(({ status }) => status === 'failed');

/** Whether an earlier attempt opened a fallback issue. Creating the discussion as well would post the item twice. */
async function hasFallbackIssue({ history, repo, key }: ApplyContext): Promise<boolean> {
  try {
    return (await history.find(issuesIn(repo), key)) !== undefined;
  } catch (error) {
    if (isForbidden(error) || isStatus(error, 410)) return false;
    throw error;
  }
}

function fallbackReason(error: Error): string {
  if (error instanceof DiscussionsOff) return error.message;
  return `The token may not create discussions (${error.message}). The job needs \`permissions: { discussions: write }\``;
}

export const createDiscussion = defineType({
  name: 'create-discussion',
  description: 'Start a GitHub discussion.',
  action: 'Create a discussion in',
  max: 1,
  crossRepo: true,
  creates: 'discussion',
  resumable: true,
  fields: {
    title: required(title()),
    body: required(markdown('Markdown')),
    category: text('Name or slug'),
    labels: list(label(), '', { maxItems: 10 }),
  },
  options: {
    ...CREATE_OPTIONS,
    ...ALLOWED_LABELS_OPTION,
    category: text(
      'The category of the discussion, as an id, a name or a slug. If you set none, the agent may choose one. If it does not, the first category of the repository is used.',
      {
        aliases: ['category-id'],
      },
    ),
    'min-body-length': integer('Refuse a body with fewer characters than this.'),
    'close-older-discussions': boolean(
      'After the new discussion is created, close up to 10 discussions from earlier runs as outdated.',
    ),
    ...SERIES_OPTION,
    'fallback-to-issue': withDefault(
      boolean('Open an issue instead if discussions are turned off, or if the token is not allowed to create one.'),
      true,
    ),
  },
  example: { item: { title: 'This week in the shop', body: 'Two pull requests are open, and one bug is new.' } },
  outputs: {
    created_discussion_number: fromFirst('The number of the first discussion created.', (receipt) => receipt.number),
    created_discussion_url: fromFirst('The URL of the first discussion created.', (receipt) => receipt.url),
    create_discussion_errors: {
      description: 'The reasons why discussions could not be created, one per line.',
      value: (receipts) =>
        failures(receipts)
          .map(({ line, reason }) => `Line ${line}: ${reason}`)
          .join('\n'),
    },
    create_discussion_error_count: {
      description: 'How many discussions could not be created.',
      value: (receipts) => failures(receipts).length,
    },
  },
  permissions: (options) => ({ discussions: 'write', ...(options['fallback-to-issue'] && { issues: 'write' }) }),
  limits: ({ 'allowed-labels': allowed, 'min-body-length': shortest }) => [
    ...describeLists({ allowed }, 'Labels'),
    shortest !== undefined && `The body needs at least ${count(shortest, 'character')}.`,
  ],
  omits: ({ category }) => (category ? ['category'] : []),

  check(given, options, context) {
    const { category, 'min-body-length': shortest = 0 } = options;
    const { length } = given.body.trim();
    if (length < shortest) {
      throw new Refusal(
        `"body" has ${count(length, 'character')}, and needs at least ${shortest} ("min-body-length"). Send the whole text.`,
      );
    }
    const item = withAllowedLabels(given, options, context);
    const { category: asked, ...rest } = item;
    if (!category || !asked) return item;
    if (slug(asked) !== slug(category)) context.warn(`"category" was dropped: the policy sets ${quote(category)}.`);
    return rest;
  },

  async apply(item, options, context) {
    const { 'close-older-key': series, 'fallback-to-issue': mayFallBack, category = item.category } = options;
    const labels = mergeNames(options.labels, item.labels);
    const post = { title: context.title(item.title), body: context.body(item.body, { series }), labels };
    context.preview({ title: post.title, body: post.body, facts: { Category: category, Labels: labels.join(', ') } });

    const fallBack = async (reason: string): Promise<Outcome> => {
      const body = context.body(item.body, { series, after: FALLBACK_NOTE });
      const { issue, outcome } = await fallBackToIssue(context, { ...post, body }, reason);
      if (options['close-older-discussions'])
        await closeOlder(context, {
          kind: 'issue',
          number: issue.number,
          createdAt: issue.created_at,
          series,
          wanted: isFallback,
        });
      return outcome;
    };
    if (mayFallBack && (await hasFallbackIssue(context))) return fallBack('The discussion could not be created.');
    try {
      const { createdAt, outcome } = await openDiscussion(context, { ...post, category });
      if (options['close-older-discussions']) {
        await closeOlder(context, { kind: 'discussion', number: outcome.number ?? 0, createdAt, series });
      }
      return outcome;
    } catch (error) {
      if (!mayFallBack || !(error instanceof DiscussionsOff || isForbidden(error))) throw error;
      return fallBack(fallbackReason(error));
    }
  },
});
