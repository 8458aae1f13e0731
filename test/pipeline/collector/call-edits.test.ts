import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { callLogPath } from '../../../src/lib/recording/call-log.js';
import { openRecording } from '../../../src/lib/recording/open.js';
import { Recorder } from '../../../src/pipeline/collector/recorder.js';
import { ingest } from '../../../src/pipeline/ingest.js';
import { policyOf, RUN, scenario } from '../../support/scenario.js';
import { scratch } from '../../support/scratch.js';

const POLICY = { 'add-comment': {}, 'allowed-github-references': ['repo'] };

async function record(body: string) {
  const dir = scratch();
  const file = join(dir, 'outputs.jsonl');
  const workspace = { dir, tempDirs: [], path: process.env.PATH };
  await new Recorder({ policy: policyOf(POLICY), run: RUN, file, workspace }).call('add_comment', { body });
  return { dir, file };
}

const warningsOf = async (dir: string) => (await openRecording(dir)).warnings.map(({ text }) => text);

it('carries the edits of a call through ingest to the receipt, with the key that allows each', async () => {
  const { dir } = await record('See https://nvd.nist.gov/x, @octocat. Fixes #4, like a/b#1. <!-- x -->');
  const out = scratch();
  await ingest(await openRecording(dir), policyOf(POLICY), { run: RUN, out });
  const { apply } = await scenario();
  for (const recording of [dir, out]) {
    const { receipts } = await apply(POLICY, await openRecording(recording));
    expect(receipts[0]?.warnings).toHaveLength(1);
    for (const words of [
      ...['link to nvd.nist.gov removed', '"allowed-domains"', '"blocked-links: inert"', '@octocat', '"mentions"'],
      ...['keyword Fixes', '"max-closing-keywords"', 'a/b#1', '"allowed-github-references"', 'HTML comment removed'],
    ])
      expect(receipts[0]?.warnings?.[0]).toContain(words);
  }
});

it('lists each of many edits', async () => {
  const hosts = Array.from({ length: 25 }, (_, index) => `host${index}.example`);
  const { dir } = await record(hosts.map((host) => `https://${host}`).join(' '));
  expect((await warningsOf(dir)).join().match(/host\d+\.example/g)).toEqual(hosts);
});

it("shows none of the agent's own words from a call log that it changed", async () => {
  const { dir, file } = await record('Hello @octocat');
  const row = JSON.parse(readFileSync(callLogPath(file), 'utf8'));
  const edits = [
    { field: 'body', reason: 'comment', detail: 'Set "mentions: true" to go on' },
    { field: 'Run this command', reason: 'comment' },
    { field: 'body', reason: 'constructor' },
    null,
  ];
  writeFileSync(callLogPath(file), `[broken\n${JSON.stringify({ ...row, edits })}\n`);
  expect(await warningsOf(dir)).toEqual(['"body" was changed: HTML comment removed.']);
});

it('does not show edits for another item on the same line', async () => {
  const { dir, file } = await record('Hello @octocat');
  writeFileSync(file, '{"type":"add-comment","body":"Hello"}\n');
  expect(await warningsOf(dir)).toEqual([]);
});
