import { expect, test } from 'vitest';
import { splitTrailer } from '../../../src/lib/github/markers/marker.js';
import { scenario } from '../../support/scenario.js';

const POLICY = { 'create-issue': { max: 5, labels: ['triage'] }, 'add-comment': { max: 5 } };
const issue = (title, more = {}) => ({ type: 'create-issue', title, body: 'Details.', ...more });
const COMMENT = { type: 'add-comment', body: 'Hello.' };
const statuses = ({ receipts }) => receipts.map(({ status }) => status);
const isWrite = (request) => request.write;

test('one labelled issue takes two requests, and one look-up serves every issue', async () => {
  const { fake, apply } = await scenario();
  await apply(POLICY, [issue('a')]);
  expect(fake.requests.map(({ method }) => method)).toEqual(['GET', 'POST']);
  await apply(POLICY, [issue('b'), issue('c'), issue('d')], { run: { id: '501' } });
  expect(fake.requests.slice(2).map(({ method }) => method)).toEqual(['GET', 'POST', 'POST', 'POST']);
});

test.each(['visitor', 'github-actions[bot]'])(
  'a re-run finds its writes behind 250 newer ones by %s',
  async (author) => {
    const { fake, repo, apply } = await scenario();
    const first = await apply(POLICY, [issue('a'), COMMENT]);
    for (let n = 0; n < 250; n++) {
      repo.addIssue({ author });
      repo.addComment(1, { author });
    }
    const again = await apply(POLICY, [issue('a'), COMMENT, issue('b')], { run: { attempt: 2 } });
    expect(statuses(again)).toEqual(['already-applied', 'already-applied', 'applied']);
    expect(again.receipts.slice(0, 2).map(({ url }) => url)).toEqual(first.receipts.map(({ url }) => url));
    expect(fake.writes).toHaveLength(3);
  },
);

test('the look-up stays cheap among 100,000 issues and 2,400 comments', async () => {
  const { fake, repo, apply } = await scenario();
  for (let n = 0; n < 100_000; n++) repo.addIssue({ author: 'visitor' });
  for (let n = 0; n < 2400; n++) repo.addComment(1, { author: 'visitor' });
  await apply(POLICY, [issue('a')]);
  expect(fake.requests).toHaveLength(4);
  await apply(POLICY, [COMMENT]);
  expect(fake.requests.length).toBeLessThan(20);
  expect(statuses(await apply(POLICY, [issue('a'), COMMENT]))).toEqual(['already-applied', 'already-applied']);
});

test('another run or workflow writes anew; with no run id, a recording still applies once', async () => {
  const { apply } = await scenario();
  const local = { id: undefined, workflow: undefined, workflowId: undefined };
  const results = [];
  for (const run of [{}, { id: '501' }, { workflow: 'Other' }, local, local])
    results.push(...statuses(await apply(POLICY, [issue('a')], { run })));
  expect(results).toEqual(['applied', 'applied', 'applied', 'applied', 'already-applied']);
});

test("a visitor's copy of a marker, or one in the agent's code block, counts for nothing", async () => {
  const { repo, apply } = await scenario();
  const { body } = (await apply(POLICY, [COMMENT], { staged: true })).receipts[0].preview;
  repo.addComment(1, { author: 'visitor', body });
  const marker = body.split('\n').at(-1);
  const quoting = [`\`\`\`\n${marker}\n\`\`\``, `\`\`\`\n${marker}`, `Code:\n\n    ${marker}`].map((text) => ({
    ...COMMENT,
    body: text,
  }));
  await apply({ ...POLICY, footer: false }, quoting, { run: { id: '499' } });
  expect(statuses(await apply(POLICY, [COMMENT]))).toEqual(['applied']);
});

test("a person's token recognises its own writes", async () => {
  const { fake, apply } = await scenario();
  const token = fake.token({ kind: 'user', login: 'maintainer' });
  await apply(POLICY, [COMMENT], { token });
  expect(statuses(await apply(POLICY, [COMMENT], { token }))).toEqual(['already-applied']);
});

test('the same item twice is applied once, and both of its temporary ids name it', async () => {
  const { repo, apply } = await scenario();
  const items = [
    issue('a', { temporary_id: 'aw_one' }),
    issue('a', { temporary_id: 'aw_two' }),
    { ...COMMENT, body: 'See #aw_two.' },
  ];
  const { receipts } = await apply(POLICY, items);
  expect(receipts).toMatchObject([
    { status: 'applied', number: 6 },
    { status: 'skipped', reason: expect.stringContaining('duplicate of line 1') },
    { status: 'applied' },
  ]);
  expect(repo.issue(1).comments.at(-1).body).toMatch(/^See #6\./);
});

test('an issue that exists without its labels gets them', async () => {
  const { repo, apply } = await scenario();
  await apply(POLICY, [issue('a')]);
  repo.issue(6).labels = [];
  expect(statuses(await apply(POLICY, [issue('a')]))).toEqual(['already-applied']);
  expect(repo.issue(6).labels).toEqual(['triage']);
});

test('lost replies are bounded, and the last one is looked up too', async () => {
  const { fake, repo, apply } = await scenario();
  fake.inject({ at: isWrite, fault: 'error-before', times: 99 });
  expect((await apply(POLICY, [issue('a')])).receipts).toMatchObject([
    { status: 'failed', reason: expect.stringContaining('outcome is unknown') },
  ]);
  expect(fake.writes).toHaveLength(3);

  fake.clearFaults();
  fake.inject({ at: isWrite, fault: 'error-before', times: 2 });
  fake.inject({ at: (request) => request.write && fake.writes.length === 6, fault: 'error-after' });
  expect(statuses(await apply(POLICY, [issue('a')]))).toEqual(['applied']);
  expect(repo.issues.filter(({ title }) => title === 'a')).toHaveLength(1);
});

test('where the look-up fails, nothing is written blindly', async () => {
  const { fake, apply } = await scenario();
  fake.inject({ at: ({ method }) => method === 'GET', fault: 'error-before', times: 99 });
  expect(statuses(await apply(POLICY, [issue('a')]))).toEqual(['failed']);
  expect(fake.writes).toEqual([]);
});

test('the marker has its released form', async () => {
  const { repo, apply } = await scenario();
  await apply(POLICY, [issue('a')], { run: { trackerId: 'a --> b' } });
  expect(repo.issue(6).body).toMatchInlineSnapshot(`
    "Details.

    > Generated by [Triage](https://github.com/acme/shop/actions/runs/500)

    <!-- safe-outputs:v1 key=7d5bc7db8624ecc4a47e8b2bd871a4e4 workflow=triage run=500 tracker=a%20-%2D%3E%20b -->"
  `);
  expect(splitTrailer(`${repo.issue(6).body.replaceAll('\n', '\r\n')}\r\n`).markers).toMatchObject([
    { run: '500', tracker: 'a --> b' },
  ]);
});
