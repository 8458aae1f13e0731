import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { describeEvent } from '../../../src/lib/run-context/event.js';
import { Refusal } from '../../../src/lib/util/errors.js';
import { Clone, checkOutMergeRef, treeOf } from '../../lib/git/clone.js';
import type { FakeRepo } from '../../support/fake-github/index.js';
import { scenario } from '../../support/scenario.js';
import { agentJob, PULL_REQUEST, PUSH } from './agent-job.js';

const POLICY = { 'create-pull-request': { 'allowed-base-branches': ['**'] }, 'push-to-pull-request-branch': {} };

/** What an agent does. Git refuses some of it in some states, and the agent then goes on, committing any conflict. */
const ACTIONS = {
  edit: (clone, name) => clone.write({ [name]: name }),
  commit: (clone, name) => clone.commit({ [name]: name }),
  amend: (clone, name) => {
    clone.write({ [name]: name }).git('add', '--all');
    clone.git('commit', '--amend', '--no-edit');
  },
  softReset: (clone) => clone.git('reset', '--soft', 'HEAD^'),
  hardReset: (clone) => clone.git('reset', '--hard', 'HEAD^'),
  rebase: (clone) => clone.git('rebase', '--autostash', 'origin/main'),
  mergeBase: (clone) => clone.git('merge', '--no-edit', '--no-ff', 'origin/main'),
  mergeHead: (clone) => clone.git('merge', '--no-edit', '--no-ff', 'origin/feature'),
  mergeOther: (clone) => clone.git('merge', '--no-edit', '--no-ff', 'origin/ready'),
  mergeOwn: (clone, name) => {
    clone.git('switch', '-c', `side-${name}`);
    clone.commit({ [name]: name }).git('checkout', '-');
    clone.git('merge', '--no-edit', '--no-ff', `side-${name}`);
  },
  newBranch: (clone, name) => clone.git('switch', '-c', name),
  detach: (clone) => clone.git('switch', '--detach'),
  switchToBase: (clone) => clone.git('switch', 'main'),
  switchToOther: (clone) => clone.git('switch', 'ready'),
  fetchNewerHead: (clone, name, repo) => {
    repo.commit('feature', { [`theirs-${name}`]: name });
    clone.git('fetch', 'origin');
  },
} satisfies Record<string, (clone: Clone, name: string, repo: FakeRepo) => unknown>;

const CHECKOUTS = {
  full: (repo) => new Clone(repo, ['--branch=feature']),
  shallow: (repo) => new Clone(repo, ['--branch=feature', '--depth=1']),
  shallowBranches: (repo) => new Clone(repo, ['--branch=feature', '--depth=1', '--no-single-branch']),
  mergeRef: (repo) => checkOutMergeRef(repo, 'feature', []),
  shallowMergeRef: (repo) => checkOutMergeRef(repo, 'feature', ['--depth=1']),
} satisfies Record<string, (repo: FakeRepo) => Clone>;

const ITEMS = { push: PUSH, intoBase: PULL_REQUEST, intoHead: { ...PULL_REQUEST, base: 'feature' } };

type Case = [keyof typeof CHECKOUTS, keyof typeof ITEMS, (keyof typeof ACTIONS)[]];

