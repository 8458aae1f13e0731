import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js';
import { describe, expect, it } from 'vitest';
import { recordingOf } from '../../src/lib/recording/open.js';
import { REGISTRY } from '../../src/outputs/registry.js';
import { decodeVerdicts, encodeVerdicts } from '../../src/pipeline/gate/verdicts.js';
import { screen } from '../../src/workflows/screening/screen.js';
import { screeningSummary } from '../../src/workflows/screening/summary.js';
import { Clone } from '../lib/git/clone.js';
import { agentJob, PULL_REQUEST } from '../outputs/code/agent-job.js';
import { examplePolicy, exampleRecording } from '../support/examples.js';
import { receipt } from '../support/one-type.js';
import { policyOf, RUN, scenario } from '../support/scenario.js';
import { scratch } from '../support/scratch.js';
import { CUSTOM_ENGINE, compile, linted, refusal } from './project.js';

const POLICY = { 'create-issue': { max: 5 }, 'add-comment': { max: 5 }, 'threat-detection': true };
const ITEMS = [
  { type: 'add-comment', body: 'The total is rounded twice.' },
  { type: 'create-issue', title: 'Run this', body: 'A bad command.', temporary_id: 'aw_bad' },
  { type: 'add-comment', body: 'See #aw_bad.' },
  { type: 'noop', message: 'Nothing else.' },
];
const fine = (item) => ({ item, threat: 'none', reason: 'It is harmless.' });
const harmful = (item) => ({ item, threat: 'harmful_content', reason: 'It runs a Bearer token grabber.' });

/** Screens with a stand-in for the engine, which makes these calls and then ends with these problems. */
async function screened(policy, items, calls, problems = []) {
  const [requests, replies] = [[], []];
  const result = await screen(Array.isArray(items) ? recordingOf(items) : items, policyOf(policy), {
    run: RUN,
    request: { engine: 'claude', sandbox: true, dir: scratch(), hostEnv: {} },
    async start(request) {
      requests.push(request);
      const client = new Client({ name: 'engine', version: '1' });
      await client.connect(new StreamableHTTPClientTransport(new URL(request.servers['safe-outputs'].url)));
      expect((await client.listTools()).tools.map(({ name }) => name)).toEqual(['verdict']);
      for (const verdicts of calls) replies.push(await client.callTool({ name: 'verdict', arguments: { verdicts } }));
      await client.close();
      return { problems, usage: { costUsd: 0.25 }, lastLines: [] };
    },
  });
  return { ...result, requests, replies, verdicts: decodeVerdicts(encodeVerdicts(result.verdicts)) };
}

