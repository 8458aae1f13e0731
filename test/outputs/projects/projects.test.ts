import { describe, expect, test } from 'vitest';
import { oneType, receipt } from '../../support/one-type.js';
import { policyOf, scenario } from '../../support/scenario.js';

const project = 'https://github.com/orgs/acme/projects/1';
const update = (fields) => ({ type: 'update-project', ...fields });

describe.each([
  ['update-project', { content_number: 1 }],
  ['create-project-status-update', { body: 'On time.' }],
])('%s', (type, item) => {
  test.each([
    [{ project }, 'https://github.com/orgs/acme/projects/2', 'is not allowed ("project")'],
    [{ project }, 'https://github.com/users/rival/projects/1', 'is not allowed ("project")'],
    [{}, project, 'names no "project"'],
  ])('under %j refuses %s', async (options, named, words) => {
    const { fake, call, send } = await oneType(type);
    await expect(call(options, { ...item, project: named })).rejects.toThrow(words);
    expect(await send(options, { ...item, project: named })).toMatchObject(receipt('rejected', words));
    expect(fake.requests).toEqual([]);
  });

  test("takes another spelling of the policy's project, and warns of a policy with none", async () => {
    const { send } = await oneType(type);
    const named = 'https://github.com/orgs/Acme/projects/1/views/2';
    expect(await send({ project }, { ...item, project: named })).toMatchObject({ status: 'applied', url: project });
    expect(policyOf({ [type]: {} }).warnings).toEqual([expect.stringContaining('with no "project"')]);
  });
});

describe('update-project', () => {
  const field_definitions = [
    { name: 'Size', data_type: 'SINGLE_SELECT', options: ['S', 'L'] },
    { name: 'Story points', data_type: 'NUMBER' },
    { name: 'Due', data_type: 'DATE' },
    { name: 'Note', data_type: 'TEXT' },
  ];
  const fields = { size: 'l', story_points: 3, Due: '2027-01-05', Note: 'Ask @octocat', Sprint: 'Sprint 2' };
  const view = { name: 'Board', layout: 'board', filter: 'is:open', visible_fields: [501] };
  const ALL = [
    update({ operation: 'create_fields', field_definitions }),
    update({ operation: 'create_view', view }),
    update({ content_type: 'draft_issue', draft_title: 'Gift cards', draft_body: 'Later.', temporary_id: 'aw_gift' }),
    update({ draft_issue_id: 'aw_gift', fields }),
    update({ draft_title: 'Gift cards', fields: { Status: 'Done' } }),
  ];
  const policy = { 'update-project': { project, views: [{ name: 'Plan', layout: 'roadmap' }] } };

  async function withSprints() {
    const world = await scenario();
    const sprint = { id: 502, nodeId: 'PVTIF_502', name: 'Sprint', dataType: 'ITERATION', options: ['Sprint 2'] };
    world.repo.projects[0].fields.push(sprint);
    return world;
  }

  test('creates fields, views and one draft, and sets each kind of value', async () => {
    const { fake, repo, apply } = await withSprints();
    const { receipts } = await apply(policy, ALL);
    expect(receipts.map(({ status }) => status)).toEqual(ALL.map(() => 'applied'));
    const values = {
      Size: 'L',
      'Story points': 3,
      Due: '2027-01-05',
      Note: 'Ask `@octocat`',
      Sprint: 'Sprint 2',
      Status: 'Done',
    };
    expect(repo.projects[0]).toMatchObject({
      items: [{ draft: { title: 'Gift cards', body: expect.stringMatching(/^Later\./) }, values }],
      views: [
        { name: 'Plan' },
        { name: 'Board', layout: 'BOARD_LAYOUT', filter: 'is:open', configuration: { visibleFieldIds: ['PVTF_501'] } },
      ],
    });
    const writes = fake.writes.length;
    await apply(policy, ALL, { run: { attempt: 2 } });
    expect(fake.writes).toHaveLength(writes);
  });

  test.each(['error-before', 'error-after'])('ends the same after %s at any write', async (fault) => {
    const clean = await withSprints();
    await clean.apply(policy, ALL);
    for (const [index, { write }] of clean.fake.requests.entries()) {
      if (!write) continue;
      const { fake, apply } = await withSprints();
      fake.inject({ at: index + 1, fault });
      const { receipts } = await apply(policy, ALL);
      expect([fake.snapshot(), receipts.map(({ status }) => status)]).toEqual([
        clean.fake.snapshot(),
        ALL.map(() => 'applied'),
      ]);
    }
  });

  test('a value that does not fit is a warning, and fails the item if none fits', async () => {
    const { repo, send } = await oneType('update-project');
    const none = await send({ project }, { content_number: 1, fields: { Status: 'Soon' } });
    expect([none, repo.projects[0].items]).toMatchObject([receipt('failed', '"Todo", "In progress" or "Done"'), []]);
    const some = await send({ project }, { content_number: 1, fields: { Status: 'Done', Size: 'L' } });
    expect(some).toMatchObject({ status: 'applied', warnings: [expect.stringContaining('no field "Size"')] });
  });

  test('a preview takes a value for a field that the run is to create', async () => {
    const { fake, apply } = await scenario();
    const { receipts } = await apply(policy, [ALL[0], update({ content_number: 1, fields: { Size: 'L' } })], {
      staged: true,
    });
    expect([receipts.map(({ status }) => status), fake.writes]).toEqual([['staged', 'staged'], []]);
  });

  test("a person's draft keeps its text", async () => {
    const { repo, send } = await oneType('update-project');
    repo.projects[0].items.push({ id: 9, nodeId: 'PVTI_9', draft: { title: 'Gift cards', body: 'Mine.' }, values: {} });
    const { warnings } = await send({ project }, { draft_title: 'Gift cards', draft_body: 'Later.' });
    expect([warnings, repo.projects[0].items]).toMatchObject([
      [expect.stringContaining('keeps its own text')],
      [{ draft: { body: 'Mine.' } }],
    ]);
  });

  test.each([
    [{}, 'Name the item'],
    [{ content_number: 1, draft_title: 'Gift cards' }, 'not both'],
    [{ content_number: 1, target_repo: 'acme/vault' }, 'acme/vault is not allowed'],
    [{ field_definitions: [{ name: 'Size', data_type: 'SINGLE_SELECT' }] }, 'must have "options"'],
    [{ content_number: 1, fields: { [`ghp_${'a1B2'.repeat(9)}`]: 'x' } }, 'holds a secret'],
  ])('case %# is refused at the call', async (item, words) => {
    await expect((await oneType('update-project')).call({ project }, item)).rejects.toThrow(words);
  });
});

