import fc from 'fast-check';
import { expect, test } from 'vitest';
import { openPolicy, recordings, seeded } from '../../support/generated-items.js';
import { scenario } from '../../support/scenario.js';

const FILTERED = { 'required-labels': ['bug'] };
const policies = fc.constantFrom(
  openPolicy(),
  openPolicy({ 'create-issue': { 'group-by-day': true } }),
  openPolicy({ 'add-comment': FILTERED, 'remove-labels': FILTERED, 'close-issue': FILTERED }),
);

async function startedRun() {
  const world = await scenario();
  world.repo.addRun({ id: 500 });
  return world;
}

/** A re-run exists to retry what failed, so the recording is first reduced to the items that a clean run delivers. */
async function cleanRun(policy, items) {
  const { fake, apply } = await startedRun();
  const { receipts } = await apply(policy, items);
  const lost = receipts.find(
    ({ status, warnings = [] }) => /failed|rejected/.test(status) || /Could not/.test(warnings.join()),
  );
  if (lost) return cleanRun(policy, items.toSpliced(lost.line - 1, 1));
  return { items, receipts, fake, apply, state: fake.snapshot(), requests: fake.requests.length };
}

function expectTrueReceipts(receipts, clean) {
  const where = ({ line, number, repo }) => ({ line, number, repo });
  expect(receipts.filter(({ status }) => /failed|rejected/.test(status))).toEqual([]);
  expect(receipts.map(where)).toEqual(clean.receipts.map(where));
}

test('a second apply, a re-run, and a re-run after a kill all end like one clean run', async () => {
  await fc.assert(
    fc.asyncProperty(policies, recordings, fc.nat(), fc.boolean(), async (policy, recording, draw, after) => {
      const clean = await cleanRun(policy, recording);
      for (const attempt of [1, 2]) {
        const before = clean.fake.writes.length;
        const { receipts } = await clean.apply(policy, clean.items, { run: { attempt } });
        expect(clean.fake.snapshot()).toEqual(clean.state);
        expectTrueReceipts(receipts, clean);
        const claimsWrite = receipts.some(({ status, repo }) => status === 'applied' && repo);
        if (claimsWrite) expect(clean.fake.writes.length).toBeGreaterThan(before);
      }
      if (clean.requests === 0) return;

      const { fake, apply } = await startedRun();
      const killed = new AbortController();
      fake.inject({ at: 1 + (draw % clean.requests), fault: { hook: () => killed.abort(), after } });
      await apply(policy, clean.items, { signal: killed.signal });
      const { receipts } = await apply(policy, clean.items, { run: { attempt: 2 } });
      expect(fake.snapshot()).toEqual(clean.state);
      expectTrueReceipts(receipts, clean);
    }),
    seeded(40),
  );
});

const statuses = ({ receipts }) => receipts.map(({ status }) => status);

test('the later of two updates wins again on a second apply', async () => {
  const { repo, apply } = await scenario();
  const items = [
    { type: 'update-issue', title: 'A' },
    { type: 'update-issue', title: 'B', body: 'x' },
  ];
  for (const _time of [1, 2]) await apply({ 'update-issue': { max: 2 } }, items);
  expect([repo.issue(1).title, repo.issue(1).body.match(/^x$/gm)]).toEqual(['B', ['x']]);
});

test('a duplicate is known by its target, however that is spelt', async () => {
  const { repo, apply } = await scenario();
  const items = [{}, { item_number: 1 }, { repo: 'ACME/shop' }].map((where) => ({
    type: 'add-comment',
    body: 'Hi.',
    ...where,
  }));
  expect(statuses(await apply({ 'add-comment': { max: 3 } }, items))).toEqual(['applied', 'skipped', 'skipped']);
  expect(repo.issue(1).comments).toHaveLength(2);
});

test('a state that was undone can be set again', async () => {
  const { repo, apply } = await scenario();
  const [add, remove] = ['add-labels', 'remove-labels'].map((type) => ({ type, labels: ['enhancement'] }));
  const result = await apply({ 'add-labels': {}, 'remove-labels': {} }, [add, remove, add, add]);
  expect(statuses(result)).toEqual(['applied', 'applied', 'applied', 'skipped']);
  expect(repo.issue(1).labels).toContain('enhancement');
});

test('a filter passes what had the label before the run, on a re-run too', async () => {
  const { repo, apply } = await scenario();
  const policy = { 'add-comment': FILTERED, 'remove-labels': FILTERED };
  const items = [
    { type: 'remove-labels', labels: ['bug'] },
    { type: 'add-comment', body: 'Not a bug.' },
  ];
  expect(statuses(await apply(policy, items))).toEqual(['applied', 'applied']);
  const again = await apply(policy, items, { run: { attempt: 2 } });
  expect([again.ok, ...statuses(again)]).toEqual([true, 'skipped', 'already-applied']);
  expect(repo.issue(1).labels).toEqual([]);
});

test('a recording cannot give a target the label that a filter asks for, in one job or across two', async () => {
  const policy = { 'add-labels': { target: '*' }, 'close-issue': { target: '*', 'required-labels': ['stale'] } };
  const items = [
    { type: 'add-labels', item_number: 4, labels: ['stale'] },
    { type: 'close-issue', issue_number: 4 },
  ];
  for (const jobs of [
    [[], []],
    [['add-labels'], ['close-issue']],
  ]) {
    const { repo, apply } = await scenario();
    for (const types of jobs) await apply(policy, items, { types });
    expect(repo.issue(4)).toMatchObject({ labels: ['stale'], state: 'open' });
  }
});

