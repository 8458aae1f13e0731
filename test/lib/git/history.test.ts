import { describe, expect, it } from 'vitest';
import { protectedPaths } from '../../../src/lib/git/check.js';
import { type Change, touchedPaths } from '../../../src/lib/git/format.js';
import { Clone, checkOutMergeRef, subjects, treeOf } from './clone.js';
import { PUSH, roundTrip } from './round-trip.js';

const fromBase = { 'package.json': '{}\n', '.github/workflows/ci.yml': 'on: push\n', 'docs/guide.md': null };

function withMerge(change: Change, edit: object): Change {
  return {
    ...change,
    commits: change.commits.map((commit) => ({ ...commit, merge: commit.merge && { ...commit.merge, ...edit } })),
  };
}

describe('a merge from the base', () => {
  async function conflicted() {
    const trip = await roundTrip();
    trip.repo.commit('main', { ...fromBase, 'src/cart.js': 'theirs\n' });
    trip.repo.commit('feature', { 'own.txt': 'own\n' });
    const clone = new Clone(trip.repo, ['--branch=feature']);
    expect(() => clone.git('merge', 'origin/main')).toThrow();
    return { ...trip, clone };
  }

  it('arrives with its resolution, and only the resolution counts against the policy', async () => {
    const { repo, clone, capture, publish } = await conflicted();
    expect(() => capture(clone, PUSH)).toThrow('Resolve the conflicts in "src/cart.js"');
    const change = capture(clone.commit({ 'src/cart.js': 'both\n' }, 'Merge main').write({ after: '1' }), PUSH);
    expect(touchedPaths(change)).toEqual(['src/cart.js', 'after']);
    await publish(change);
    expect(treeOf(repo, 'result')).toBe(clone.tree());
    expect(repo.git.text(['log', '-1', '--format=%P', 'result^'])).toBe(
      `${repo.git.tip('feature')} ${repo.git.tip('main')}\n`,
    );
  });

  it('arrives as a merge when it is resolved but not committed', async () => {
    const { repo, clone, capture, publish } = await conflicted();
    const tree = clone.write({ 'src/cart.js': 'both\n' }).tree();
    await publish(capture(clone, PUSH));
    expect([treeOf(repo, 'result'), treeOf(repo, 'result^2')]).toEqual([tree, treeOf(repo, 'main')]);
  });

  it("counts the base's changes that the merge throws away", async () => {
    const { clone, capture } = await conflicted();
    clone.git('merge', '--abort');
    clone.git('merge', '--strategy=ours', 'origin/main');
    expect(protectedPaths(capture(clone, PUSH), [])).toEqual(['.github/workflows/ci.yml', 'package.json']);
  });

  it('is verified against GitHub, whatever the recording claims', async () => {
    const { repo, clone, capture, plan } = await conflicted();
    const change = capture(clone.commit({ 'src/cart.js': 'theirs\n' }), PUSH);
    const first = repo.git.tip('release');
    await expect(plan(withMerge(change, { contested: [] }))).rejects.toThrow(
      'Both sides of the merge changed "src/cart.js"',
    );
    await expect(plan(withMerge(change, { parent: repo.git.tip('ready') }))).rejects.toThrow('not on the base branch');
    await expect(plan(withMerge(change, { parent: first }))).rejects.toThrow('is not newer than the base commits');
  });

  it('may happen twice, around a file that became a folder', async () => {
    const { repo, capture, publish } = await roundTrip();
    repo.commit('feature', { 'lib/a': '1' });
    repo.commit('main', { lib: 'a file' });
    const clone = new Clone(repo, ['--branch=feature']);
    expect(() => clone.git('merge', 'origin/main')).toThrow();
    clone.commit({});
    repo.commit('main', fromBase);
    clone.git('pull', '--no-rebase', '--quiet', 'origin', 'main');
    await publish(capture(clone, PUSH));
    expect(treeOf(repo, 'result')).toBe(clone.tree());
    expect(treeOf(repo, 'result^2')).toBe(treeOf(repo, 'main'));
  });
});

describe('the start of a change', () => {
  it("turns a merge of the agent's own branch into a plain commit", async () => {
    const { repo, capture, publish } = await roundTrip();
    const clone = new Clone(repo);
    clone.git('switch', '--quiet', '-c', 'side');
    clone.commit({ side: '1' }).git('switch', '--quiet', 'main');
    clone.commit({ own: '1' }).git('pull', '--no-rebase', '.', 'side');
    const change = capture(clone, PUSH);
    await publish(change);
    expect(touchedPaths(change)).toEqual(['own', 'side']);
    expect(treeOf(repo, 'result')).toBe(clone.tree());
  });

  it.each([[['--depth=1']], [[]]])("on a merge ref fetched with %j is the pull request's head", async (depth) => {
    const { repo, capture, publish } = await roundTrip();
    repo.commit('main', { 'base.txt': 'base\n' });
    const clone = checkOutMergeRef(repo, 'feature', depth).commit({ 'src/cart.js': 'fixed\n' }, 'Fix it');
    await publish(capture(clone, PUSH));
    expect(subjects(repo, 'feature..result')).toEqual(['Fix it']);
    expect(repo.git.text(['diff', '--name-only', 'feature', 'result'])).toBe('src/cart.js\n');

    const onBaseFile = async () => publish(capture(clone.write({ 'base.txt': 'edited\n' }), PUSH), 'other');
    await expect(onBaseFile()).rejects.toThrow(/another version of "base.txt".*check out the branch/i);
    expect(repo.git.tip('other')).toBeUndefined();
  });

  it('is the boundary of a shallow clone that lacks the base', async () => {
    const { repo, capture } = await roundTrip();
    const clone = new Clone(repo, ['--depth=1', '--branch=feature']).commit({ a: '1' });
    repo.commit('main', { later: '1' });
    clone.git('fetch', '--depth=1', 'origin', 'main:refs/remotes/origin/main');
    expect(capture(clone)).toMatchObject({ parent: repo.git.tip('feature'), commits: [{ files: [{ path: 'a' }] }] });
  });

  it('is the commit of the run, where a shallow fetch has cut it off from the base', async () => {
    const { repo, capture } = await roundTrip();
    const start = repo.commit('main', { earlier: '1' });
    const clone = new Clone(repo).commit({ a: '1' });
    repo.commit('main', { later: '1' });
    clone.git('fetch', '--depth=1', 'origin');
    const destination = { kind: 'pull-request', base: 'main', published: [start], onBase: start } as const;
    expect(capture(clone, { destination }).parent).toBe(start);
  });

  it('must be on the branch, so a rebase is refused while the agent can still merge instead', async () => {
    const { repo, capture } = await roundTrip();
    repo.commit('main', { later: '1' });
    const clone = new Clone(repo, ['--branch=feature']);
    clone.git('rebase', 'origin/main');
    expect(() => capture(clone, PUSH)).toThrow('Merge the base branch, and do not rebase');
  });

  it('is the base branch in a repository with no remote', async () => {
    const { repo, capture } = await roundTrip();
    const clone = new Clone(repo);
    clone.git('remote', 'remove', 'origin');
    clone.git('switch', '--quiet', '-c', 'work');
    expect(capture(clone.commit({ a: '1' })).parent).toBe(repo.git.tip('main'));
  });
});
