import { describe, expect, test } from 'vitest';
import { oneType, receipt } from '../../support/one-type.js';

const HIGH = { field_name: 'Priority', value: 'High' };

describe('set-issue-field', () => {
  test.each([
    ['priority', 'high', { Priority: 'High' }],
    ['Areas', 'docs, Cart', { Areas: ['Cart', 'Docs'] }],
    ['Effort', 2.5, { Effort: 2.5 }],
    ['Target date', '2028-02-29', { 'Target date': '2028-02-29' }],
    ['Customer', 'Ask @octocat', { Customer: 'Ask `@octocat`' }],
  ])('sets %s, once', async (name, value, fields) => {
    const { fake, repo, send } = await oneType('set-issue-field');
    for (const status of ['applied', 'skipped'])
      expect((await send({}, { field_name: name, value })).status).toBe(status);
    expect([repo.issue(1).fields, fake.writes.length]).toEqual([fields, 1]);
  });

  test.each([
    [{}, { value: 'Urgent' }, 'failed', 'takes "High" or "Low"'],
    [{}, { field_name: 'Effort', value: 'much' }, 'failed', 'takes a number'],
    [{}, { field_name: 'Target date', value: '2027-02-29' }, 'failed', 'takes a date'],
    [{}, { field_name: 'Size' }, 'failed', 'Its fields are: Priority, Areas'],
    [{}, { field_name: 'State' }, 'rejected', 'not a custom field'],
    [{}, { field_name: '' }, 'rejected', '"field_name" is required'],
    [{}, { field_node_id: 'IF_Effort' }, 'rejected', 'is the field "Effort"'],
    [{ 'allowed-fields': ['Effort'] }, {}, 'rejected', 'not allowed'],
    [{ 'allowed-fields': ['Effort'] }, { field_name: '', field_node_id: 'IF_Priority' }, 'rejected', 'not allowed'],
    [{ 'issue-intent': true }, {}, 'rejected', '"rationale"'],
  ])('%j with %j writes nothing', async (options, fields, status, words) => {
    const { fake, send } = await oneType('set-issue-field');
    expect(await send(options, { ...HIGH, ...fields })).toMatchObject(receipt(status, words));
    expect(fake.writes).toEqual([]);
  });

  test('is skipped in a repository with no fields', async () => {
    const { repo, send } = await oneType('set-issue-field');
    repo.issueFields = [];
    expect(await send({}, HIGH)).toMatchObject(receipt('skipped', 'has no issue fields'));
  });

  test('passes on the reasons, and reports a suggestion as one', async () => {
    const { fake, repo, send } = await oneType('set-issue-field');
    const intent = { rationale: 'Customers pay too little.', confidence: 'HIGH', suggest: true };
    expect(await send({ 'issue-intent': true }, { ...HIGH, ...intent })).toMatchObject(receipt('applied', 'Suggested'));
    expect([fake.writes[0].body.variables.input.issueFields, repo.issue(1).fields]).toMatchObject([
      [intent],
      undefined,
    ]);
  });
});

describe('create-issue', () => {
  const fields = [
    { name: 'priority', value: 'High' },
    { name: 'Effort', value: 3 },
  ];
  const ISSUE = { title: 'Round once', body: 'Each line is rounded.', fields };

  test('sets the fields, and a re-run keeps what a person has set since', async () => {
    const { fake, repo, send } = await oneType('create-issue');
    fake.inject({ at: ({ write, path }) => write && path === '/graphql', fault: 'error-before' });
    await send({ 'allowed-fields': ['*'] }, ISSUE);
    expect(repo.issue(6).fields).toEqual({ Priority: 'High', Effort: 3 });
    repo.issue(6).fields.Priority = 'Low';
    await send({ 'allowed-fields': ['*'] }, ISSUE, { run: { attempt: 2 } });
    expect(repo.issue(6).fields.Priority).toBe('Low');
  });

  test.each([
    [{}, fields, undefined, '"fields" was dropped'],
    [{ 'allowed-fields': ['Effort'] }, fields, { Effort: 3 }, '"priority" is not allowed'],
    [{ 'allowed-fields': ['*'] }, [{ name: 'Priority', value: 'Soon' }, fields[1]], { Effort: 3 }, 'It was not set'],
  ])('under %j, opens the issue and warns of a field that it cannot set', async (options, given, set, words) => {
    const { repo, send } = await oneType('create-issue');
    expect((await send(options, { ...ISSUE, fields: given })).warnings.join(' ')).toContain(words);
    expect(repo.issue(6).fields).toEqual(set);
  });

  test('offers and takes "fields" only under "allowed-fields"', async () => {
    const { call, tool } = await oneType('create-issue');
    await expect(call({}, ISSUE)).rejects.toThrow('leave "fields" out');
    expect(tool({}).inputSchema.properties).not.toHaveProperty('fields');
    expect(tool({ 'allowed-fields': ['Effort'] }).description).toContain('Fields: Effort.');
  });
});
