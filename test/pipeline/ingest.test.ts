import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { openRecording, recordingOf } from '../../src/lib/recording/open.js';
import { describeEvent } from '../../src/lib/run-context/event.js';
import { ingest } from '../../src/pipeline/ingest.js';
import { policyOf, RUN } from '../support/scenario.js';
import { jsonl, scratch } from '../support/scratch.js';

const ANY = { 'add-comment': { target: '*', max: 2 }, 'create-issue': { max: 2 } };
const comment = (body, more = {}) => ({ type: 'add-comment', item_number: 12, body, ...more });
const run = (items, policy = ANY, settings = {}) =>
  ingest(recordingOf(items), policyOf(policy), { run: RUN, ...settings });

describe('a small mistake gives the clean item, and a warning', () => {
  test.each([
    [{ type: 'Add_Comment', item_number: 12, body: 'x' }],
    [{ type: 'add-comment', item_number: '12', body: 'x' }],
    [{ type: 'add-comment', item_number: '#12', body: 'x' }],
    [{ type: 'add_comment', issue_number: 12, body: 'x' }],
    [{ type: 'add-comment', 'pr-number': 12, body: 'x' }],
    [{ type: 'add-comment', item_number: 12, body: 'x', temporary_id: null }],
    [{ type: 'add-comment', item_number: 12, body: 'x', mood: 'fine' }],
  ])('%j', async (item) => {
    const { result } = await run([item]);
    expect(result).toEqual({ items: [comment('x')], errors: [], warnings: [expect.stringMatching(/^Line 1: /)] });
  });
});

test.each([
  [{ body: 'x' }, 'has no "type"'],
  [{ type: 'close-issue' }, 'does not enable the type "close-issue"'],
  [{ type: 'upload_artifact' }, 'not supported'],
  [comment(' <!-- only this --> '), '"body" is required'],
  [comment({ text: 'x' }), '"body" must be text'],
  [comment('x', { item_number: 1.5 }), 'must be a number'],
  [comment('x', { issue_number: 13 }), 'give only one'],
  [comment('x', { item_number: undefined }), '"item_number" is required'],
  [comment('x', { repo: 'acme/vault' }), 'acme/vault is not allowed'],
])('%j is an error that costs no other line', async (item, words) => {
  const { result, failed } = await run([item, comment('good')]);
  expect(result).toMatchObject({ items: [comment('good')], errors: [expect.stringContaining(words)] });
  expect(result.errors[0]).toMatch(/^Line 1: /);
  expect(failed).toBe(false);
  expect((await run([item])).failed).toBe(true);
  expect((await run([item, comment('good')], ANY, { strict: true })).failed).toBe(true);
});

test('over max the first items are kept; a duplicate or a withdrawn item uses no slot', async () => {
  const items = [comment('a'), comment('a'), comment('b'), { type: 'withdraw', item: 3 }, comment('c'), comment('d')];
  const { result } = await run(items);
  expect(result.items).toEqual([comment('a'), comment('c')]);
  expect(result.errors).toEqual([expect.stringMatching(/^Line 6: The limit of 2/)]);
  expect(result.warnings[0]).toMatch(/^Line 2: A duplicate of line 1/);
});

test('an unmet min fails, also with no output at all', async () => {
  expect(await run([], { 'add-comment': { min: 1 } })).toMatchObject({
    failed: true,
    result: { errors: [expect.stringContaining('at least 1')] },
  });
  expect((await run([])).failed).toBe(false);
});

test('at ingest, a text that is too long is truncated with a note, and a bad label is dropped', async () => {
  const item = {
    type: 'create-issue',
    title: '😀'.repeat(200),
    body: `\`\`\`\n${'x'.repeat(70_000)}`,
    labels: ['y'.repeat(51), 'bug'],
  };
  const { result } = await run([item], { 'create-issue': { 'title-prefix': '[bot] ' } });
  const [{ title, body, labels }] = result.items;
  expect([title.length <= 250, title.isWellFormed(), body.length <= 65_000, labels]).toEqual([
    true,
    true,
    true,
    ['bug'],
  ]);
  expect(result.warnings).toHaveLength(3);
  expect((await run(result.items, { 'create-issue': { 'title-prefix': '[bot] ' } })).result).toEqual({
    items: result.items,
    errors: [],
    warnings: [],
  });
});

