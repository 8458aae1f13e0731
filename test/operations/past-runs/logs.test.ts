import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratch } from '../../support/scratch.js';
import { COMMENT, ISSUE, laptop, RUN_URL } from './support.js';

const usage = (figures: object) => ({ 'usage.json': JSON.stringify({ version: 1, ...figures }) });
const day = (n: number, time = '09:30') => `2025-03-0${n}T${time}:00Z`;
const missing = (tool: string) => ({ type: 'missing-tool', tool, reason: 'To look.' });
const ids = ({ runs }) => runs.map(({ id }) => id);

async function history() {
  const world = await laptop();
  const { repo, addRun } = world;
  const claude = {
    engine: 'claude',
    turns: 12,
    durationMs: 95_000,
    inputTokens: 41_000,
    outputTokens: 900,
    costUsd: 0.31,
  };
  addRun({ id: 500, createdAt: day(1) }, [ISSUE, COMMENT, COMMENT, missing('psql')], usage(claude));
  addRun(
    { id: 501, createdAt: day(2), updatedAt: day(2, '09:33'), workflow: 'weekly.lock.yml' },
    [ISSUE, missing('psql'), missing('docker')],
    usage({ engine: 'codex', staged: true, turns: 1, inputTokens: 8000 }),
  );
  addRun({ id: 502, createdAt: day(3), workflow: 'deploy.yml' });
  addRun({ id: 503, createdAt: day(4), conclusion: 'failure', attempt: 2 }, [], usage({ ...claude, costUsd: 1.5 }));
  repo.addArtifact(addRun({ id: 504, createdAt: day(5) }).id, { expired: true });
  return world;
}

test('the table has every run with a recording and the totals, and an expired artifact stops nothing', async () => {
  const { code, stdout, stderr } = await (await history()).cli(['logs']);
  expect([code, stderr]).toEqual([0, expect.stringMatching(/^warning: Run 504: Its artifact has expired\..*\n$/)]);
  expect(`\n${stdout}`).toMatchInlineSnapshot(`
    "
    Run    Workflow  Started (UTC)     Status              Engine  Turns    Time  Tokens    Cost  Outputs                                        Missing tools
    504    triage    2025-03-05 09:30  success             -           -       -       -       -  (expired)                                      -
    503    triage    2025-03-04 09:30  failure, attempt 2  claude     12  1m 35s  41,900  $1.500  -                                              -
    501    weekly    2025-03-02 09:30  success, staged     codex       1   3m 0s   8,000       -  2 missing-tool, 1 create-issue                 psql, docker
    500    triage    2025-03-01 09:30  success             claude     12  1m 35s  41,900  $0.310  2 add-comment, 1 create-issue, 1 missing-tool  psql
    Total  4 runs                                                     25  6m 10s  91,800  $1.810

    Outputs: 3 missing-tool, 2 create-issue, 2 add-comment
    Missing tools: psql (2 runs), docker (1 run)
    "
  `);
});

test('--json has the same runs and totals', async () => {
  const { runs, totals } = await (await history()).json(['logs']);
  expect(runs.map(({ artifact }) => artifact)).toEqual(['expired', 'read', 'read', 'read']);
  expect(runs[3]).toMatchObject({ id: 500, attempt: 1, url: RUN_URL, workflow: 'triage', missingTools: ['psql'] });
  expect(totals).toEqual({
    runs: 4,
    turns: 25,
    durationMs: 370_000,
    inputTokens: 90_000,
    outputTokens: 1800,
    tokens: 91_800,
    costUsd: 1.81,
    outputs: { 'create-issue': 2, 'add-comment': 2, 'missing-tool': 3 },
    missingTools: { psql: 2, docker: 1 },
  });
});

