import { describe, expect, test } from 'vitest';
import { itemOf } from '../../../src/pipeline/gate/gate.js';
import { expectSameAfterFaults } from '../../support/lost-replies.js';
import { oneType, receipt } from '../../support/one-type.js';

const WHY = { rationale: 'As @stranger found.', confidence: 'high' };
const SENT = { rationale: 'As `@stranger` found.', confidence: 'high' };

describe.each([
  ['add-labels', { labels: ['enhancement'] }, 'label enhancement', (issue) => issue.labels.includes('enhancement')],
  ['close-issue', {}, 'close', (issue) => issue.state === 'closed'],
  ['set-issue-type', { issue_type: 'Bug' }, 'type Bug', (issue) => issue.type === 'Bug'],
  ['assign-to-user', { assignees: ['reviewer'] }, 'assignee reviewer', (issue) => issue.assignees.length === 2],
  ['assign-to-agent', {}, 'assignee copilot-swe-agent[bot]', (issue) => issue.assignees.length === 2],
])('%s', (type, fields, change, isChanged) => {
  test('passes inert reasons on', async () => {
    const { repo, send } = await oneType(type);
    const { status, reason } = await send({}, { ...fields, ...WHY });
    expect([status, reason, isChanged(repo.issue(1))]).toEqual(['applied', undefined, true]);
    expect(repo.issue(1).intents).toEqual({ [change]: SENT });
  });

  test('previews a suggestion, and reports it as one', async () => {
    const { repo, send } = await oneType(type);
    const item = { ...fields, ...WHY, suggest: true };
    expect(JSON.stringify((await send({}, item, { staged: true })).preview.facts)).toMatch(
      /found.*a person must accept/,
    );
    expect(await send({}, item)).toMatchObject({ ...receipt('applied', 'Suggested'), data: { suggested: true } });
    expect([isChanged(repo.issue(1)), repo.issue(1).intents[change].suggest]).toEqual([false, true]);
    await expectSameAfterFaults({ [type]: {} }, [{ type, ...item }]);
  });

  test('issue-intent requires the reasons, or drops them', async () => {
    const { repo, send, call, tool } = await oneType(type);
    expect(tool({}).inputSchema.properties).not.toHaveProperty('rationale');
    expect(tool({ 'issue-intent': true }).inputSchema.required).toEqual(
      expect.arrayContaining(['rationale', 'confidence']),
    );
    await expect(call({ 'issue-intent': true }, fields)).rejects.toThrow('"rationale" is required ("issue-intent")');
    await expect(call({}, { ...fields, rationale: 'x'.repeat(281) })).rejects.toThrow('the limit is 280');
    const { warnings } = await send({ 'issue-intent': false }, { ...fields, ...WHY });
    expect(warnings.join()).toContain('Dropped: "rationale", "confidence"');
    expect([isChanged(repo.issue(1)), repo.issue(1).intents]).toEqual([true, undefined]);
  });
});

test('a label may be a map with its own reasons, and the lists still hold', async () => {
  const { repo, send, call } = await oneType('add-labels');
  const rationale = `As @stranger found. ${'Long. '.repeat(20)}`.trim();
  const labels = [
    'documentation',
    { name: 'ENHANCEMENT', rationale, suggest: true },
    { name: 'secret' },
    { name: ' ' },
  ];
  const options = { allowed: ['documentation', 'enhancement'] };
  expect((await send(options, { labels })).data).toEqual({ suggested: true, labels: ['documentation'] });
  expect(repo.issue(1).labels).toEqual(['bug', 'documentation']);
  expect(repo.issue(1).intents).toEqual({
    'label enhancement': { rationale: rationale.replace('@stranger', '`@stranger`'), suggest: true },
  });
  const clean = itemOf(await call({ 'issue-intent': true }, { labels: [{ name: 'bug', ...WHY }] }));
  expect(itemOf(await call({ 'issue-intent': true }, clean))).toEqual(clean);
});

test('a suggestion takes nobody off, and a login that cannot be assigned is not reported as suggested', async () => {
  const { repo, send } = await oneType('assign-to-user');
  await send({ 'unassign-first': true }, { assignees: ['reviewer'], suggest: true });
  expect(repo.issue(1).assignees).toEqual(['maintainer']);
  expect(await send({}, { assignees: ['stranger'], suggest: true })).toMatchObject(receipt('failed', 'stranger'));
});