test('a label that an earlier run removed does not count, where the start of this run is known', async () => {
  const { repo, apply } = await scenario();
  const remove = { type: 'remove-labels', labels: ['bug'] };
  await apply({ 'remove-labels': {} }, [remove], { run: { id: '499' } });
  repo.addRun({ id: 500, createdAt: new Date(Date.now() + 5000).toISOString() });
  const result = await apply({ 'remove-labels': {}, 'add-comment': FILTERED }, [
    remove,
    { type: 'add-comment', body: 'Hi.' },
  ]);
  expect(statuses(result)).toEqual(['skipped', 'rejected']);
});

test('what has its marker is already applied, though a person has since removed the label', async () => {
  const { repo, apply } = await scenario();
  const run = () => apply({ 'add-comment': FILTERED }, [{ type: 'add-comment', body: 'Hi.' }]);
  await run();
  repo.issue(1).labels = [];
  expect(statuses(await run())).toEqual(['already-applied']);
});

test("where the start of the run is unknown, another run's labels neither lock nor unlock a target", async () => {
  const [add, remove] = ['add-labels', 'remove-labels'].map((type) => ({ type, item_number: 4, labels: ['bug'] }));
  const any = { target: '*' };
  const policy = { 'add-labels': any, 'remove-labels': any, 'add-comment': { ...any, ...FILTERED } };
  const comment = { type: 'add-comment', item_number: 4, body: 'Hi.' };
  const { apply } = await scenario();
  await apply(policy, [add], { run: { id: '498' } });
  expect(statuses(await apply(policy, [comment, remove], { run: { id: '499' } }))).toEqual(['applied', 'applied']);
  expect(statuses(await apply(policy, [remove, comment]))).toEqual(['skipped', 'rejected']);
});

test("where the start of the run is unknown, another run's rename does not unlock a target", async () => {
  const { repo, apply } = await scenario();
  const policy = { 'update-issue': { title: true }, 'add-comment': { 'required-title-prefix': '[bot] ' } };
  const rename = { type: 'update-issue', title: '[bug] Crash' };
  repo.issue(1).title = '[bot] Crash';
  await apply(policy, [rename], { run: { id: '499' } });
  const { receipts } = await apply(policy, [rename, { type: 'add-comment', body: 'Hi.' }]);
  expect(receipts[1]).toMatchObject({ status: 'rejected', reason: expect.stringContaining('[bot]') });
});

test('a temporary id and a discussion cannot bypass a filter', async () => {
  const { repo, apply } = await scenario();
  const any = { target: '*' };
  const policy = {
    'create-issue': { 'group-by-day': true },
    'add-labels': any,
    'close-issue': { ...any, ...FILTERED },
    'update-discussion': { ...any, labels: true },
    'close-discussion': { ...any, ...FILTERED },
  };
  await apply(policy, [{ type: 'create-issue', title: 'A', body: 'Text.' }], { run: { id: '499' } });
  const items = [
    { type: 'create-issue', title: 'B', body: 'Text.', temporary_id: 'aw_new' },
    { type: 'add-labels', item_number: 'aw_new', labels: ['bug'] },
    { type: 'close-issue', issue_number: 6 },
    { type: 'update-discussion', discussion_number: 3, labels: ['bug'] },
    { type: 'close-discussion', discussion_number: 3, body: 'Done.' },
  ];
  for (const attempt of [1, 2]) await apply(policy, items, { run: { attempt } });
  expect([repo.issue(6).state, repo.discussion(3).state]).toEqual(['open', 'open']);
});

const edit = (operation, body) => ({ type: 'update-issue', operation, body });

test.each(['replace', 'append'])(
  'a replacement that lands only on the re-run does not wipe a later %s',
  async (operation) => {
    const { fake, repo, apply } = await scenario();
    fake.inject({ at: ({ write }) => write, fault: { status: 400, body: {} } });
    const items = [edit('replace', 'Draft'), edit(operation, 'Final')];
    for (const attempt of [1, 2]) await apply({ 'update-issue': { max: 2 } }, items, { run: { attempt } });
    expect(repo.issue(1).body.match(/^(Draft|Final)$/gm)).toEqual(
      operation === 'append' ? ['Draft', 'Final'] : ['Final'],
    );
  },
);

test('a body can be set again after a text was added to it', async () => {
  const { repo, apply } = await scenario();
  await apply({ 'update-issue': { max: 3 } }, [
    edit('replace', 'Done'),
    edit('append', 'Working'),
    edit('replace', 'Done'),
  ]);
  expect(repo.issue(1).body).not.toContain('Working');
});

test('updates through two ids that name one issue end the same on a re-run', async () => {
  const { repo, apply } = await scenario();
  const items = [
    ...['aw_one', 'aw_two'].map((id) => ({ type: 'create-issue', title: id, body: 'Text.', temporary_id: id })),
    { type: 'update-issue', issue_number: 'aw_one', title: 'A' },
    { type: 'update-issue', issue_number: 'aw_two', title: 'B', body: 'x' },
  ];
  const policy = { 'create-issue': { max: 2, 'group-by-day': true }, 'update-issue': { max: 2 } };
  for (const attempt of [1, 2]) await apply(policy, items, { run: { attempt } });
  expect(repo.issue(6).title).toBe('B');
});
