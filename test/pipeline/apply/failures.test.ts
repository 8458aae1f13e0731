import { describe, expect, test } from 'vitest';
import { GitHubError } from '../../../src/lib/github/errors.js';
import { explain } from '../../../src/pipeline/apply/explain.js';
import { briefReceipts } from '../../../src/pipeline/apply/step-outputs.js';
import { RUN, scenario } from '../../support/scenario.js';

const POLICY = { 'create-issue': { max: 5 }, 'add-comment': { max: 5, target: '*' } };
const issue = (title, more = {}) => ({ type: 'create-issue', title, body: 'Details.', ...more });
const comment = (body, more = {}) => ({ type: 'add-comment', body, item_number: 1, ...more });

describe('apply stops before any request', () => {
  test.each([
    [{ types: ['create-isue'] }, 'which the policy does not enable. Did you mean "create-issue"?'],
    [{ token: '' }, 'Writing needs a token'],
    [{ run: { repo: undefined } }, 'Writing needs a repository'],
  ])('with %j', async (settings, message) => {
    const { fake, apply } = await scenario();
    await expect(apply(POLICY, [issue('a')], settings)).rejects.toThrow(message);
    expect(fake.requests).toEqual([]);
  });
});

describe('an item is not written', () => {
  test('when its target is the temporary id of a comment', async () => {
    const { fake, apply } = await scenario();
    const { receipts } = await apply(POLICY, [
      comment('First', { temporary_id: 'aw_note1' }),
      comment('Second', { item_number: 'aw_note1' }),
    ]);
    expect(receipts[1].reason).toContain('comment');
    expect(fake.writes.map(({ body }) => body.body)).toEqual([expect.stringContaining('First')]);
  });

  test('when its target was transferred to another repository', async () => {
    const { fake, apply } = await scenario();
    const url = 'https://github.com/acme/docs/issues/9';
    fake.inject({
      at: ({ path }) => path.endsWith('/issues/1'),
      fault: { status: 200, body: { number: 9, html_url: url } },
      times: 5,
    });
    const { receipts } = await apply({ 'close-issue': {} }, [{ type: 'close-issue', body: 'Done.' }]);
    expect(receipts).toMatchObject([{ status: 'failed', reason: expect.stringContaining(`transferred to ${url}`) }]);
    expect(fake.writes).toEqual([]);
  });

  test('when temporary ids form a cycle', async () => {
    const { fake, apply } = await scenario();
    const { receipts } = await apply(POLICY, [
      issue('a', { temporary_id: 'aw_one1', parent: 'aw_two2' }),
      issue('b', { temporary_id: 'aw_two2', parent: 'aw_one1' }),
    ]);
    expect(receipts.map(({ reason }) => reason).join()).toContain('cycle');
    expect(fake.writes).toEqual([]);
  });
});

test('a mention is not live if the collaborator look-up fails', async () => {
  const { fake, apply } = await scenario();
  fake.inject({ at: ({ path }) => path.endsWith('/permission'), fault: { status: 400, body: {} } });
  const { receipts } = await apply({ ...POLICY, mentions: { 'allow-team-members': true } }, [comment('Hi @friend')]);
  expect(receipts[0].warnings).toContainEqual(expect.stringContaining('Could not look up whether friend'));
  expect(fake.writes[0].body.body).toContain('Hi `@friend`');
});

test.each([
  [{ status: 403, rateLimited: true }, 'API rate limit exceeded', 'once the rate limit has reset'],
  [{ status: 403 }, 'GitHub Actions is not permitted to create or approve pull requests.', 'Settings > Actions'],
  [{ status: 403 }, 'Repository was archived so is read-only.', 'acme/shop is archived'],
])('a failure with %j and "%s" names its fix', (facts, answer, fix) => {
  const error = new GitHubError(answer, facts, answer);
  expect(explain(error, { run: RUN, repo: RUN.repo, permissions: {} })).toContain(fix);
});

test('the receipts in a step output keep their facts, without texts and files', () => {
  const receipt = { line: 1, type: 'noop', status: 'done' };
  const bulky = { ...receipt, preview: 'Text', item: { body: 'Text' }, data: { files: {}, handedOver: {} } };
  expect(briefReceipts([bulky, { ...bulky, data: { ...bulky.data, sha: 'abc' } }])).toEqual([
    receipt,
    { ...receipt, data: { sha: 'abc' } },
  ]);
});