test('filters choose the runs, and -c counts those that pass', async () => {
  const { json, cli } = await history();
  for (const [args, expected] of Object.entries({
    '-c 2': [504, 503],
    '--engine Claude': [503, 500],
    '--engine codex -c 1': [501],
    '--no-staged': [504, 503, 500],
    '--start-date 2025-03-02 --end-date 2025-03-04': [503, 501],
    '--end-date -1d -c 1': [504],
    '--start-date -1mo2w3d': [],
    triage: [504, 503, 500],
    'weekly.md': [501],
    '.github/workflows/weekly.lock.yml': [501],
    Deploy: [502],
    [`500 502 ${RUN_URL}/attempts/1`]: [500, 502],
    '500 501 503 --start-date 2025-03-02 --no-staged': [503],
  }))
    expect([args, ids(await json(['logs', ...args.split(' ')]))]).toEqual([args, expected]);
  expect(await cli(['logs', 'triag'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('Did you mean "triage"?'),
  });
  expect(await cli(['logs', '--engine', 'copilot'])).toMatchObject({ code: 0, stdout: '' });
});

test('it pages only as far as it must, and downloads a few at a time', async () => {
  const { fake, addRun, json } = await laptop();
  for (let id = 1; id <= 105; id++) addRun({ id, createdAt: day(1) }, id <= 3 || id > 99 ? [ISSUE] : undefined);
  const pages = () => fake.requests.splice(0).filter(({ path }) => path.endsWith('/actions/runs')).length;

  // The first requests are answered only once four are open.
  let release: () => void;
  const four = new Promise<void>((resolve) => {
    release = resolve;
  });
  const held = fake.inject({
    at: ({ path }) => path.endsWith('/zip'),
    times: 4,
    fault: { hook: () => (held.hits === 4 ? release() : four) },
  });
  expect(ids(await json(['logs', '-c', '5']))).toEqual([105, 104, 103, 102, 101]);
  expect([pages(), fake.downloads.length]).toEqual([1, 5]);
  expect(ids(await json(['logs']))).toEqual([105, 104, 103, 102, 101, 100, 3, 2, 1]);
  expect(pages()).toBe(2);
});

test('-o caches complete downloads of finished runs, and reuses them', async () => {
  const { fake, repo, addRun, json } = await history();
  addRun({ id: 505, status: 'in_progress', conclusion: null }, [ISSUE]);
  repo.addArtifact(addRun({ id: 506 }).id, { zip: Buffer.from('not a zip file') });
  const cwd = scratch();
  const first = await json(['logs', '-o', 'kept/runs'], { cwd });
  expect(readdirSync(join(cwd, 'kept/runs'))).toEqual(['run-500', 'run-501', 'run-503-attempt-2']);
  expect([first.code, first.stderr]).toEqual([1, expect.stringContaining('Run 506: The artifact cannot be unpacked')]);

  fake.downloads.length = 0;
  repo.artifacts[0].expired = true;
  expect((await json(['logs', '-o', 'kept/runs'], { cwd })).runs).toEqual(first.runs);
  expect(fake.downloads).toHaveLength(2);
});

test('an error in one run affects only that run, and a bad token stops the command with advice', async () => {
  const { fake, json, cli } = await history();
  fake.inject({ at: ({ path }) => path.endsWith('/zip'), fault: { status: 410, body: { message: 'Gone' } } });
  fake.inject({ at: ({ path }) => path.endsWith('/runs/501'), fault: { status: 403, body: { message: 'No' } } });
  const { code, runs, stderr } = await json(['logs', '499', '500', '501']);
  expect([code, runs]).toMatchObject([1, [{ id: 500, artifact: 'expired' }]]);
  for (const words of ['has no run 499', "needs to read the repository's Actions"]) expect(stderr).toContain(words);
  expect(await cli(['logs'], { env: { GITHUB_TOKEN: 'stale' } })).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^[^\n]*401[^\n]*Set GITHUB_TOKEN to a valid one\.\n$/),
  });
  expect((await cli(['logs', '--repo', 'acme/shoe'])).stderr).toContain("Check the repository's name");
});

test('progress and colour are for a terminal only', async () => {
  const { cli } = await history();
  const [piped, shown] = [await cli(['logs']), await cli(['logs'], { isTTY: true })];
  expect(piped.stdout + piped.stderr).not.toContain('\u001b');
  expect([shown.stderr.includes('Read 5 runs…'), shown.stderr.endsWith('\r\u001b[K')]).toEqual([true, true]);
});

test("an artifact's text stays text, and its fields cannot override GitHub's", async () => {
  const { addRun, cli, json } = await laptop();
  const text = '\u001b[2J\n::error::x ##[group]';
  const tools = Array.from({ length: 40 }, (_, n) => missing(`tool-${n}`));
  const figures = usage({ engine: text, turns: 'many', id: 1, status: 'forged' });
  addRun({ id: 500 }, [{ type: text }, { type: '__proto__' }, missing(text), ...tools], figures);
  addRun({ id: 501 }, [], usage({ version: 2 }));
  const { stdout, stderr } = await cli(['logs']);
  for (const raw of ['\u001b', '\n::', '##[']) expect(stdout).not.toContain(raw);
  expect([stdout, stderr]).toEqual([expect.stringMatching(/and \d+ more/), expect.stringContaining('Upgrade')]);
  expect((await json(['logs', '500'])).runs).toMatchObject([{ id: 500, status: 'success' }]);
});

test("a run's figures include its screening", async () => {
  const { repo, addRun, json } = await laptop();
  const { id } = addRun({ id: 500 }, [COMMENT], usage({ engine: 'claude', turns: 3, costUsd: 0.5 }));
  repo.addArtifact(id, { name: 'safe-outputs-screening', files: usage({ engine: 'codex', turns: 1, costUsd: 0.25 }) });
  expect((await json(['logs'])).runs).toMatchObject([{ engine: 'claude', turns: 4, costUsd: 0.75 }]);
});

test("a reusable workflow's recording is found under the name of its call", async () => {
  const { repo, json } = await history();
  repo.artifacts[0].name = 'safe-outputs-0123456789ab';
  expect((await json(['logs', '500'])).runs).toMatchObject([{ id: 500, artifact: 'read', turns: 12 }]);
});

test("of several calls in a run, the recording is paired with its own call's screening", async () => {
  const { repo, addRun, json } = await laptop();
  const { id } = addRun({ id: 500 }, [COMMENT], usage({ costUsd: 0.5 }));
  const [recording] = repo.artifacts;
  recording.name = 'safe-outputs-0123456789ab';
  repo.addArtifact(id, { name: `safe-outputs-screening-${recording.id}`, files: usage({ costUsd: 0.25 }) });
  repo.addArtifact(id, { name: 'safe-outputs-screening-1', files: usage({ costUsd: 4 }) });
  expect((await json(['logs'])).runs).toMatchObject([{ costUsd: 0.75 }]);
});
