import { expect, test } from 'vitest';
import { expectSameAfterFaults } from '../../support/lost-replies.js';
import { oneType, receipt } from '../../support/one-type.js';

const type = 'link-sub-issue';
const link = { parent_issue_number: 1, sub_issue_number: 4 };

test('links any two issues, once', async () => {
  const { fake, repo, send } = await oneType(type);
  const reversed = { parent_issue_number: '4', sub_issue_number: '#1' };
  expect(await send({}, reversed)).toMatchObject({ status: 'applied', number: 4, data: { sub_issue: 'acme/shop#1' } });
  expect(repo.issue(1).parent).toBe(repo.issue(4).nodeId);
  expect(await send({}, reversed)).toMatchObject(receipt('skipped', 'already'));
  expect(fake.writes).toHaveLength(1);
});

test.each([
  [{ 'parent-required-labels': ['bug'] }, { 'parent-required-labels': ['bug', 'epic'] }, '#1 lacks the label "epic"'],
  [{ 'parent-title-prefix': 'The' }, { 'parent-title-prefix': '[epic]' }, '#1 does not start'],
  [{ 'sub-required-labels': ['TASK'] }, { 'sub-required-labels': ['task', 'bug'] }, '#4 lacks the label "bug"'],
  [{ 'sub-title-prefix': 'Document' }, { 'sub-title-prefix': 'The' }, '#4 does not start'],
  [{ target: 'triggering' }, { target: 4 }, '#1 is not allowed'],
])('%j allows what %j refuses', async (allowing, refusing, words) => {
  const { repo, send } = await oneType(type);
  repo.issue(4).labels = [repo.addLabel('task').name];
  expect(await send(refusing, link)).toMatchObject(receipt('rejected', words));
  expect((await send(allowing, link)).status).toBe('applied');
});

test('refuses an issue as its own parent, and a pull request on either side', async () => {
  const { fake, send, call } = await oneType(type);
  await expect(call({}, { ...link, sub_issue_number: 1 })).rejects.toThrow('two different');
  expect(await send({ target: 1 }, { sub_issue_number: 1 })).toMatchObject(receipt('rejected', 'two different'));
  for (const field of Object.keys(link))
    expect(await send({}, { ...link, [field]: 2 })).toMatchObject(receipt('rejected', 'pull request'));
  expect(fake.writes).toEqual([]);
});

test('never takes an issue from its parent', async () => {
  const { repo, send } = await oneType(type);
  await send({}, link);
  const other = { ...link, parent_issue_number: repo.addIssue().number };
  expect(await send({}, other)).toMatchObject(receipt('failed', 'only have one parent'));
  expect(repo.issue(4).parent).toBe(repo.issue(1).nodeId);
});

const created = [
  { type, parent_issue_number: 'aw_epic', sub_issue_number: '#AW_task' },
  { type: 'create-issue', title: 'Task', body: 'A part.', temporary_id: 'aw_task', repo: 'app' },
  { type: 'create-issue', title: 'Epic', body: 'The whole.', temporary_id: 'aw_epic' },
];
const creating = (options) => ({ 'create-issue': { max: 2, 'allowed-repos': ['app'] }, [type]: options });

test('links issues that later lines create, across the repositories that it may use', async () => {
  const { fake, repo, apply } = await oneType(type);
  const app = fake.addRepo('acme/app');
  const policy = creating({ 'allowed-repos': ['app'] });
  const preview = await apply(policy, created, { staged: true });
  expect(preview.receipts.map(({ status }) => status)).toEqual(['staged', 'staged', 'staged']);
  expect((await apply(creating({}), created)).receipts[0]).toMatchObject(receipt('rejected', 'acme/app'));
  await apply(policy, created);
  expect(repo.issue(6).subIssues).toEqual([app.issue(1).nodeId]);
});

test('creating and linking survive faults', () =>
  expectSameAfterFaults(creating({ 'allowed-repos': ['app'] }), created, async ({ fake }) => {
    fake.addRepo('acme/app');
  }));
