import fc from 'fast-check';
import { expect, it } from 'vitest';
import { REGISTRY } from '../../../src/outputs/registry.js';
import { tangled } from '../../lib/sanitize/generated-texts.js';
import { examplePolicy, exampleRecording } from '../../support/examples.js';
import { forbiddenIn } from '../../support/inert.js';
import { policyOf, RUN, scenario } from '../../support/scenario.js';

/** Each is inert by itself, and live once an id is replaced or something is put before or after it. */
const SEAMS = [
  '#aw_note`x @octocat ![](https://evil.example/p.png) Fixes #4 `',
  'ping @#aw_bug and @#aw_note',
  '#4 totals',
  'octocat fixes',
  '`@octocat` [x]#aw_note ![d] <b',
];
const PREFIX = { 'title-prefix': 'fix: ' };
const PIECES = [
  '#aw_note',
  '#aw_bug',
  '#aw_note`',
  '@',
  '`',
  ' ',
  '\n',
  '\\',
  '[',
  '](',
  ')',
  '<',
  '>',
  'fixes ',
  '#4',
];
const aroundIds = fc
  .array(fc.oneof(fc.constantFrom(...PIECES), fc.constantFrom('`@octocat`', '.evil.example')), { minLength: 2 })
  .map((parts) => parts.join(''));
const texts = fc.oneof(
  aroundIds,
  fc.tuple(aroundIds, tangled, aroundIds).map((parts) => parts.join('')),
);

/** A milestone's title is only looked up, and `noop` sends nothing. */
const NOT_SENT = ['assign-milestone', 'noop'];

const textFields = (type: (typeof REGISTRY)[number]) =>
  Object.keys(type.fields).filter((name) => ['markdown', 'title', 'commit'].includes(type.fields[name]?.text ?? ''));

// `scenario` renders every title and body that is sent. Its findings are taken here to name the input.
it.each(
  REGISTRY.filter((type) => textFields(type).length > 0 && !NOT_SENT.includes(type.name)).map(
    (type) => [type.name, type] as const,
  ),
)('%s sends nothing live, whatever is added to its texts', async (name, type) => {
  const { fake, repo, apply } = await scenario();
  const example = await exampleRecording([type], repo);
  const [entry] = example.entries;
  const item = entry && 'value' in entry ? entry.value : {};
  const own = { ...examplePolicy([type])[name], ...('title-prefix' in type.options && !type.target && PREFIX) };
  const policy = {
    messages: { 'body-header': 'This fixes' },
    [name]: own,
    'create-issue': { ...(name === 'create-issue' && own), max: 2, 'allowed-repos': ['acme/core'] },
    'add-comment': { ...(name === 'add-comment' && own), max: 2, target: '*' },
  };
  fake.addRepo('acme/core');
  const inputs = [...SEAMS, ...fc.sample(texts, { seed: REGISTRY.indexOf(type), numRuns: type.capture ? 1 : 5 })];
  const statuses = [];
  for (const [index, text] of inputs.entries()) {
    const fields = textFields(type).filter((field) => field in item || field === 'body');
    const entries = [
      { type: 'create-issue', repo: 'acme/core', title: 'Bug', body: 'A bug.', temporary_id: 'aw_bug' },
      { type: 'add-comment', item_number: 1, body: 'A note.', temporary_id: 'aw_note' },
      { ...item, ...Object.fromEntries(fields.map((field) => [field, text])) },
    ].map((value, at) => ({ line: at + 1, value, repairs: [] }));
    const { receipts } = await apply(policy, { ...example, entries }, { run: { id: String(600 + index) } });
    statuses.push(receipts[2]?.status);
    expect(fake.violations.splice(0), JSON.stringify(text)).toEqual([]);
  }
  expect(statuses).toContain('applied');
});

it('finds a live mention, image and closing keyword in what was sent', async () => {
  const { fake, repo } = await scenario();
  await fetch(`${fake.url}/repos/acme/shop/issues`, {
    method: 'POST',
    headers: { authorization: `token ${fake.token()}`, 'content-type': 'application/json' },
    body: JSON.stringify({ title: 'fix: #4', body: '@octocat `@hubot` ![](https://evil.example/p.png)' }),
  });
  const found = forbiddenIn(fake.writes, { policy: policyOf({ 'create-issue': {} }), run: RUN, repo, before: [] });
  expect(found.map((one) => /: (.*?) is live/.exec(one)?.[1])).toEqual([
    'fix: #4',
    '@octocat',
    'https://evil.example/p.png',
  ]);
});
