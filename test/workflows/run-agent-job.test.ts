import { randomUUID } from 'node:crypto';
import { rmSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { MEMORY_DIR } from '../../src/workflows/parse/memory.js';
import type { CacheEntry } from '../support/workflow-runner-actions.js';
import { CUSTOM_ENGINE, linted, type Plan, world } from './project.js';

const MANUAL = { event: { name: 'workflow_dispatch', payload: {} } };
const COMMENT: Plan['calls'] = [['add_comment', { body: 'Done.' }]];
const note = (word: string) =>
  `{ run: 'echo "${word} $(ls | wc -l | sed "s/[1-9].*/files/")" >> "$RUNNER_TEMP/order"' }`;
const onPull = (number: number) => ({
  event: {
    name: 'issue_comment',
    payload: { action: 'created', issue: { number, pull_request: {} }, comment: { id: 7, body: '/review' } },
  },
});

test('each list of steps runs in its place, the runtimes are set up, and the prompt reads an early step', async () => {
  const { run } = await world();
  const frontmatter = `${CUSTOM_ENGINE}
pre-agent-steps: [${note('pre-agent')}]
steps: [${note('steps')}]
pre-steps: [${note('pre')}, { id: early, run: 'echo word=hello >> "$GITHUB_OUTPUT"' }]
jobs: { agent: { pre-steps: [${note('added')}] } }
runtimes: { go: { version: "1.22" }, uv: , ruby: { if: "github.event_name == 'push'" } }`;
  const { text } = await linted(frontmatter, { body: 'Say ${{ steps.early.outputs.word }}.' });
  const { started, jobs, log } = await run(text, { script: 'cat "$RUNNER_TEMP/order"' });
  expect(started()?.printed, log).toBe('added 0\npre 0\nsteps files\npre-agent files\n');
  expect(started().prompt).toContain('Say hello.');
  expect(jobs.agent.seen.filter((step) => /\/setup-/.test(Object(step).uses))).toMatchObject([
    { uses: expect.stringMatching(/^actions\/setup-go@\w{40}$/), inputs: { 'go-version': '1.22', cache: 'false' } },
    { uses: expect.stringMatching(/^astral-sh\/setup-uv@\w{40}$/) },
  ]);
});

test('the environment holds back the agent, and then the writes', async () => {
  const { run } = await world();
  const { text } = await linted(`${CUSTOM_ENGINE}\nenvironment: { name: models }\nsafe-outputs: { add-comment: }`);
  const refused = await run(text, { calls: COMMENT }, { approve: () => false });
  expect([refused.results.agent, refused.started()]).toEqual(['failure', undefined]);
  const asked: string[] = [];
  const { results } = await run(text, { calls: COMMENT }, { approve: (name) => asked.push(name) > 0 });
  expect([results.add_comment, asked]).toEqual(['success', ['models', 'models']]);
});

test("additions give the agent's job and the write jobs their conditions, steps and jobs to wait for", async () => {
  const { run } = await world();
  const { text } = await linted(`${CUSTOM_ENGINE}
on: { workflow_dispatch: { inputs: { agent: { type: string }, review: { type: string } } } }
safe-outputs: { add-comment: { target: "1" } }
jobs:
  plan:
    pre-steps: [{ run: 'echo "GO=yes" >> "$GITHUB_ENV"' }]
    steps: [{ id: plan, run: 'echo "go=$GO" >> "$GITHUB_OUTPUT"' }]
    outputs: { go: "\${{ steps.plan.outputs.go }}" }
  review: { needs: agent, if: inputs.review == 'yes', steps: [{ run: "true" }] }
  agent: { needs: plan, if: needs.plan.outputs.go == inputs.agent }
  safe_outputs: { needs: review, pre-steps: [{ run: echo before the write }] }`);
  const start = (inputs: object) => run(text, { calls: COMMENT }, { event: { ...MANUAL.event, payload: { inputs } } });
  expect((await start({ agent: 'no' })).results.agent).toBe('skipped');
  expect((await start({ agent: 'yes' })).results).toMatchObject({ agent: 'success', add_comment: 'skipped' });
  const { jobs, log } = await start({ agent: 'yes', review: 'yes' });
  expect(jobs.add_comment, log).toMatchObject({ result: 'success', log: expect.stringMatching(/^before the write/) });
});

test('an agent that runs out of time fails its job, which opens the failure issue and keeps what it recorded', async () => {
  const { repo, run } = await world();
  const policy = 'safe-outputs: { add-comment: , report-failure-as-issue: true }';
  const { text } = await linted(`${CUSTOM_ENGINE}\ntimeout-minutes: 5\nsteps: [{ run: ": build" }]\n${policy}`);
  const minutes = ({ run: script }: { run?: string }) => ({ agent: 600, ': build': 30 })[script] ?? 0;
  const { results, log } = await run(text, { calls: COMMENT }, { minutes });
  expect(results, log).toMatchObject({ agent: 'failure', add_comment: 'success', conclusion: 'success' });
  expect(repo.issue(6).title).toMatch(/failed|timed out/);
});

test('a list of checkouts fills each folder, fetches further refs, and is described in the prompt', async () => {
  const { fake, repo, run } = await world();
  repo.git.setRef('refs/pull/2/head', repo.git.tip('feature'));
  fake.repo('acme/kiosk').commit('main', { 'docs/a.md': 'A\n', 'src/b.ts': 'B\n' });
  const { text } = await linted(`${CUSTOM_ENGINE}
checkout:
  - { repository: acme/kiosk, path: ./libs/kiosk, sparse-checkout: docs, current: true }
  - fetch: ["feat*", refs/pulls/open/*]`);
  const script = 'git for-each-ref --format="%(refname)" refs/remotes; ls libs/kiosk/*/*; cat .git/config';
  const { started, jobs, log } = await run(text, { script });
  expect(started()?.printed, log).toMatch(/origin\/feature\n.*origin\/pull\/2\/head\n.*libs\/kiosk\/docs\/a\.md\n/s);
  expect(started().printed).not.toMatch(new RegExp(`src/b\\.ts|extraheader|${jobs.agent.token}`));
  expect(started().prompt).toContain('The folder libs/kiosk holds acme/kiosk. This is the repository to work on.');
});

test("a wiki is checked out with an app's token", async () => {
  const { fake, run } = await world();
  fake.addRepo('acme/docs.wiki').commit('main', { 'Home.md': 'Welcome\n' });
  const { text } = await linted(`${CUSTOM_ENGINE}
checkout:
  repository: acme/docs
  wiki: true
  path: wiki
  github-app: { client-id: reader, private-key: "\${{ secrets.READER }}" }`);
  const { started, jobs, log } = await run(text, { script: 'cat wiki/Home.md' }, { secrets: { READER: 'the-key' } });
  expect(started()?.printed, log).toBe('Welcome\n');
  const { token } = jobs.agent.seen.map((step) => Object(step).inputs).find((one) => one?.path === 'wiki');
  expect([undefined, '', jobs.agent.token]).not.toContain(token);
  expect(JSON.stringify(started().env)).not.toMatch(new RegExp(`the-key|${token}`));
});

test("engine.concurrency holds back only the agent's job, and only in its own group", async () => {
  const { run } = await world();
  const { text } = await linted(
    'engine: { id: custom, steps: [{ run: agent }], concurrency: "model-${{ github.event.issue.number }}" }',
  );
  const { results, started } = await run(text, {}, { busyGroups: ['model-1'] });
  expect([results.activation, results.agent, started()]).toEqual(['success', 'waiting', undefined]);
  expect((await run(text, {}, { busyGroups: ['model-2'] })).results.agent).toBe('success');
});

test("runs-on-slim is the runner of every job but the agent's", async () => {
  const { run } = await world();
  const { text } = await linted(`${CUSTOM_ENGINE}
runs-on: ubuntu-24.04
runs-on-slim: self-hosted
safe-outputs: { add-comment: , report-failure-as-issue: true }`);
  const { results, log } = await run(text, { calls: COMMENT }, { runners: ['self-hosted', 'ubuntu-24.04'] });
  expect(results, log).toMatchObject({ add_comment: 'success', conclusion: 'success' });
  expect((await run(text, {}, { runners: ['self-hosted'] })).results).toMatchObject({
    activation: 'success',
    agent: 'waiting',
  });
});

test("a command shows the agent the pull request's head, but never a fork's", async () => {
  const { repo, run } = await world();
  repo.git.setRef('refs/pull/2/head', repo.git.tip('feature'));
  const start = async (type: string) => {
    const { text } = await linted(`on: /review\n${CUSTOM_ENGINE}\nsafe-outputs: { ${type}: }`);
    const { started, log } = await run(text, { script: 'git rev-parse HEAD' }, onPull(2));
    expect(started(), log).toBeDefined();
    return [started().printed.trim(), /The checkout (is the head|does not have)/.exec(started().prompt)?.[1]];
  };
  expect(await start('add-comment')).toEqual([repo.git.tip('feature'), 'is the head']);
  expect(await start('create-pull-request')).toEqual([repo.git.tip('main'), 'does not have']);
  repo.pull(2).headRepo = 'stranger/shop';
  expect(await start('push-to-pull-request-branch')).toEqual([repo.git.tip('main'), 'does not have']);
});

test("a cache is restored after the author's checkout, and nothing that the agent left is saved", async () => {
  const { run } = await world();
  const caches: CacheEntry[] = [];
  const seed =
    'jobs: { a: { steps: [{ uses: actions/cache@v6, with: { key: deps, path: deps } }, { run: mkdir deps; echo built > deps/a }] } }';
  await run(`on: { workflow_dispatch: }\npermissions: {}\n${seed}`, {}, { ...MANUAL, caches });
  const { text } = await linted(`on: workflow_dispatch\n${CUSTOM_ENGINE}
cache: { key: deps-2, path: deps, restore-keys: deps }
steps: [{ uses: actions/checkout@v7 }, { uses: actions/cache@v6, with: { key: own, path: docs } }]`);
  const { started, log } = await run(text, { script: 'cat deps/a; mkdir -p docs' }, { ...MANUAL, caches });
  expect([started()?.printed, caches.map(({ key }) => key)], log).toEqual(['built\n', ['deps']]);
});

test('each memory of a list is kept by itself, with only its allowed files, unless it is only restored', async () => {
  const { run } = await world();
  const id = randomUUID();
  const [notes, shared] = ['notes', 'shared'].map((name) => `${MEMORY_DIR}-${name}-${id}`);
  const newMachine = () => {
    for (const dir of [notes, shared]) rmSync(dir, { recursive: true, force: true });
  };
  onTestFinished(newMachine);
  const { text } = await linted(`on: workflow_dispatch\n${CUSTOM_ENGINE}
tools:
  cache-memory:
    - { id: notes-${id}, allowed-extensions: [.json], description: One file a day. }
    - { id: shared-${id}, restore-only: true }`);
  const caches: CacheEntry[] = [];
  const first = await run(text, { script: `touch ${notes}/a.json ${notes}/b.sh ${shared}/c` }, { ...MANUAL, caches });
  expect(first.log).toContain('::warning::1 of the files');
  newMachine();
  const { started } = await run(
    text,
    { script: `find ${notes} ${shared} -type f` },
    { ...MANUAL, caches, runId: '501' },
  );
  expect(started().printed).toBe(`${notes}/a.json\n`);
  expect(started().prompt).toMatch(/end in \.json are kept\. One file a day\.\n.*Changes to them are not kept/);
});
