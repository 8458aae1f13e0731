import { appendFileSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { callLogPath } from '../../../src/lib/recording/call-log.js';
import { openRecording } from '../../../src/lib/recording/open.js';
import { Recorder } from '../../../src/pipeline/collector/recorder.js';
import { ingest } from '../../../src/pipeline/ingest.js';
import { ingestSummary } from '../../../src/pipeline/render/ingest-summary.js';
import { applySummary } from '../../../src/pipeline/render/summary.js';
import { terminalReport } from '../../../src/pipeline/render/terminal.js';
import { policyOf, RUN, scenario } from '../../support/scenario.js';
import { scratch } from '../../support/scratch.js';

const POLICY = { 'create-issue': { max: 1 } };
const ISSUE = { title: 'Totals', body: 'They are off by a cent.' };

function collector() {
  const dir = scratch();
  const file = join(dir, 'outputs.jsonl');
  const recorder = new Recorder({ policy: policyOf(POLICY), run: RUN, file, workspace: { dir, tempDirs: [] } });
  return {
    file,
    call: (name, args) => recorder.call(name, args).catch(() => 'refused'),
    warnings: async () => (await openRecording(dir)).warnings.map(({ text }) => text),
  };
}

test('every report names a refused call, and does not blame the connection', async () => {
  const { call, file } = collector();
  await call('create_issue', { ...ISSUE, body: 'x'.repeat(70_000) });
  const out = scratch();
  const { result } = await ingest(await openRecording(file), policyOf(POLICY), { run: RUN, out });
  const applied = await (await scenario()).apply(POLICY, await openRecording(out));
  for (const report of [ingestSummary(result), applySummary(applied), terminalReport(applied, false)]) {
    expect(report).toMatch(/refused a call to .*create.*issue.*the limit is 65,000/);
    expect(report).not.toContain('reach the collector');
  }
});

test('only a later call to the same tool corrects a refusal', async () => {
  const { call, warnings } = collector();
  await call('Create-Issue', {});
  await call('noop', { message: 'Nothing else.' });
  expect(await warnings()).toEqual([expect.stringContaining('"title" is required')]);
  await call('create_issue', ISSUE);
  expect(await warnings()).toEqual([]);
  await call('create_issue', { ...ISSUE, title: 'Taxes' });
  expect(await warnings()).toEqual([expect.stringContaining('limit of 1')]);
});

test('a duplicate loses nothing, so it is not reported, and it corrects nothing', async () => {
  const { call, warnings } = collector();
  await call('create_issue', ISSUE);
  await call('create_issue', {});
  expect(await call('create_issue', ISSUE)).toBe('refused');
  expect(await warnings()).toEqual([expect.stringContaining('"title" is required')]);
});

test('the list is bounded, and the log holds no token', async () => {
  const { call, warnings, file } = collector();
  const token = `ghp_${'a1B2'.repeat(9)}`;
  await call(token, {});
  for (let n = 0; n < 24; n++) await call(`tool_${n}`, {});
  expect((await warnings()).slice(20)).toEqual(['The collector refused 5 more calls.']);
  expect(readFileSync(callLogPath(file), 'utf8')).not.toContain(token);
});

test('a new recording starts a new log; a damaged line does not affect the others; a linked log is not read', async () => {
  const { call, warnings, file } = collector();
  await call('create_issue', {});
  rmSync(file);
  await call('noop', { message: 'Nothing to do.' });
  appendFileSync(callLogPath(file), '\n{"tool":"noop","refu');
  await call('withdraw', { item: 9 });
  expect(await warnings()).toEqual([expect.stringContaining('a call to "withdraw"')]);

  const linked = collector();
  await linked.call('noop', { message: 'Nothing to do.' });
  rmSync(callLogPath(linked.file));
  symlinkSync(callLogPath(file), callLogPath(linked.file));
  expect(await linked.warnings()).toEqual([]);
});
