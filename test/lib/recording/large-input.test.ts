import { expect, test } from 'vitest';
import { formatManifest, parseManifest } from '../../../src/lib/recording/manifest.js';
import { jsonl, scratch } from '../../support/scratch.js';
import { runCli } from '../../support/shipped.js';

const MIB = 1024 * 1024;
const FILE = `${'a'.repeat(64)}.json`;
const GOOD = jsonl({ type: 'noop', message: 'The good line.' });
const POLICY = 'staged: true\ncreate-issue:\nadd-labels: { target: "*", max: -1 }\n';
const times = (length, make) => Array.from({ length }, (_, index) => make(index));
const lines = (length, make) => times(length, (index) => jsonl(make(index))).join('');
const issue = (index, more) => ({ type: 'create-issue', title: `Issue ${index}`, body: 'Text.', ...more });
const manifest = (dismissed) => `{"version":1,"lines":[1],"dismissed":[${dismissed}]}`;

const CASES = {
  'a list of 99,000 labels': [
    'the limit is 1,000',
    () => ({ items: jsonl({ type: 'add-labels', item_number: 1, labels: times(99_000, (index) => `l${index}`) }) }),
  ],
  'lines that all name one large file': [
    'limit of 64 MiB',
    () => ({
      items: lines(100, (index) => issue(index, { body: `[Content too large, saved to file: ${FILE}]` })),
      [FILE]: `—${'some text '.repeat(400_000)}`,
    }),
  ],
  '60 MiB of issues over max': [
    'The limit of 1 create-issue',
    () => ({ items: lines(980, (index) => issue(index, { body: `—${'some text '.repeat(6200)}` })) }),
  ],
  'millions of empty objects': [
    'limit of 1,500,000 values',
    () => ({ items: jsonl(issue(0, { other: times(99_000, () => ({})) })).repeat(50) }),
  ],
  'a manifest of empty objects': [
    'limit of 1,500,000 values',
    () => ({ 'manifest.json': manifest(`${'{},'.repeat(10 * MIB)}{}`) }),
  ],
  'a manifest of 40 MiB': ['limit of 32 MiB', () => ({ 'manifest.json': manifest(`"${'x'.repeat(40 * MIB)}"`) })],
};

test.each(Object.keys(CASES))(
  'under a heap of 256 MB, %s gives a result that names the limit',
  { timeout: 120_000 },
  async (name) => {
    const [limit, build] = CASES[name];
    const { items = '', ...files } = build();
    const cwd = scratch({ ...files, 'outputs.jsonl': items + GOOD, 'policy.yml': POLICY });
    const launch = { cwd, env: { GITHUB_REPOSITORY: 'acme/shop' }, nodeFlags: ['--max-old-space-size=256'] };
    for (const command of [
      ['ingest', '--out', scratch()],
      ['apply', '--json'],
    ]) {
      const { code, stdout, stderr } = await runCli([...command, '.', '--config', 'policy.yml'], launch);
      expect([0, 1], stderr.slice(0, 500)).toContain(code);
      expect([stdout.includes('The good line.'), (stdout + stderr).includes(limit)], command[0]).toEqual([true, true]);
    }
  },
);

test('a manifest that would be too large to read keeps every dropped line', () => {
  const item = { body: 'x'.repeat(60_000) };
  const dismissed = times(600, (index) => ({ line: index + 1, status: 'rejected', reason: 'Over max.', item }));
  const text = formatManifest({ version: 1, lines: [], dismissed, warnings: [] });
  expect(text.length).toBeLessThan(32 * MIB);
  expect(parseManifest(text)).toMatchObject({
    dismissed: dismissed.map(({ line, reason }) => ({ line, reason })),
    warnings: [{ text: expect.stringContaining('leaves out the rejected items') }],
  });
});