describe('create-project', () => {
  const policy = {
    'create-issue': {},
    'create-project': {},
    'update-project': {},
    'create-project-status-update': {},
    'add-comment': { target: '*' },
  };
  const items = [
    { type: 'add-comment', item_number: 1, body: 'Planned in #aw_plan.' },
    update({ project: '#aw_plan', content_number: 'aw_bug' }),
    { type: 'create-project-status-update', project: 'aw_plan', body: 'Started.', target_date: '2027-01-05' },
    { type: 'create-project', temporary_id: 'aw_plan', item_url: 'https://github.com/acme/shop/issues/1' },
    { type: 'create-issue', title: 'Round once', body: 'Each line is rounded.', temporary_id: 'aw_bug' },
  ];

  test('its temporary id names the project in other items, and is its address in a text', async () => {
    const { repo, apply } = await scenario();
    expect((await apply(policy, items)).ok).toBe(true);
    expect(repo.projects[1]).toMatchObject({
      title: 'Project: The total is wrong',
      items: [{ content: 'acme/shop#1' }, { content: 'acme/shop#6' }],
      updates: [{ status: 'ON_TRACK', targetDate: '2027-01-05' }],
    });
    expect(repo.issue(1).comments.at(-1).body).toMatch(/^Planned in https:\/\/github.com\/orgs\/acme\/projects\/2\./);
  });

  test('all of that is previewed with no write', async () => {
    const { fake, apply } = await scenario();
    const { receipts } = await apply(policy, items, { staged: true });
    expect([receipts.map(({ status }) => status), fake.writes]).toEqual([items.map(() => 'staged'), []]);
  });

  test("a project's id is no issue, and an issue's is no project", async () => {
    const { apply } = await scenario();
    const mixed = [
      { type: 'add-comment', item_number: 'aw_plan', body: 'Hello.' },
      update({ project: 'aw_bug', content_number: 1 }),
      ...items.slice(3),
    ];
    expect((await apply(policy, mixed)).receipts.map(({ status }) => status)).toEqual([
      'rejected',
      'rejected',
      'applied',
      'applied',
    ]);
  });

  test("takes over nobody's project of the same title, and adds the policy's views", async () => {
    const { repo, send } = await oneType('create-project');
    await send({ views: [{ name: 'Board', layout: 'board' }] }, { title: 'Roadmap' });
    await send({ 'title-prefix': 'Q1' }, { title: 'Roadmap' }, { run: { id: '501' } });
    expect(repo.projects).toMatchObject([
      { readme: null, views: [] },
      { title: 'Roadmap', views: [{ name: 'Board' }] },
      { title: 'Q1: Roadmap' },
    ]);
  });

  test.each([
    [{ owner: 'rival' }, '"target-owner"'],
    [{ item_url: 'https://github.com/acme/vault/issues/1' }, 'must be in acme/shop'],
  ])('%j is refused at the call', async (item, words) => {
    await expect((await oneType('create-project')).call({}, item)).rejects.toThrow(words);
  });
});
