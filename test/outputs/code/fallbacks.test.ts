import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { Clone, GIT_ENV, treeOf } from '../../lib/git/clone.js';
import type { FakeRepo, Files } from '../../support/fake-github/index.js';
import { scenario } from '../../support/scenario.js';
import { scratch } from '../../support/scratch.js';
import { agentJob, PULL_REQUEST, PUSH } from './agent-job.js';

const WORKFLOW = { '.github/workflows/ci.yml': 'on: push\n' };

async function recorded(options: object, files: Files) {
  const world = await scenario();
  const policy = { 'create-pull-request': options };
  const clone = new Clone(world.repo).commit(files, "It's $(done)\n\n```\n`x`");
  const job = agentJob(clone.dir, policy);
  return { ...world, policy, clone, job, recording: await job.finish(PULL_REQUEST) };
}

/** Runs an issue's script in a fresh clone, with a `gh` that hands over the artifact, and returns the new branch's tree. */
function recover(repo: FakeRepo, body: string, artifact: string): string {
  const [, branch = ''] = /local branch `(.+?)`/.exec(body) ?? [];
  const [, , script = ''] = /^(`{3,})sh\n([\s\S]*?)\n\1$/m.exec(body) ?? [];
  const bin = scratch();
  const gh = `#!/bin/sh\ntest "$1 $2 $3 $4 $5 $6" = "run download 500 --repo github.com/acme/shop --dir" && cp -R ${artifact} "$7/a"`;
  writeFileSync(join(bin, 'gh'), gh, { mode: 0o755 });
  const clone = new Clone(repo, ['--depth=1']);
  const env = { ...GIT_ENV, PATH: `${bin}:${GIT_ENV.PATH}`, TMPDIR: bin, RECORDING: artifact };
  execFileSync('sh', ['-c', script], { cwd: join(clone.dir, 'src'), env, stdio: 'pipe' });
  expect(clone.git('status', '--porcelain')).toBe('');
  return clone.git('rev-parse', `${branch}^{tree}`);
}

describe('a fallback', () => {
  it.each([['500'], [undefined]])(
    'for a protected file uploads nothing, and its script works in run %s',
    async (id) => {
      const files = {
        'package.json': '{}\r\n',
        'it\'s "$odd", ü': Buffer.from([0, 255]),
        docs: 'a file now',
        'README.md/a': '',
      };
      const options = {
        'protected-files': 'fallback-to-issue',
        labels: ['bot'],
        'fallback-labels': ['review'],
        assignees: ['maintainer'],
      };
      const { fake, repo, apply, policy, clone, job, recording } = await recorded(options, files);
      const { receipts } = await apply(policy, recording, { run: { id } });
      expect(receipts).toMatchObject([
        { status: 'applied', fallback: 'issue', number: 6, reason: expect.stringContaining('"package.json"') },
      ]);
      expect(repo.issue(6)).toMatchObject({
        labels: ['review'],
        assignees: ['maintainer'],
        body: expect.stringContaining('+++ b/package.json'),
      });
      expect(fake.writes).toHaveLength(1);
      expect(recover(repo, repo.issue(6).body, job.out)).toBe(clone.tree());
      expect((await apply(policy, recording, { run: { id } })).receipts).toMatchObject([
        { status: 'already-applied', fallback: 'issue' },
      ]);
    },
  );

  it('for a protected push rebuilds its merge too', async () => {
    const { repo, apply } = await scenario();
    const policy = { 'push-to-pull-request-branch': { target: '*', 'protected-files': 'fallback-to-issue' } };
    repo.commit('main', { later: '1' });
    const clone = new Clone(repo, ['--branch=feature']);
    clone.git('merge', 'origin/main');
    const job = agentJob(clone.write(WORKFLOW).dir, policy);
    expect((await job.call(PUSH)).warnings).toEqual([
      expect.stringContaining('has a merge'),
      expect.stringContaining('in an issue instead'),
    ]);
    const before = repo.git.tip('feature');
    expect((await apply(policy, await job.finish())).receipts).toMatchObject([{ fallback: 'issue' }]);
    expect(repo.git.tip('feature')).toBe(before);
    expect(recover(repo, repo.issue(6).body, job.out)).toBe(clone.tree());
  });

  it('names the workflow file and the permission, and the kept change applies with a better token', async () => {
    const options = { 'protected-files': 'allowed', 'fallback-as-issue': false };
    const { fake, repo, apply, policy, clone, recording } = await recorded(options, WORKFLOW);
    const reason = expect.stringMatching(/"\.github\/workflows\/ci\.yml".*"workflows" permission/);
    expect((await apply(policy, recording)).receipts).toMatchObject([{ status: 'failed', reason }]);
    const lenient = { 'create-pull-request': { 'protected-files': 'allowed' } };
    expect((await apply(lenient, recording)).receipts).toMatchObject([{ fallback: 'issue', reason }]);
    await apply(policy, recording, {
      token: fake.token({ permissions: { contents: 'write', 'pull-requests': 'write', workflows: 'write' } }),
    });
    expect(treeOf(repo, repo.pull(7).head)).toBe(clone.tree());
  });

  it('links to the pushed branch where Actions may not open a pull request', async () => {
    const { repo, apply, policy, clone, recording } = await recorded({}, { a: '1' });
    repo.settings.actionsMayCreatePulls = false;
    const reason = expect.stringContaining('Settings > Actions');
    expect((await apply({ 'create-pull-request': { 'fallback-as-issue': false } }, recording)).receipts).toMatchObject([
      { status: 'failed', reason },
    ]);
    repo.settings.issues = false;
    expect((await apply(policy, recording)).receipts).toMatchObject([{ status: 'failed', reason }]);
    repo.settings.issues = true;
    expect((await apply(policy, recording)).receipts).toMatchObject([{ status: 'applied', fallback: 'issue', reason }]);
    const [, branch = ''] = /\/acme\/shop\/compare\/main\.\.\.(.+)\?expand=1/.exec(repo.issue(6).body) ?? [];
    expect(treeOf(repo, branch)).toBe(clone.tree());
  });

  it('is a ready pull request where the plan has no drafts', async () => {
    const { repo, apply, policy, recording } = await recorded({}, { a: '1' });
    repo.settings.drafts = false;
    expect((await apply(policy, recording)).receipts[0]?.warnings).toContainEqual(expect.stringContaining('no draft'));
    expect(repo.pull(6).draft).toBe(false);
  });
});
