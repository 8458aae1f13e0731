import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { reference } from '../../../scripts/generate/reference.js';
import { openRecording } from '../../../src/lib/recording/open.js';
import { REGISTRY } from '../../../src/outputs/registry.js';
import { Gate } from '../../../src/pipeline/gate/gate.js';
import { ingest } from '../../../src/pipeline/ingest.js';
import { examplePolicy } from '../../support/examples.js';
import { policyOf, RUN, scenario } from '../../support/scenario.js';
import { jsonl, scratch } from '../../support/scratch.js';

const SEED = 20;
const nested = (depth) => '['.repeat(depth) + ']'.repeat(depth);

/** As JSON text, since some are too deep for `JSON.stringify`. */
const AWKWARD = [
  '{"toString":0}',
  '[{"toString":0,"valueOf":0}]',
  '{"__proto__":{"length":1}}',
  '[null]',
  'null',
  '1e999',
  '-1',
  'true',
  '"constructor"',
  '"\\ud800\\u0000"',
  nested(5000),
  JSON.stringify(nested(5000)),
  JSON.stringify(`{"a":${nested(5000)}}`),
];
const anyJson = fc.oneof(fc.constantFrom(...AWKWARD), fc.json({ maxDepth: 3 }));

const HOLE = 'the odd value';
const fill = (template, json) => JSON.stringify(template).replace(`"${HOLE}"`, () => json);
const comment = (body) => ({ type: 'add-comment', item_number: 1, body });
const open = (text) => openRecording(scratch({ 'outputs.jsonl': text }));

const SUBJECTS = [
  ...REGISTRY.map((type) => [type.name, type.example.item, Object.keys(type.fields), examplePolicy([type])]),
  ['withdraw', {}, ['item'], {}],
  ['unknown', {}, ['item_number'], {}],
  ['notify', {}, ['text', 'count'], { jobs: { notify: { inputs: { text: null, count: { type: 'number' } } } } }],
];

describe.each(SUBJECTS)('%s', (type, example, fields, options) => {
  test('any value in any field gets a receipt, and leaves the other lines as they would be', async () => {
    const { fake, apply } = await scenario();
    const names = [...fields, 'type', 'other', '__proto__'];
    const values = [...AWKWARD, ...fc.sample(fc.json({ maxDepth: 3 }), { seed: SEED, numRuns: 5 })];
    const odd = names.flatMap((name) => values.map((json) => fill({ type, ...example, [name]: HOLE }, json)));
    // The good lines come last, where no `withdraw` can name them.
    const recording = await open(`\n${odd.join('\n')}\n${jsonl(comment('Good.'), { type: 'noop', message: 'Done.' })}`);
    const policy = { ...options, 'add-comment': { target: '*', max: -1 }, noop: { max: -1 } };
    if (type in options) policy[type] = { ...options[type], max: -1 };
    const settings = { staged: true, connection: { apiUrl: fake.url } };

    const { receipts } = await apply(policy, recording, settings);
    const alone = await apply(policy, { ...recording, entries: recording.entries.slice(-2) }, settings);
    expect(receipts.map(({ line }) => line)).toEqual(Array.from({ length: odd.length + 2 }, (_, index) => index + 2));
    expect(receipts.slice(-2)).toEqual(alone.receipts);
    // Each is refused by a rule, in words for the agent, and none by an exception that was caught.
    const crash = /Cannot (convert|read prop)|call stack|is not (a function|iterable)|malformed/;
    expect(receipts.filter(({ status, reason = '' }) => status === 'failed' || crash.test(reason))).toEqual([]);

    const out = scratch();
    const { result } = await ingest(recording, policyOf(policy), { run: RUN, out });
    expect(result.items).toContainEqual(comment('Good.'));
    const clean = await openRecording(out);
    expect(clean.entries.length + clean.dismissed.length).toBe(receipts.length);
  });
});

test('any value anywhere in the manifest leaves the writes as they would be', async () => {
  const { fake, apply } = await scenario();
  const policy = { 'add-comment': {}, 'close-issue': {} };
  const items = [
    comment('Thanks, @octocat.'),
    { type: 'close-issue', issue_number: 4 },
    { type: 'close-issue', issue_number: 'aw_old' },
  ];
  const dir = scratch({ 'outputs.jsonl': jsonl(...items) });
  const manifest = {
    version: 1,
    lines: [1, 2, 3],
    dismissed: [
      {
        line: 4,
        type: 'x',
        status: 'rejected',
        reason: 'No.',
        item: { item_number: 1 },
        temporaryId: 'aw_old',
        repeats: 1,
      },
    ],
    warnings: [{ line: 1, text: 'Repaired.' }],
    event: { name: 'issues', target: { kind: 'issue', number: 4 }, people: ['octocat'] },
  };
  const withHoles = (value) => [
    HOLE,
    ...Object.entries(typeof value === 'object' ? value : {}).flatMap(([key, part]) =>
      withHoles(part).map((changed) => Object.assign(structuredClone(value), { [key]: changed })),
    ),
  ];
  // A higher version is refused as a whole, since its items may mean something else.
  const templates = withHoles(manifest).filter(({ version }) => version !== HOLE);
  const outcome = async () => {
    const { receipts } = await apply(policy, await openRecording(dir), {
      staged: true,
      connection: { apiUrl: fake.url },
    });
    expect(receipts.length).toBeGreaterThanOrEqual(items.length);
    expect(receipts.filter(({ line, status }) => !Number.isInteger(line) || line < 0 || status === 'failed')).toEqual(
      [],
    );
    return receipts.filter(({ status }) => status === 'staged').map(({ preview }) => preview);
  };
  const expected = await outcome();
  expect(expected).toHaveLength(1);
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...templates), anyJson, async (template, json) => {
      writeFileSync(join(dir, 'manifest.json'), fill(template, json));
      expect(await outcome()).toEqual(expected);
    }),
    {
      seed: SEED,
      numRuns: 400,
      examples: templates.flatMap((one) => [
        [one, AWKWARD[0]],
        [one, nested(20_000)],
      ]),
    },
  );
});

const manual = reference().types;

test.each(REGISTRY.map((type) => [type.name, type]))('%s takes only what the reference lists', async (name, type) => {
  const section = manual.split(/^## /m).find((part) => part.startsWith(`${name}\n`));
  const listed = section.split('| Option |')[0];
  const spellings = (one) => Object.entries(one.fields).flatMap(([field, { aliases = [] }]) => [field, ...aliases]);
  expect(spellings(type).filter((field) => !listed.includes(`\`${field}\``))).toEqual([]);

  const gate = new Gate(policyOf(examplePolicy([type])), { run: RUN });
  const fold = (field) => field.toLowerCase().replace(/[-_]/g, '');
  const own = new Set(spellings(type).map(fold));
  for (const field of new Set(REGISTRY.flatMap(spellings).filter((one) => !own.has(fold(one)) && one !== 'type'))) {
    await expect(gate.validate({ type: name, ...type.example.item, [field]: 'x' }, true)).rejects.toThrow(
      'Unknown field',
    );
  }
});