describe('the target', () => {
  const outcome = async (options, item, event = RUN.event) => {
    const { result } = await run(
      [{ type: 'add-comment', body: 'x', ...item }],
      { 'add-comment': options },
      { run: { ...RUN, event } },
    );
    return result.errors[0] ?? 'accepted';
  };
  test.each([
    [{}, {}, 'accepted'],
    [{}, { item_number: 1 }, 'accepted'],
    [{}, { item_number: 2 }, '#2 is not allowed'],
    [{}, { item_number: 'aw_new1' }, 'accepted'],
    [{ target: 7 }, { item_number: 1 }, '#1 is not allowed'],
    [{ 'target-repo': 'acme/app' }, {}, 'not where the run was triggered'],
    [{ target: '*', 'target-repo': 'acme/app' }, { item_number: 5, repo: 'acme/shop' }, 'acme/shop is not allowed'],
    [{ target: '*', 'allowed-repos': ['acme/web-*'] }, { item_number: 5, repo: 'web-eu' }, 'accepted'],
  ])('%j with %j: %s', async (options, item, words) => {
    expect(await outcome(options, item)).toContain(words);
  });

  test('is never guessed', async () => {
    expect(await outcome({}, {}, describeEvent('schedule', {}))).toContain('this schedule event has none');
  });
});

test("JSON in a custom job's input is cleaned, and stays JSON", async () => {
  const files = JSON.stringify({ 'Home.md': 'Use List<T>, @someone.\n\n```js\n@decorator\n```' }, null, 1);
  const { result } = await run([{ type: 'push_wiki', files }], { jobs: { 'push-wiki': { inputs: { files: null } } } });
  expect(JSON.parse(result.items[0].files)['Home.md']).toMatch(/`@someone`.*```js\n@decorator\n```$/s);
});

describe('the clean recording', () => {
  test('keeps line numbers and errors, and holds no secret', async () => {
    const secret = 'correct-horse-battery';
    const raw = scratch({
      'outputs.jsonl': `\n{"type":"add-comment","body":"${secret}\n${jsonl(comment(`It is ${secret}`), { type: secret, [secret]: secret })}`,
    });
    const out = scratch();
    const { result } = await ingest(await openRecording(raw), policyOf(ANY), { run: RUN, out, secrets: [secret] });
    const again = await ingest(await openRecording(out), policyOf(ANY), { run: RUN });
    expect(again.result).toEqual(result);
    expect(result.errors.map((error) => error.slice(0, 7))).toEqual(['Line 2:', 'Line 4:']);
    for (const name of readdirSync(out)) expect(readFileSync(join(out, name), 'utf8')).not.toContain(secret);
  });

  test('loses a secret in a rejected line, though the first ingest did not know it', async () => {
    const secret = 'correct-horse-battery';
    const [first, second] = [scratch(), scratch()];
    await run([{ type: secret, body: secret }], ANY, { out: first });
    const settings = { run: RUN, out: second, secrets: [secret] };
    const { result } = await ingest(await openRecording(first), policyOf(ANY), settings);
    expect(result.errors).toEqual([expect.stringMatching(/^Line 1: /)]);
    expect(JSON.stringify(result) + readFileSync(join(second, 'manifest.json'), 'utf8')).not.toContain(secret);
  });

  test('never overwrites the raw one', async () => {
    const raw = scratch({ 'outputs.jsonl': 'not json\n' });
    await expect(ingest(await openRecording(raw), policyOf(ANY), { run: RUN, out: raw })).rejects.toThrow(
      'would be overwritten',
    );
  });

  test('of a newer format says so', async () => {
    await expect(
      openRecording(scratch({ 'outputs.jsonl': '', 'manifest.json': '{"version":2,"lines":[]}' })),
    ).rejects.toThrow('Upgrade');
  });
});

test('items behind a link are not read', async () => {
  const dir = scratch({ 'elsewhere.txt': 'private' });
  symlinkSync(join(dir, 'elsewhere.txt'), join(dir, 'outputs.jsonl'));
  await expect(openRecording(dir)).rejects.toThrow('plain file');
});

test('a long string that gh-aw moved to a file is put back', async () => {
  const name = `${'a'.repeat(64)}.json`;
  const dir = scratch({
    [name]: 'The whole text.',
    'outputs.jsonl': jsonl(comment(`[Content too large, saved to file: ${name}]`)),
  });
  expect((await openRecording(dir)).entries[0].value.body).toBe('The whole text.');
});
