import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { Clone, subjects, treeOf } from '../../lib/git/clone.js';
import { scenario } from '../../support/scenario.js';
import { agentJob, PULL_REQUEST } from './agent-job.js';
import { setUp } from './set-up.js';

const TOKEN = `ghp_${'a1B2'.repeat(9)}`;

describe('create-pull-request', () => {
  it("opens a draft with the agent's tree on a base that has moved, once", async () => {
    const people = {
      reviewers: ['reviewer', 'stranger', 'copilot'],
      'team-reviewers': ['core'],
      assignees: ['maintainer'],
    };
    const { fake, repo, apply, policy, clone, job } = await setUp({
      'title-prefix': '[bot] ',
      labels: ['bot'],
      ...people,
    });
    clone.git('switch', '--quiet', '-c', 'fix/rounding');
    clone.commit({ 'src/cart.js': 'rounded\n' }, 'Round').write({ 'src/new.js': 'new\n' });
    await job.call({ ...PULL_REQUEST, labels: ['bug'] });
    const recording = await job.finish();
    repo.commit('main', { 'src/cart.js': 'moved on\n' });

    const { receipts } = await apply(policy, recording);
    expect(receipts).toMatchObject([{ status: 'applied', number: 6, warnings: [expect.stringContaining('stranger')] }]);
    const pull = repo.pull(6);
    expect(pull).toMatchObject({
      title: '[bot] Round once',
      base: 'main',
      draft: true,
      labels: ['bot', 'bug'],
      assignees: ['maintainer'],
    });
    expect([pull.reviewers, pull.teamReviewers]).toEqual([
      ['reviewer', 'copilot-pull-request-reviewer[bot]'],
      ['core'],
    ]);
    expect(pull.body).toContain('\n\nFixes #1\n\n');
    expect(pull.head).toMatch(/^fix\/rounding-[0-9a-f]{16}$/);
    expect(treeOf(repo, pull.head)).toBe(clone.tree());
    expect(subjects(repo, `main..${pull.head}`)).toEqual(['Round', 'Round once']);

    const state = fake.snapshot();
    expect((await apply(policy, recording, { run: { attempt: 2 } })).receipts).toMatchObject([
      { status: 'already-applied', number: 6 },
    ]);
    expect(fake.snapshot()).toEqual(state);
  });

  it('takes about ten requests for a hundred files, from a line that was appended directly', async () => {
    const { fake, repo, apply, policy, clone, job } = await setUp({}, ['--depth=1']);
    clone.write(Object.fromEntries(Array.from({ length: 100 }, (_, n) => [`notes/${n}.txt`, `${n}\n`])));
    await apply(policy, await job.finish(PULL_REQUEST));
    expect(treeOf(repo, repo.pull(6).head)).toBe(clone.tree());
    expect(fake.requests).toHaveLength(9);
  });

  it('follows base-branch, preserve-branch-name, draft, auto-merge and auto-close-issue', async () => {
    const options = {
      'base-branch': 'release',
      'preserve-branch-name': true,
      draft: false,
      'auto-merge': true,
      'auto-close-issue': false,
    };
    const { repo, apply, policy, clone, job } = await setUp(options, ['--branch=release']);
    clone.write({ a: '1' });
    expect((await job.call({ ...PULL_REQUEST, branch: 'my fix', draft: true })).warnings).toEqual([
      expect.stringContaining('"draft"'),
    ]);
    await apply(policy, await job.finish());
    expect(repo.pull(6)).toMatchObject({ base: 'release', head: 'my-fix', draft: false, autoMerge: expect.anything() });
    expect(repo.pull(6).body).not.toContain('Fixes');
  });

  it('does not adopt a branch that holds more than the change', async () => {
    const { fake, repo, apply, policy, clone, job } = await setUp({ 'preserve-branch-name': true });
    repo.commit('taken', { a: '1' });
    repo.commit('taken', { 'package.json': '{}' });
    clone.write({ a: '1' });
    const { receipts } = await apply(policy, await job.finish({ ...PULL_REQUEST, branch: 'taken' }));
    expect(receipts).toMatchObject([{ status: 'failed', reason: expect.stringContaining('never overwritten') }]);
    expect(fake.writes).toEqual([]);
  });

  it('takes only the bases that the policy allows', async () => {
    const { repo, apply, policy, clone, job } = await setUp({ 'allowed-base-branches': ['rel*'] });
    clone.write({ a: '1' });
    await expect(job.call({ ...PULL_REQUEST, base: 'feature' })).rejects.toThrow('allowed-base-branches');
    await job.call({ ...PULL_REQUEST, base: 'release' });
    await apply(policy, await job.finish());
    expect(repo.pull(6).base).toBe('release');
  });

  it("refuses a parent commit that is not on the base, and does not hold up the run's comment", async () => {
    const { repo, apply, clone } = await setUp({}, ['--depth=1', '--branch=feature']);
    const policy = { 'create-pull-request': {}, 'add-comment': {} };
    const recording = await agentJob(clone.write({ a: '1' }).dir, policy).finish(PULL_REQUEST, {
      type: 'add-comment',
      body: 'Done.',
    });
    const { receipts } = await apply(policy, recording);
    expect(receipts).toMatchObject([
      { status: 'failed', reason: expect.stringContaining('fetch-depth: 0') },
      { status: 'applied' },
    ]);
    expect(repo.pulls).toHaveLength(2);
  });

  it('tells the agent at once what is wrong, and takes a second try', async () => {
    const { clone, job } = await setUp({
      'max-patch-size': 100,
      'max-patch-files': 2,
      'allowed-files': ['*', 'src/**'],
    });
    const tried = (files: Record<string, string>) => {
      clone.git('clean', '-fdq');
      clone.write(files);
      return expect(job.call(PULL_REQUEST));
    };
    await tried({}).rejects.toThrow('There are no changes');
    await tried({ big: 'x'.repeat(150 * 1024) }).rejects.toThrow('150 KB, and max-patch-size is 100 KB');
    await tried({ a: '', b: '', c: '' }).rejects.toThrow('3 files, and max-patch-files is 2');
    await tried({ 'src/package.json': '{}' }).rejects.toThrow('protected-files forbids a change to "src/package.json"');
    await tried({ 'docs/new.md': 'x' }).rejects.toThrow('does not cover "docs/new.md"');
    await tried({ 'src/key.js': TOKEN }).rejects.toThrow('adds a secret to "src/key.js"');
    expect(readdirSync(job.raw)).toEqual([]);
    await tried({ small: 'x' }).resolves.toMatchObject({ fields: { change: expect.any(String) } });
  });

  it('protects the old side of a rename, and checks again under the policy of the write job', async () => {
    const { apply, clone, job } = await setUp({ 'protected-files': { policy: 'blocked', exclude: ['README.md'] } });
    clone.git('mv', 'README.md', 'about.txt');
    await job.call(PULL_REQUEST);
    const { receipts } = await apply({ 'create-pull-request': {} }, await job.finish());
    expect(receipts).toMatchObject([{ status: 'rejected', reason: expect.stringContaining('"README.md"') }]);
  });

  it('cleans commit messages, and keeps the unclean ones out of the recording', async () => {
    const { repo, apply, policy, clone, job } = await setUp();
    clone.commit({ a: '1' }, `Use ${TOKEN}\n\nCloses #4, says @stranger.`);
    await job.call(PULL_REQUEST);
    await apply(policy, await job.finish());
    expect(repo.git.text(['log', '-1', '--format=%B', repo.pull(6).head])).not.toMatch(/ghp_|Closes #4| @stranger/);
    const folder = join(job.raw, 'payloads');
    expect(
      readdirSync(folder)
        .map((name) => readFileSync(join(folder, name)))
        .join(),
    ).not.toContain(TOKEN);
  });

  it.each([
    [{}, { status: 'skipped', warnings: [expect.stringContaining('no change')] }],
    [{ 'if-no-changes': 'ignore' }, { status: 'skipped' }],
    [{ 'if-no-changes': 'error' }, { status: 'failed' }],
    [{ 'allow-empty': true }, { status: 'applied', number: 6 }],
  ])('answers an empty change under %j', async (options, receipt) => {
    const { apply, policy, job } = await setUp(options);
    expect((await apply(policy, await job.finish(PULL_REQUEST))).receipts).toMatchObject([receipt]);
  });

  it('fails a line whose change was never captured', async () => {
    const { apply } = await scenario();
    const { receipts } = await apply({ 'create-pull-request': {} }, [PULL_REQUEST]);
    expect(receipts).toMatchObject([{ status: 'failed', reason: expect.stringContaining('holds no code change') }]);
  });

  it('takes the change for another repository from its clone in the workspace', async () => {
    const { fake, apply, policy, clone, job } = await setUp({ 'target-repo': 'acme/docs' });
    const docs = fake.addRepo('acme/docs', { defaultBranch: 'trunk' });
    docs.commit('trunk', { 'index.md': 'old\n' });
    const nested = new Clone(docs, [], join(clone.dir, 'repos/docs')).write({ 'index.md': 'new\n' });
    nested.git('remote', 'set-url', 'origin', 'https://github.com/acme/docs.git');
    await apply(policy, await job.finish(PULL_REQUEST));
    expect(docs.pull(1)).toMatchObject({ base: 'trunk', body: expect.stringContaining('Fixes acme/shop#1') });
    expect(treeOf(docs, docs.pull(1).head)).toBe(nested.tree());
  });

  it('previews files, counts and the diff, with a token or with nothing', async () => {
    const { fake, apply, policy, clone, job } = await setUp();
    clone.write({ 'docs/guide.md': '# Guide\n\nAdd things.\n' });
    const recording = await job.finish(PULL_REQUEST);
    const preview = {
      facts: { Change: '1 commit, 1 file, +1 -1', Files: 'docs/guide.md (changed, +1 -1)' },
      diff: expect.stringContaining('-Add items to the cart.\n+Add things.'),
    };
    const blind = await apply(policy, recording, {
      staged: true,
      connection: { apiUrl: fake.url },
      run: { repo: undefined },
    });
    expect(blind.receipts).toMatchObject([{ status: 'staged', preview }]);
    const { receipts } = await apply(policy, recording, { staged: true });
    expect(receipts).toMatchObject([{ status: 'staged', preview }]);
    expect(receipts[0]?.preview?.requests?.at(-1)).toBe('POST /repos/acme/shop/pulls');
    expect(fake.writes).toEqual([]);
  });

  it('names the branch after the title where the agent gives the base for it', async () => {
    const { repo, apply, policy, clone, job } = await setUp({ 'preserve-branch-name': true });
    clone.commit({ a: '1' });
    await apply(policy, await job.finish({ ...PULL_REQUEST, branch: 'main' }));
    expect(repo.pull(6)).toMatchObject({ head: 'round-once', base: 'main' });
  });

  it('finds commits on the main branch of a repository with no remote, if it saw the agent start', async () => {
    const { policy, clone } = await setUp();
    clone.git('remote', 'remove', 'origin');
    rmSync(join(clone.dir, '.git/logs'), { recursive: true });
    clone.commit({ before: '1' }, 'Before the agent');
    const early = agentJob(clone.dir, policy);
    clone.commit({ a: '1' });
    await expect(early.call(PULL_REQUEST)).resolves.toMatchObject({ fields: { change: expect.any(String) } });
    await expect(agentJob(clone.dir, policy).call(PULL_REQUEST)).rejects.toThrow('make the change on a new branch');
  });
});
