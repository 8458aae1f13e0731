import { required } from '../../lib/fields/field.js';
import { matching } from '../../lib/fields/scalars.js';
import { isNotFound, orUndefined } from '../../lib/github/errors.js';
import { Failure, Refusal } from '../../lib/util/errors.js';
import { fullName, parseRepo, sameRepo } from '../../lib/util/repo.js';
import { quote } from '../../lib/util/text.js';
import { defineType } from '../definition.js';
import { skippedAfter } from '../shared/comment.js';

/** Empty where the node is something else. */
interface Thread {
  readonly isResolved?: boolean;
  readonly pullRequest?: { readonly number: number; readonly repository: { readonly nameWithOwner: string } };
  readonly comments?: { readonly nodes: readonly { readonly url: string }[] };
}

const THREAD = `query ($id: ID!) {
  node(id: $id) {
    ... on PullRequestReviewThread {
      isResolved pullRequest { number repository { nameWithOwner } } comments(first: 1) { nodes { url } }
    }
  }
}`;

const RESOLVE = `mutation ($input: ResolveReviewThreadInput!) {
  resolveReviewThread(input: $input) { thread { isResolved } }
}`;

export const resolvePullRequestReviewThread = defineType({
  name: 'resolve-pull-request-review-thread',
  description: 'Mark a review thread of a pull request as resolved.',
  action: 'Resolve a review thread in',
  max: 10,
  target: { kinds: ['pull-request'] },
  crossRepo: true,
  afterPush: 'skip',
  resumable: true,
  fields: {
    thread_id: required(
      matching(/^(?!\d+$)[\w=+/-]+$/, "a review thread's node id, such as PRRT_kwDOA1", 'Node id, like PRRT_kwDOA1'),
    ),
  },
  example: { item: { thread_id: 'PRRT_1' } },
  // GitHub refuses the mutation without `contents: write`: https://github.com/github/gh-aw/issues/35726
  permissions: () => ({ contents: 'write', 'pull-requests': 'write' }),

  async apply(item, _options, context) {
    const { github } = context;
    const { thread_id: id } = item;
    context.preview({ facts: { Thread: id } });
    const reply = await orUndefined(github.query<{ node: Thread | null }>(THREAD, { id }), isNotFound);
    const { isResolved, pullRequest, comments } = reply?.node ?? {};
    const repo = parseRepo(pullRequest?.repository.nameWithOwner ?? '');
    if (!pullRequest || !repo)
      throw new Failure(`There is no review thread with the id ${quote(id)}. Give a thread's id, not a comment's.`);
    const { number } = pullRequest;
    await context.checkTarget({ repo, number, kind: 'pull-request' });
    if ('repo' in item && !sameRepo(repo, context.repo))
      throw new Refusal(`The thread ${quote(id)} is in ${fullName(repo)}, not in ${fullName(context.repo)} ("repo").`);

    const where = { repo: fullName(repo), number, id, url: comments?.nodes[0]?.url };
    if (isResolved) return { ...where, status: 'unchanged', reason: 'The thread is resolved already.' };
    if (context.failedPush) return { ...where, ...skippedAfter(context.failedPush) };
    await github.mutate(RESOLVE, { input: { threadId: id } }, { repeatable: true });
    return where;
  },
});