/** Does what a refusal says, as an agent would. */
function follow(advice: string, clone: Clone): void {
  if (advice.includes('Commit your edits')) clone.commit({});
  const startsOver = advice.includes('make the change there');
  if (startsOver) {
    clone.git('reset', '--hard');
    clone.git('clean', '-fd');
  }
  const commands = [...advice.matchAll(/`git ([^`]+)`/g)].map(([, command = '']) => command.split(' '));
  if (advice.includes('fetch that branch')) commands.push(['fetch', 'origin', 'main'], ['checkout', 'FETCH_HEAD']);
  expect(commands, advice).not.toEqual([]);
  for (const command of commands) clone.git(...command);
  if (startsOver) clone.write({ last: 'last' });
}

/** Plays one case in a `pull_request` run, and returns the refusal that the agent got, if any. */
async function play([checkout, kind, actions]: Case): Promise<string | undefined> {
  const { repo, apply } = await scenario();
  repo.commit('main', { 'later.txt': 'later\n' });
  const clone = CHECKOUTS[checkout](repo);
  const pull = { number: 2, head: { ref: 'feature', sha: repo.git.tip('feature') }, base: { ref: 'main' } };
  const run = {
    ref: 'refs/pull/2/merge',
    sha: clone.git('rev-parse', 'HEAD'),
    event: describeEvent('pull_request', { pull_request: pull }),
  };
  const isMergeRef = /mergeRef/i.test(checkout);
  // A test merge is checked out with no refs of branches, and no `origin` to fetch them from.
  for (const [index, action] of actions.filter((name) => !isMergeRef || name !== 'fetchNewerHead').entries()) {
    try {
      ACTIONS[action](clone, `file${index}`, repo);
    } catch (error) {
      if (!(error instanceof Error && 'status' in error)) throw error;
      if (clone.git('ls-files', '--unmerged')) clone.commit({});
    }
  }
  clone.write({ last: 'last' });

  const job = agentJob(clone.dir, POLICY, run);
  let refusal: string | undefined;
  try {
    await job.call(ITEMS[kind]);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    refusal = error.message;
    follow(refusal, clone);
    // Undoing an amend can leave the agent on a branch that the change is not for, which is a refusal of its own.
    await job.call(ITEMS[kind]).catch((again: Error) => {
      follow(again.message, clone);
      return job.call(ITEMS[kind]);
    });
  }
  const { receipts } = await apply(POLICY, await job.finish(), { run });
  expect(receipts.map(({ status, fallback, reason }) => fallback ?? reason ?? status)).toEqual(['applied']);
  const branch = kind === 'push' ? 'feature' : repo.pull(6).head;
  const tree = clone.tree();
  if (isMergeRef) {
    const own = clone.git('ls-files', 'file*', 'last').split('\n');
    expect(own.map((path) => repo.readFile(branch, path))).toEqual(own);
  } else expect(treeOf(repo, branch)).toBe(tree);
  return refusal;
}

const keyOf = <T extends object>(table: T) => fc.constantFrom(...(Object.keys(table) as (keyof T)[]));

describe('what an agent does with git', () => {
  it('arrives, or is refused at the call with commands that make it arrive', { timeout: 120_000 }, async () => {
    const cases = fc.tuple(keyOf(CHECKOUTS), keyOf(ITEMS), fc.array(keyOf(ACTIONS), { minLength: 1, maxLength: 4 }));
    const property = fc.asyncProperty(cases, async (one) => void (await play(one)));
    await fc.assert(property, { seed: 3, numRuns: 10 });
  });

  it.each<Case>([
    ['mergeRef', 'intoHead', ['edit']],
    ['shallowMergeRef', 'intoHead', ['edit']],
    ['mergeRef', 'intoHead', ['hardReset']],
    ['full', 'push', ['mergeOther']],
    ['full', 'push', ['commit', 'fetchNewerHead', 'mergeHead']],
  ])('arrives at once from a %s checkout, as %s, after %j', async (...one) => {
    expect(await play(one)).toBeUndefined();
  });

  it.each<[...Case, string]>([
    ['shallow', 'push', ['amend'], 'git reset --soft'],
    ['full', 'push', ['detach', 'rebase'], 'git reset --soft'],
    ['mergeRef', 'push', ['amend'], 'git reset --soft'],
    ['full', 'push', ['commit', 'fetchNewerHead'], 'git merge'],
    ['full', 'push', ['switchToOther'], 'git checkout'],
    ['shallow', 'push', ['amend', 'mergeOwn'], 'git checkout'],
    ['shallow', 'intoBase', ['commit'], 'fetch that branch'],
  ])('is refused in a %s checkout, as %s, after %j', async (checkout, kind, actions, advice) => {
    expect(await play([checkout, kind, actions])).toContain(advice);
  });

  it('is refused after amending a pull request that was fetched by number in an issue_comment run', async () => {
    const { repo, apply } = await scenario();
    repo.commit('main', { 'later.txt': 'later\n' });
    const head = repo.git.tip('feature');
    repo.git.text(['update-ref', 'refs/pull/2/head', 'refs/heads/feature']);
    const clone = new Clone(repo, ['--branch=main', '--depth=1']);
    const run = {
      ref: 'refs/heads/main',
      sha: clone.git('rev-parse', 'HEAD'),
      event: describeEvent('issue_comment', { issue: { number: 2, pull_request: {} }, comment: { id: 1 } }),
    };
    clone.git('fetch', 'origin', 'pull/2/head:pr');
    clone.git('checkout', 'pr');
    // This overwrites FETCH_HEAD, so only the reflog still shows the pull request's head.
    clone.git('fetch', 'origin', 'main');
    ACTIONS.amend(clone, 'amended');

    const job = agentJob(clone.dir, POLICY, run);
    await expect(job.call(PUSH)).rejects.toThrow(`git reset --soft ${head}`);

    clone.git('reset', '--soft', `${head}`);
    await job.call(PUSH);
    const { receipts } = await apply(POLICY, await job.finish(), { run });
    expect(receipts.map(({ status, fallback, reason }) => fallback ?? reason ?? status)).toEqual(['applied']);
    expect(treeOf(repo, 'feature')).toBe(clone.tree());
  });
});
