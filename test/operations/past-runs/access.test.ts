import { expect, test } from 'vitest';
import { connectionFrom } from '../../../src/lib/run-context/environment.js';
import { locate } from '../../../src/operations/past-runs/access.js';
import { withGhToken, withRemote } from '../../../src/operations/past-runs/local-auth.js';
import { readRunReferences } from '../../../src/operations/past-runs/reference.js';
import { jsonl, scratch } from '../../support/scratch.js';
import { clone, ISSUE, laptop, RUN_URL, standInGh, WORKFLOW_FILE, workflowWith } from './support.js';

const NOTHING_SET = { GITHUB_TOKEN: undefined, GITHUB_REPOSITORY: undefined };

test("an Enterprise server's run is read and written there, and storage gets no token", async () => {
  const { fake, repo, token, addRun, cli } = await laptop({ enterprise: true });
  addRun({ id: 500 }, [ISSUE]);
  const url = `${fake.serverUrl}/acme/shop/actions/runs/500`;
  const env = { GITHUB_REPOSITORY: undefined };
  expect((await cli(['logs', url], { env })).stdout).toContain('1 create-issue');
  expect((await cli(['replay', `${url}/job/1`, '--live'], { env })).code).toBe(0);
  expect(repo.issue(6).body).toContain(url);
  expect(fake.requests.filter((request) => request.token !== token)).toEqual([]);
  expect(fake.downloads.map((download) => download.token)).toEqual([undefined, undefined]);
});

test.each(['logs', 'replay'])(
  '%s sends nothing to the server of a URL that is not the configured one',
  async (command) => {
    const [own, other] = [await laptop({ enterprise: true }), await laptop({ enterprise: true })];
    other.addRun({ id: 500 }, [ISSUE]);
    const url = `${other.fake.serverUrl}/acme/shop/actions/runs/500`;
    expect(await own.cli([command, url])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(`pass --api-url ${other.fake.url} with a token for it`),
    });
    expect([own.fake.requests, other.fake.requests]).toEqual([[], []]);
    const env = { GITHUB_TOKEN: other.token };
    expect((await own.cli([command, url, '--api-url', other.fake.url], { env })).code).toBe(0);
    expect(own.fake.requests).toEqual([]);
  },
);

test("a run's record that is redirected to another host is not followed", async () => {
  const [own, other] = [await laptop(), await laptop()];
  own.fake.inject({ at: 1, fault: { status: 301, headers: { location: `${other.fake.url}/repos/acme/shop` } } });
  expect([(await own.cli(['replay', '500'])).code, other.fake.requests]).toEqual([1, []]);
});

test('a run of a renamed repository is written under its present name', async () => {
  const { fake, repo, addRun, cli } = await laptop();
  fake.addRepo('acme/store', { movedTo: 'acme/shop' });
  addRun({ id: 500 }, [ISSUE]);
  const cwd = clone({ [WORKFLOW_FILE]: workflowWith({ 'create-issue': {} }) }, { origin: 'git@github.com:acme/store' });
  expect((await cli(['replay', '500', '--live'], { cwd, env: { GITHUB_REPOSITORY: undefined } })).code).toBe(0);
  expect(repo.issue(6).body).toContain(RUN_URL);
});

test('in a clone, the repository is the remote and the token is that of gh', async () => {
  const { fake, repo, token, addRun, cli } = await laptop();
  addRun({ id: 500 }, [ISSUE]);
  const cwd = clone({ 'outputs.jsonl': jsonl(ISSUE) });
  expect(await cli(['logs'], { cwd, env: NOTHING_SET })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('Set GITHUB_TOKEN, or run "gh auth login"'),
  });
  const { PATH } = standInGh({ [new URL(fake.url).host]: token });
  const env = { ...NOTHING_SET, PATH, SAFE_OUTPUTS_CONFIG: 'create-issue:' };
  expect((await cli(['logs'], { cwd, env })).stdout).toContain('1 create-issue');
  expect((await cli(['replay', cwd, '--live'], { cwd, env })).code).toBe(0);
  expect(repo.issue(6).author).toBe('maintainer');
});

test.each([
  ['https://github.com/acme/shop', 'acme/shop'],
  ['https://me:secret@github.com/acme/shop.git/', 'acme/shop'],
  ['git@github.com:acme/shop.js.git', 'acme/shop.js'],
  ['github.com:/acme/shop', 'acme/shop'],
  ['git@github.com-work:acme/shop.git', 'acme/shop'],
  ['ssh://git@ssh.github.com:443/acme/shop.git', 'acme/shop'],
  ['git://github.com/acme/shop.git', 'acme/shop'],
  ['git@gitlab.example:acme/shop.git', undefined],
  ['/srv/shop', undefined],
  ['../acme/shop', undefined],
])('the remote %s is the repository %s', (origin, name) => {
  expect(withRemote({ PATH: standInGh().PATH }, clone({}, { origin })).GITHUB_REPOSITORY).toBe(name);
});

test('origin comes before other remotes, a variable before both, and a runner has no defaults', () => {
  const { PATH } = standInGh({ 'github.com': 'signed-in' });
  const cwd = clone({}, { fork: 'git@github.com:me/shop', origin: 'git@github.com:acme/shop' });
  const of = (env) => withGhToken(withRemote({ PATH, ...env }, cwd), cwd);
  expect(of({})).toEqual({ PATH, GITHUB_REPOSITORY: 'acme/shop', GITHUB_TOKEN: 'signed-in' });
  for (const env of [{ GITHUB_REPOSITORY: 'a/b', GH_TOKEN: 'mine' }, { GITHUB_ACTIONS: 'true' }])
    expect(of(env)).toEqual({ PATH, ...env });
});

test('a server that nobody configured is used only with the token that gh signed in to it with', async () => {
  const { PATH } = standInGh({ 'ghe.example': 'for-ghe', 'acme.ghe.com': 'for-tenant' });
  const given = { PATH, GITHUB_TOKEN: 'for-github', GH_ENTERPRISE_TOKEN: 'for-another' };
  const reach = async (server) => {
    const env = withRemote(given, scratch(), server);
    locate(await readRunReferences([`${server}/acme/shop/actions/runs/500`]), env);
    return connectionFrom(env);
  };
  expect(await reach('https://ghe.example')).toEqual({ apiUrl: 'https://ghe.example/api/v3', token: 'for-ghe' });
  expect(await reach('https://acme.ghe.com')).toEqual({ apiUrl: 'https://api.acme.ghe.com', token: 'for-tenant' });
  for (const server of ['https://other.example', 'http://ghe.example', 'https://github.com.other.example'])
    await expect(reach(server)).rejects.toThrow('the token is sent only to https://api.github.com');
  expect(withRemote(given, clone({}, { origin: 'git@ghe.example:acme/shop.git' }))).toMatchObject({
    GITHUB_REPOSITORY: 'acme/shop',
    GITHUB_TOKEN: 'for-ghe',
  });
});