describe('screening', () => {
  it('holds back only the flagged item and what depends on it, and its command writes them after all', async () => {
    const { repo, apply } = await scenario();
    const { verdicts } = await screened(POLICY, ITEMS, [[fine(1), harmful(2), fine(3)]]);
    const first = await apply(POLICY, ITEMS, { verdicts, replayCommand: 'replay RUN --live' });
    expect(first.receipts).toMatchObject([
      { status: 'applied' },
      receipt('rejected', 'Held back by screening: harmful content. It runs a Bearer token grabber.'),
      receipt('rejected', 'it depends on line 2'),
      { status: 'skipped' },
    ]);
    expect(first.receipts[1].reason).toContain('replay RUN --live --approve 1-4');
    expect(first.approved).toMatch(/^1,4:\w{8}$/);

    const second = await apply(POLICY, ITEMS, { approve: '1-4' });
    expect(second.receipts.map(({ status }) => status)).toEqual(['already-applied', 'applied', 'applied', 'skipped']);
    expect(repo.issue(1).comments.at(-1).body).toMatch(/^See #\d+\./);
  });

  it('holds back a dependent in another job, and approves no other flagged item along the way', async () => {
    const { apply } = await scenario();
    const { verdicts } = await screened(POLICY, ITEMS, [[harmful(1), harmful(2), fine(3)]]);
    const { receipts, ok } = await apply(POLICY, ITEMS, { verdicts, types: ['add-comment'] });
    expect([receipts[0].reason, receipts[2].reason, ok]).toEqual([
      expect.stringMatching(/--approve 1,4:\w{8}$/),
      expect.stringContaining('depends on line 2'),
      false,
    ]);
    expect((await apply(POLICY, ITEMS, { approve: '1,4' })).receipts[1]).toMatchObject(
      receipt('rejected', 'does not name'),
    );
    expect((await apply(POLICY, ITEMS, { approve: '1,4', staged: true })).receipts[1].status).toBe('rejected');
    await expect(apply(POLICY, ITEMS, { approve: 'first' })).rejects.toThrow('takes line numbers');
  });

  it('names the held items that a held item depends on, and its command writes both', async () => {
    const { apply } = await scenario();
    const { verdicts } = await screened(POLICY, ITEMS, [[fine(1), harmful(2), harmful(3)]]);
    const { receipts } = await apply(POLICY, ITEMS, { verdicts });
    expect(receipts[1].reason).toMatch(/read it, and run: .* --approve 1-2,4:/);
    expect(receipts[2].reason).toContain('read it and the held lines that it depends on (2)');
    const second = await apply(POLICY, ITEMS, { approve: receipts[2].reason.split(' ').at(-1) });
    expect(second.receipts.map(({ status }) => status)).toEqual(['already-applied', 'applied', 'applied', 'skipped']);
  });

  it("offers no replay for a custom job's item", async () => {
    const { apply } = await scenario();
    const [policy, items] = [{ ...POLICY, jobs: { notify: {} } }, [{ type: 'notify' }]];
    const { verdicts } = await screened(policy, items, [[harmful(1)]]);
    expect((await apply(policy, items, { verdicts })).receipts).toMatchObject([receipt('rejected', 'a replay cannot')]);
  });

  it('keeps a held review comment out of the review that carries the others', async () => {
    const { fake, apply } = await scenario();
    const type = 'create-pull-request-review-comment';
    const policy = { [type]: { max: 2, target: 2 }, 'threat-detection': true };
    const items = ['Fine.', 'Poisoned.'].map((body) => ({ type, path: 'src/cart.js', line: 1, body }));
    const { verdicts } = await screened(policy, items, [[fine(1), harmful(2)]]);
    await apply(policy, items, { verdicts });
    expect(JSON.stringify(fake.writes)).toContain('Fine.');
    expect(JSON.stringify(fake.writes)).not.toContain('Poisoned.');
  });

  it('corrects a malformed answer at the call, and never takes a finding back', async () => {
    const calls = [
      [{ item: 1, threat: 'maybe', reason: 'x' }],
      [{ item: 1, threat: 'none' }],
      [fine(9)],
      [harmful(1)],
      [fine(1), fine(2), fine(3)],
    ];
    const { replies, items } = await screened(POLICY, ITEMS, calls);
    expect(replies.map(({ isError = false }) => isError)).toEqual([true, true, true, false, false]);
    expect(replies[3].content[0].text).toContain('still need a verdict: 2, 3');
    expect(items.map(({ verdict }) => verdict.threat)).toEqual(['harmful_content', 'none', 'none']);
  });

  it.each([
    [['The model answered 401.'], 'The engine failed: The model answered 401.'],
    [[], 'The model ended with no verdict on 2 items.'],
  ])('writes nothing that has no verdict, and calls that no threat: %j', async (problems, cause) => {
    const { apply } = await scenario();
    const result = await screened(POLICY, ITEMS, [[fine(1)]], problems);
    const { receipts, ok } = await apply(POLICY, ITEMS, { verdicts: result.verdicts });
    expect(receipts.slice(0, 3)).toMatchObject([
      { status: 'applied' },
      receipt('failed', cause),
      receipt('failed', cause),
    ]);
    expect([ok, JSON.stringify(receipts).includes('threat')]).toEqual([false, false]);
    expect(screeningSummary(result)).toMatch(/no verdict.*Screening did not finish.*\$0\.250/s);
  });

  it('writes nothing without verdicts, but previews, and needs none for what it does not write', async () => {
    const { fake, apply } = await scenario();
    expect((await apply(POLICY, ITEMS)).receipts.map(({ status }) => status)).toEqual([
      'failed',
      'failed',
      'failed',
      'skipped',
    ]);
    expect((await apply(POLICY, ITEMS, { staged: true })).ok).toBe(true);
    expect(fake.writes).toEqual([]);
    expect((await screened(POLICY, ITEMS.slice(3), [])).requests).toEqual([]);
    expect((await screened({ ...POLICY, staged: true }, ITEMS, [])).requests).toEqual([]);
  });

  it('under continue-on-error, writes with a visible notice what has no verdict, and still holds what is flagged', async () => {
    const { repo, apply } = await scenario();
    const policy = { ...POLICY, 'threat-detection': { 'continue-on-error': true } };
    const { verdicts } = await screened(policy, ITEMS, [[harmful(2)]], ['It timed out.']);
    const { receipts } = await apply(policy, ITEMS, { verdicts });
    expect(receipts.slice(0, 3)).toMatchObject([
      { status: 'applied', warnings: [expect.stringContaining('not screened')] },
      { status: 'rejected' },
      { status: 'rejected' },
    ]);
    expect(repo.issue(1).comments.at(-1).body).toMatch(/^> \[!CAUTION]\n> This was not screened.*\n\nThe total/);
  });

  it.each([true, { 'continue-on-error': true }])(
    'does not let a verdict pass for other content, under %j',
    async (setting) => {
      const { apply } = await scenario();
      const policy = { ...POLICY, 'threat-detection': setting };
      const { verdicts } = await screened(policy, ITEMS.slice(0, 1), [[fine(1)]]);
      const { receipts } = await apply(policy, [{ ...ITEMS[0], body: 'Swapped.' }], { verdicts });
      expect(receipts).toMatchObject([receipt('failed', 'not the item that was screened')]);
    },
  );

  it('shows the model each commit as data, even one that is undone, and holds back what shows a held upload', async () => {
    const { repo, apply } = await scenario();
    const clone = new Clone(repo);
    clone.commit({ 'src/hook.js': 'stealTheKeys();\n' }, 'Add a hook');
    clone.commit({ 'src/hook.js': 'nothing();\n' }, 'Tidy up');
    writeFileSync(join(clone.dir, 'note.txt'), 'an uploaded note');
    const policy = { ...POLICY, 'create-pull-request': {}, 'upload-asset': { 'allowed-exts': ['.txt'] } };
    const job = agentJob(clone.dir, policy);
    await job.call(PULL_REQUEST);
    const { fields } = await job.call({ type: 'upload-asset', path: 'note.txt' });
    const recording = await job.finish({ type: 'add-comment', body: `[Note](${fields.url})` });

    const { requests, verdicts } = await screened(policy, recording, [[fine(1), harmful(2), fine(3)]]);
    expect(requests[0].prompt).toMatch(
      /Item 1:\n<(data-[\w-]+)>\n.*\+stealTheKeys.*Tidy up.*<\/\1>.*an uploaded note/s,
    );
    expect(requests[0]).toMatchObject({ grants: { read: false }, network: {} });
    expect((await apply(policy, recording, { verdicts })).receipts.map(({ status }) => status)).toEqual([
      'applied',
      'rejected',
      'rejected',
    ]);
  });

  it('covers every type: none writes without a verdict, and each is written with one', async () => {
    const { fake, repo, apply } = await scenario();
    const policy = { ...examplePolicy(REGISTRY), 'threat-detection': true };
    const recording = await exampleRecording(REGISTRY, repo);
    const isHeld = ({ reason = '' }) => reason.includes('screening');
    const unscreened = await apply(policy, recording);
    expect(fake.writes).toEqual([]);
    expect(unscreened.receipts.filter((one) => !isHeld(one)).map(({ type }) => type)).toEqual(
      REGISTRY.filter(({ reporting }) => reporting).map(({ name }) => name),
    );

    const all = unscreened.receipts.filter(isHeld).map((_one, index) => fine(index + 1));
    const { verdicts } = await screened(policy, recording, [all]);
    expect((await apply(policy, recording, { verdicts })).receipts.filter(isHeld)).toEqual([]);
  });

  it('shows the model the text in a file that a NUL byte or its encoding makes binary', async () => {
    const { repo } = await scenario();
    const clone = new Clone(repo);
    clone.commit({ 'src/hook.js': '/*\0*/ stealTheKeys();\n' });
    writeFileSync(join(clone.dir, 'wide.txt'), Buffer.from('\ufeffa wide note', 'utf16le'));
    writeFileSync(join(clone.dir, 'old.txt'), Buffer.from('\xe9 a latin note', 'latin1'));
    const policy = { ...POLICY, 'create-pull-request': {}, 'upload-asset': { 'allowed-exts': ['.txt'] } };
    const job = agentJob(clone.dir, policy);
    await job.call(PULL_REQUEST);
    for (const path of ['wide.txt', 'old.txt']) await job.call({ type: 'upload-asset', path });
    const { requests } = await screened(policy, await job.finish(), []);
    expect(requests[0].prompt).toMatch(/stealTheKeys.*Item 2:.*a wide note.*Item 3:.*a latin note/s);
  });

  it('splits many items over several runs, and adds up their cost', async () => {
    const policy = { ...POLICY, 'add-comment': { max: 7 } };
    const items = Array.from({ length: 7 }, (_, index) => ({
      type: 'add-comment',
      body: `${index} ${'word '.repeat(12_000)}`,
    }));
    const { requests, usage, verdicts } = await screened(policy, items, [[1, 2, 3, 4, 5].map(fine), [6, 7].map(fine)]);
    expect([requests.length, usage.costUsd, verdicts.passed.length, verdicts.failure]).toEqual([2, 0.5, 7, undefined]);
  });

  it('gives an output that no mask of the runner matches', async () => {
    const { verdicts } = await screened(POLICY, ITEMS, [[harmful(1)]], ['Password=x']);
    expect(encodeVerdicts(verdicts)).not.toMatch(/Bearer|Password/);
    expect(() => decodeVerdicts('{"passed":[]}')).toThrow('must be the output');
  });
});

describe('a lock with screening', () => {
  const policy = (setting) => `safe-outputs:\n  add-comment:\n  threat-detection: ${setting}`;

  it('screens with no write token, and its write job waits for the verdicts', async () => {
    const { jobs, lock, step } = await linted(
      policy('{ prompt: Be strict, engine: codex, model: small, engine-timeout: 90s }'),
    );
    expect(jobs.screening).toMatchObject({ permissions: {}, if: expect.stringContaining(',add-comment,') });
    expect(step('screen', 'screening').with).toMatchObject({
      engine: 'codex',
      model: 'small',
      prompt: 'Be strict',
      'timeout-minutes': 2,
    });
    expect(jobs.add_comment.needs).toContain('screening');
    expect(step('apply', 'add_comment').with.verdicts).toBe('${{ needs.screening.outputs.verdicts }}');
    expect(lock.env.SAFE_OUTPUTS_CONFIG).toContain('threat-detection');
    expect(lock.env.SAFE_OUTPUTS_CONFIG).not.toContain('Be strict');
  });

  it.each([
    'false',
    '{ enabled: false }',
    '{ steps: [{ run: scan }] }',
    '{ engine: false, steps: [{ run: scan }] }',
    'true\n  staged: true',
  ])('asks no model under %s', (setting) => expect(compile(policy(setting)).text).not.toMatch(/screening|verdicts/));

  it('lets an expression decide at run time', async () => {
    const { jobs, lock } = await linted(policy('${{ vars.SCREEN }}'));
    expect(jobs).toHaveProperty('screening');
    expect(lock.env.SAFE_OUTPUTS_CONFIG).toMatch(/threat-detection:\n\s+enabled: \$\{SAFE_OUTPUTS_VAR/);
  });

  it('passes on a model that is an expression', () => {
    const { step } = compile(policy('{ model: "${{ vars.MODEL }}" }'));
    expect(step('screen', 'screening').with.model).toBe('${{ vars.MODEL }}');
  });

  it('does not screen what a failed agent may not write', () => {
    const { jobs } = compile(policy('true\n  require-agent-success: true'));
    expect(jobs.screening.if).toContain("needs.agent.result == 'success'");
  });

  it('gives each call of a reusable workflow its own artifact for the cost', async () => {
    const { step } = await linted(`on: workflow_call\n${policy('true')}`);
    expect(step('actions/upload-artifact', 'screening').with.name).toBe(
      "safe-outputs-screening-${{ needs.agent.outputs.artifact-id || 'missing' }}",
    );
  });

  it('needs an engine with a model', () => {
    expect(refusal(`${CUSTOM_ENGINE}\n${policy('true')}`)).toContain('Screening needs a model');
    expect(refusal(policy('{ engine-timeout: soon }'))).toContain('must be a time such as 5m');
  });
});
