import { expect, test } from 'vitest';
import { handedOver } from '../../../src/pipeline/apply/step-outputs.js';
import { toolsOf } from '../../../src/pipeline/collector/tools.js';
import { receipt } from '../../support/one-type.js';
import { policyOf, RUN, scenario } from '../../support/scenario.js';

const inputs = {
  message: { required: true },
  urgent: { type: 'boolean', default: false },
  delay: { type: 'number', default: 0 },
  team: { type: 'choice', options: ['Core', 'Docs'] },
};
const policy = (job = {}) => ({ jobs: { 'notify-team': { inputs, ...job } } });
const item = (fields = {}) => ({ type: 'notify_team', message: 'Done.', ...fields });
const defaults = { urgent: false, delay: 0 };

test('the tool has the typed inputs', () => {
  const tool = toolsOf(policyOf(policy()), RUN).find(({ definition }) => definition.name === 'notify_team');
  expect(tool.definition.inputSchema).toMatchObject({
    properties: {
      message: { type: 'string' },
      urgent: { type: 'boolean', default: false },
      delay: { type: 'number', default: 0 },
      team: { enum: ['Core', 'Docs'] },
    },
    required: ['message'],
  });
});

test('items are typed, given their defaults and handed over, with no request', async () => {
  const { fake, apply } = await scenario();
  const items = [item(), item({ urgent: 'true', delay: '1.5', team: 'docs', extra: 1 }), item({ delay: 3 })];
  const { ok, receipts } = await apply(policy({ max: 2 }), items);
  expect([ok, ...receipts.map(({ status }) => status)]).toEqual([true, 'skipped', 'skipped', 'rejected']);
  expect(handedOver(receipts)).toEqual([item(defaults), item({ urgent: true, delay: 1.5, team: 'Docs' })]);
  expect(fake.requests).toEqual([]);
});

test.each([
  [{ message: undefined }, '"message" is required'],
  [{ urgent: 'very' }, 'true or false'],
  [{ delay: 'soon' }, 'must be a number'],
  [{ team: 'Sales' }, '"Core" or "Docs"'],
])('%j is refused, and not handed over', async (fields, words) => {
  const { apply } = await scenario();
  const { receipts } = await apply(policy(), [item(fields)]);
  expect(receipts).toMatchObject([receipt('rejected', words)]);
  expect(handedOver(receipts)).toEqual([]);
});

test('JSON in a string is cleaned and stays JSON, also where the agent sends the object itself', async () => {
  const { apply } = await scenario();
  const pages = { 'Home.md': '# Hi @all\n\n```html\n<script>"x"</script>\n```' };
  for (const message of [JSON.stringify(pages), pages]) {
    const [handed] = handedOver((await apply(policy(), [item({ message })])).receipts);
    expect(JSON.parse(handed.message)).toEqual({ 'Home.md': pages['Home.md'].replace('@all', '`@all`') });
  }
});

test('a temporary id in an input is resolved', async () => {
  const { apply } = await scenario();
  const { receipts } = await apply({ ...policy(), 'create-issue': {} }, [
    item({ message: 'See #aw_bug.' }),
    { type: 'create-issue', title: 'A bug', body: 'It breaks.', temporary_id: 'aw_bug' },
  ]);
  expect(handedOver(receipts)).toEqual([item({ ...defaults, message: 'See #6.' })]);
});

test('inputs named like the fields of other types are only data', async () => {
  const { apply } = await scenario();
  const fields = { repo: 'other/place', title: 'T', body: 'B', labels: 'x', 'dry-run': 'yes' };
  const job = { inputs: Object.fromEntries(Object.keys(fields).map((name) => [name, null])) };
  const { receipts } = await apply(policy(job), [{ type: 'notify-team', ...fields }]);
  expect(handedOver(receipts)).toEqual([{ type: 'notify_team', ...fields }]);
});

test.each([
  [{ team: { type: 'choice' } }, 'needs "options"'],
  [{ team: { type: 'choice', options: ['a'], default: 'b' } }, 'team.default" must be "a"'],
  [{ team: { options: ['a'], default: 'b' } }, 'team.default" must be "a"'],
  [{ team: { type: 'number', options: [1] } }, 'only a choice takes'],
  [{ team: { type: 'list' } }, 'must be "string"'],
  [{ type: {} }, 'cannot be named "type"'],
])('the inputs %j are an error in the policy', (wrong, words) => {
  expect(() => policyOf(policy({ inputs: wrong }))).toThrow(words);
});
