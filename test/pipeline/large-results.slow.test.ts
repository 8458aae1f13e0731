import { expect, test } from 'vitest';
import { sha256 } from '../../src/lib/util/hash.js';
import { jsonl, scratch } from '../support/scratch.js';
import { runCli } from '../support/shipped.js';

const POLICY = 'staged: true\nadd-comment: { target: "*", max: -1 }\nupload-asset:\n';
const lines = (length, make) => Array.from({ length }, (_, index) => jsonl(make(index))).join('');

function applyWithSmallHeap(files, ...flags) {
  return runCli(['apply', '.', '--config', 'policy.yml', ...flags], {
    cwd: scratch({ ...files, 'policy.yml': POLICY }),
    env: { GITHUB_REPOSITORY: 'acme/shop' },
    nodeFlags: ['--max-old-space-size=256'],
  });
}

test('60 MiB of accepted comments are printed under a heap of 256 MB', { timeout: 120_000 }, async () => {
  const body = `—${'some text '.repeat(6200)}`;
  const files = { 'outputs.jsonl': lines(980, (index) => ({ type: 'add-comment', item_number: index + 1, body })) };
  const json = await applyWithSmallHeap(files, '--json');
  expect(json.code, json.stderr.slice(0, 500)).toBe(0);
  expect(JSON.parse(json.stdout).receipts.length).toBe(980);
  const text = await applyWithSmallHeap(files);
  expect(text.stdout.slice(-100)).toContain('980 staged.');
});

test('lines that all name one large payload are refused with the limit', { timeout: 120_000 }, async () => {
  const file = 'x'.repeat(9_000_000);
  const payload = sha256(file);
  const items = lines(2000, (index) => ({ type: 'upload-asset', path: `${index}.png`, payload }));
  const { stdout } = await applyWithSmallHeap({ 'outputs.jsonl': items, [`payloads/${payload}`]: file }, '--json');
  const { receipts } = JSON.parse(stdout);
  expect(receipts[0].status).toBe('staged');
  expect(receipts.at(-1).reason).toContain('limit of 256 MiB');
});
