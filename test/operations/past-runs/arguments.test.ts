import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parsePeriod } from '../../../src/operations/past-runs/dates.js';
import { readRunReferences } from '../../../src/operations/past-runs/reference.js';
import { scratch } from '../../support/scratch.js';
import { runCli } from '../../support/shipped.js';
import { ISSUE, laptop, RUN_URL } from './support.js';

const SHOP = { id: '500', repo: { owner: 'acme', repo: 'shop' }, server: 'https://github.com' };

test.each([
  ['500', { id: '500' }],
  [RUN_URL, SHOP],
  [`${RUN_URL}/`, SHOP],
  [`${RUN_URL}?pr=2#summary-1`, SHOP],
  [`${RUN_URL}/job/77#step:3:1`, SHOP],
  [`${RUN_URL}/workflow`, SHOP],
  [`${RUN_URL}/attempts/2`, { ...SHOP, attempt: 2 }],
  [`${RUN_URL}/attempts/2/job/77`, { ...SHOP, attempt: 2 }],
  ['github.com/acme/shop/actions/runs/500', SHOP],
  ['https://GHE.example:8443/acme/shop/actions/runs/500', { ...SHOP, server: 'https://ghe.example:8443' }],
])('%s names a run', async (word, expected) => {
  expect(await readRunReferences([word])).toEqual([expected]);
});

test.each([
  '0',
  '5e3',
  `${RUN_URL}x`,
  `${RUN_URL}/attempts/0`,
  'https://github.com/acme/shop/pull/2',
  'ftp://a/b/c/actions/runs/1',
])('%s names none', (word) => expect(readRunReferences([word])).rejects.toThrow('is not a run'));

test.each([
  ['-30m', '2024-03-31T11:30:00Z'],
  ['-12h', '2024-03-31T00:00:00Z'],
  ['-1d', '2024-03-30T12:00:00Z'],
  ['-1w', '2024-03-24T12:00:00Z'],
  ['-1mo', '2024-02-29T12:00:00Z'],
  ['-13mo', '2023-02-28T12:00:00Z'],
  ['-3mo', '2023-12-31T12:00:00Z'],
  ['-1mo2w3d', '2024-02-12T12:00:00Z'],
  ['-1mo1m', '2024-02-29T11:59:00Z'],
  ['2024-02-29', '2024-02-29T00:00:00Z'],
  ['2024-03-01T01:00+02:00', '2024-02-29T23:00:00Z'],
])('at noon on 31 March 2024, %s is %s', (given, from) => {
  expect(parsePeriod(given, undefined, new Date('2024-03-31T12:00:00Z'))).toEqual({ from });
});

test.each(['', '-', '1d', '-1y', '-1d1w', '-1.5d', '2025-02-30', '2025-01-01T25:00', 'yesterday'])(
  '%j is no date',
  (given) => {
    expect(() => parsePeriod(undefined, given, new Date())).toThrow('--end-date must be a date like');
  },
);

test('invalid arguments are refused before a token is looked up or a request made', async () => {
  const { fake, gh, cli } = await laptop();
  const cwd = scratch({ file: '', 'event.json': '{}' });
  const both = (args, words, input?) => ['logs', 'replay'].map((command) => [[command, ...args], words, input]);
  for (const [args, words, input] of [
    ...both(['500'], 'The run id 500 needs a repository. Pass --repo'),
    ...both(['--stdin'], 'The run id 500 needs a repository', '500\n'),
    ...both(['--stdin'], '"oops" is not a run', `${RUN_URL}\noops\n`),
    ...both(['--stdin', '500'], '--stdin takes the place of the arguments'),
    ...both([RUN_URL, 'triage'], 'or else only runs'),
    ...both(['https://github.com/acme/shop/pull/2'], 'is not a run'),
    ...both([RUN_URL, '--repo', 'shop'], 'must be OWNER/NAME'),
    ...both([RUN_URL, '--api-url', 'nowhere'], 'API URL must be'),
    [['logs'], 'Listing runs needs a repository'],
    [['logs', '-c', '0'], '--count must be 1 or more'],
    [['logs', '-c', 'ten'], '--count must be 1 or more'],
    [['logs', '--start-date', '-1d', '--end-date', '-1w'], 'Swap them'],
    [['logs', RUN_URL, '-o', 'file/runs'], 'Cannot keep the downloads'],
    [['replay', RUN_URL, '--config', join(cwd, 'absent.yml')], 'Cannot read the policy'],
    [['replay', RUN_URL, `${RUN_URL}1`, '--event', join(cwd, 'event.json')], 'one run at a time'],
  ]) {
    const ended = await cli(args, { cwd, input, env: { GITHUB_TOKEN: undefined, GITHUB_REPOSITORY: undefined } });
    expect([args, ended]).toEqual([args, { code: 2, stdout: '', stderr: expect.stringContaining(words) }]);
  }
  expect([fake.requests, gh.calls()]).toEqual([[], []]);
});

test('--stdin reads a list as people save it', async () => {
  const { addRun, json, env } = await laptop();
  for (const id of [500, 501]) addRun({ id }, [ISSUE]);
  const list = `# to look at\n\n  ${RUN_URL}\n  # 502\n501`;
  const windows = `\ufeff${list.replaceAll('\n', '\r\n')}\r\n`;
  for (const input of [list, windows, Buffer.from(windows, 'utf16le')]) {
    expect((await json(['logs', '--stdin'], { input })).runs).toMatchObject([{ id: 500 }, { id: 501 }]);
    expect((await json(['replay', '--stdin'], { input })).receipts).toMatchObject([{ run: 500 }, { run: 501 }]);
  }
  expect(await runCli(['logs', '--stdin'], { env, input: windows })).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('2 create-issue'),
  });
});

test.each(['logs', 'replay'])('%s warns of empty input, and needs no token for it', async (command) => {
  const { fake, cli, json } = await laptop();
  const call = { input: '# nothing today\n\n', env: { GITHUB_TOKEN: undefined } };
  const stderr = 'warning: Standard input names no run.\n';
  expect(await cli([command, '--stdin'], call)).toEqual({ code: 0, stdout: '', stderr });
  const { runs, receipts } = await json([command, '--stdin'], call);
  expect([runs ?? receipts, fake.requests]).toEqual([[], []]);
});
