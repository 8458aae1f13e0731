import { expect, test } from 'vitest';
import { describeEvent } from '../../../src/lib/run-context/event.js';
import { oneType, receipt } from '../../support/one-type.js';

const RESULT = { conclusion: 'success', title: 'No problems', summary: 'All is well.' };
const note = (line) => ({ path: 'src/cart.js', start_line: line, message: `Line ${line}\nis odd.` });

test("goes on the run's commit where no pull request started the run", async () => {
  const { repo, send, tool } = await oneType('create-check-run');
  const sha = repo.resolve('main');
  await send({ name: 'Audit', output: { title: 'Weekly audit' } }, { ...RESULT, title: undefined }, { run: { sha } });
  expect(repo.checks.at(-1)).toMatchObject({ ref: sha, name: 'Audit', output: { title: 'Weekly audit' } });
  expect(tool({}).description).not.toContain('Only on');
});

test('goes on the commit that the agent read, not on one that was pushed since', async () => {
  const { repo, send } = await oneType('create-check-run');
  const sha = repo.resolve('feature');
  repo.commit('feature', { 'NOTES.md': 'Later.\n' });
  const event = describeEvent('pull_request', { pull_request: { number: 2, head: { sha } } });
  await send({}, RESULT, { run: { event, sha: repo.resolve('main') } });
  expect(repo.checks.at(-1)).toMatchObject({ ref: sha, name: 'Triage (Result)' });
});

test.each(['error-before', 'error-after'])('sends each of 120 annotations once, with %s in between', async (fault) => {
  const { fake, repo, send } = await oneType('create-check-run');
  const annotations = Array.from({ length: 120 }, (_, index) => note(index + 1));
  fake.inject({ at: ({ method }) => method === 'PATCH', fault });
  expect((await send({ target: 2 }, { ...RESULT, annotations })).status).toBe('applied');
  expect(repo.checks.slice(1)).toMatchObject([{ output: { annotations } }]);
});

test('an annotation holds no secret', async () => {
  const { fake, send } = await oneType('create-check-run');
  const token = `ghp_${'a1B2'.repeat(9)}`;
  await send({ target: 2 }, { ...RESULT, annotations: [{ ...note(1), title: token, message: `Found ${token}` }] });
  expect(JSON.stringify(fake.writes[0].body)).toMatch(/^(?!.*a1B2).*Found/);
});

test.each([
  [{}, { pull_request_number: 2 }, '#2 is not allowed'],
  [{ target: 'triggering' }, {}, 'asks for a pull request'],
  [{ 'required-labels': ['bug'] }, {}, 'asks for a pull request'],
  [{ target: '*' }, {}, '"pull_request_number" is required'],
  [{}, { summary: '' }, '"summary" is required'],
  [{}, { text: '語'.repeat(22_000) }, '64,000 bytes'],
  [{}, { annotations: [{ ...note(3), end_line: 2 }] }, 'ends before it starts'],
  [{}, { annotations: [{ ...note(3), path: '/work/cart.js' }] }, "from the repository's root"],
])('case %# is refused at the call', async (options, fields, words) => {
  const { call } = await oneType('create-check-run');
  await expect(call(options, { ...RESULT, ...fields })).rejects.toThrow(words);
});

test('fails where the commit is unknown', async () => {
  const { send } = await oneType('create-check-run');
  expect(await send({}, RESULT)).toMatchObject(receipt('failed', 'GITHUB_SHA'));
});
