/** What users stored with a release must open in every later one. Add to test/stored, and never change what is there. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import * as library from '../src/entry/index.js';
import { splitTrailer } from '../src/lib/github/markers/marker.js';
import { openRecording } from '../src/lib/recording/open.js';
import { scenario } from './support/scenario.js';

const V1 = join(import.meta.dirname, 'stored/v1');
const policy = readFileSync(join(V1, 'policy.yml'), 'utf8');
const written = JSON.parse(readFileSync(join(V1, 'written.json'), 'utf8'));

test('a version 1 recording applies whole', async () => {
  const { repo, apply } = await scenario();
  const { receipts } = await apply(policy, await openRecording(join(V1, 'recording')));
  expect(receipts.map(({ status }) => status)).toEqual(['applied', 'applied', 'rejected', 'applied', 'applied']);
  expect(receipts[0].warnings).toEqual([expect.stringContaining('@octocat')]);
  expect(repo.issue(6).title).toBe('[triage] Round once');
  expect(repo.issue(1).comments.at(-1)?.body).toContain('Спасибо! Tracked in #6.');
  expect(repo.pull(7).head).toBe(written.head);
  expect(repo.readFile(written.head, 'docs/guide.md')).toContain('Totals are rounded once.');
});

test('what version 1 wrote is found by its marker, and not written again', async () => {
  const { repo, apply } = await scenario();
  const author = 'github-actions[bot]';
  repo.addIssue({ title: '[triage] Round once', body: written.issue, labels: ['bug'], author });
  repo.addComment(1, { body: written.comment, author });
  repo.addPull({ title: 'Explain rounding', body: written.pull, head: written.head, files: { a: 'a' }, author });
  const { receipts } = await apply(policy, await openRecording(join(V1, 'recording')));
  expect([0, 1, 3].map((index) => receipts[index].status)).toEqual(Array(3).fill('already-applied'));
});

test('a version 1 marker keeps its meaning', () => {
  const expires = expect.stringMatching(/^2026-12-28T/);
  expect(splitTrailer(written.issue).markers).toEqual([
    { key: expect.any(String), workflow: 'triage', run: '500', series: 'cents', expires },
  ]);
});

test('the library keeps its exports', () => {
  const promised = [
    'Failure',
    'Refusal',
    'UsageError',
    'apply',
    'defineType',
    'field',
    'ingest',
    'loadPolicy',
    'sanitize',
    'serve',
  ];
  expect(Object.keys(library).sort()).toEqual(promised);
});
