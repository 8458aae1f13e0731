import { expect, it } from 'vitest';
import { textRules } from '../../src/pipeline/gate/text-rules.js';
import { render } from '../support/render.js';
import { policyOf, scenario } from '../support/scenario.js';

async function open(body: string, options = {}, settings = {}) {
  const { repo, apply } = await scenario();
  const policy = { ...settings, footer: false, 'create-pull-request': { 'allow-empty': true, ...options } };
  const { receipts } = await apply(policy, [{ type: 'create-pull-request', title: 'Round once', body }]);
  const sent = repo.pulls.at(-1)?.body ?? '';
  return { text: sent.split('\n\n<!--')[0], closings: render(sent).closings, warnings: receipts[0]?.warnings };
}

it.each([{}, { 'max-closing-keywords': 1 }])("keeps the agent's phrase for the issue under %j", async (settings) => {
  const text = 'Rounds once. Closes #1.';
  expect(await open(text, {}, settings)).toEqual({ text, closings: ['Closes #1'], warnings: undefined });
});

it('disarms and reports the phrases for other issues', async () => {
  const { text, warnings } = await open('Fixes #12. Fixes #1');
  expect(text).toBe('`Fixes` #12. Fixes #1');
  expect(warnings?.join()).toContain('closing keyword Fixes made inert');
});

it.each(['No phrase.', '```\n`Fixes` #1\n```', '`Fixes #1`'])('adds its own line to %j', async (body) => {
  expect((await open(body)).text).toBe(`${body}\n\nFixes #1`);
});

it('closes nothing without auto-close-issue', async () => {
  expect(await open('Fixes #1', { 'auto-close-issue': false })).toMatchObject({ text: '`Fixes` #1', closings: [] });
});

it.each(['max-closing-keywords', 'max-bot-mentions'])('reads the limit from %s', (key) => {
  expect(textRules(policyOf({ 'add-comment': {}, [key]: 2 }).settings, {}).maxClosingKeywords).toBe(2);
});

it('warns where the two keys disagree', () => {
  const { warnings } = policyOf({ 'add-comment': {}, 'max-closing-keywords': 1, 'max-bot-mentions': 2 });
  expect(JSON.stringify(warnings)).toContain('max-bot-mentions');
});
