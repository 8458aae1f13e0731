import { expect, test } from 'vitest';
import { loadPolicy } from '../../../src/policy/load.js';
import { permissionsFor } from '../../../src/policy/policy.js';
import { expectSameAfterFaults } from '../../support/lost-replies.js';
import { oneType } from '../../support/one-type.js';
import { policyOf } from '../../support/scenario.js';
import { PULL_REQUEST } from './agent-job.js';

const { type } = PULL_REQUEST;
const EMPTY = { 'allow-empty': true, 'fallback-as-issue': false };
const CLOSING = { ...EMPTY, 'close-older-pull-requests': true };

test("close-older-pull-requests closes only this workflow's earlier ones, with its own permissions", async () => {
  const { fake, repo, send } = await oneType(type);
  repo.settings.private = true;
  await send(EMPTY, PULL_REQUEST, { run: { id: '400' } });
  await send(EMPTY, PULL_REQUEST, { run: { id: '401', workflowId: 'other' } });
  await send(EMPTY, PULL_REQUEST, { run: { id: '600' } });
  const { body } = repo.pull(6);
  repo.addPull({ body, author: 'maintainer', files: { a: '1' } });
  repo.addPull({
    body: `A change for #2.\n\n\`\`\`\nFix\n\`\`\`\n\n${body}`,
    author: repo.pull(6).author,
    files: { b: '1' },
  });
  const token = fake.token({ permissions: permissionsFor(policyOf({ [type]: CLOSING }).rules) });
  expect((await send(CLOSING, PULL_REQUEST, { staged: true })).preview.requests).toContain(
    'PATCH /repos/acme/shop/pulls/6',
  );
  expect((await send(CLOSING, PULL_REQUEST, { token })).warnings).toBeUndefined();
  expect(repo.pulls.filter(({ state }) => state === 'closed')).toMatchObject([
    { number: 6, comments: [{ body: expect.stringMatching(/^Superseded by #11/) }] },
  ]);
});

test('close-older-key joins the pull requests of two workflows', async () => {
  const { repo, send } = await oneType(type);
  await send({ ...EMPTY, 'close-older-key': 'deps' }, PULL_REQUEST, { run: { id: '400', workflowId: 'other' } });
  await send(EMPTY, PULL_REQUEST, { run: { id: '401' } });
  await send({ ...CLOSING, 'close-older-key': 'deps' }, PULL_REQUEST);
  expect([6, 7, 8].map((number) => repo.pull(number).state)).toEqual(['closed', 'open', 'open']);
});

test('closing older ones ends the same after a fault', () =>
  expectSameAfterFaults({ [type]: CLOSING }, [PULL_REQUEST], async ({ apply }) => {
    await apply({ [type]: EMPTY }, [PULL_REQUEST], { run: { id: '400' } });
  }));

test('branch-prefix is put before the name once, and allowed-branches is checked at the call', async () => {
  const { repo, send, call } = await oneType(type);
  const options = { ...EMPTY, 'branch-prefix': 'bot/', 'preserve-branch-name': true, 'allowed-branches': ['fix/*'] };
  for (const branch of ['fix/a', 'bot/fix/b']) await send(options, { ...PULL_REQUEST, branch });
  expect([repo.pull(6).head, repo.pull(7).head]).toEqual(['bot/fix/a', 'bot/fix/b']);
  await expect(call(options, { ...PULL_REQUEST, branch: 'release' })).rejects.toThrow(
    'does not cover the branch "bot/release"',
  );
  await expect(call(options, PULL_REQUEST)).rejects.toThrow('"bot/round-once"');
  expect(() => loadPolicy('create-pull-request: { branch-prefix: "a..b" }')).toThrow('the start of a branch name');
});

test('auto-merge takes a method', async () => {
  const { repo, send } = await oneType(type);
  await send({ ...EMPTY, draft: false, 'auto-merge': 'rebase' }, PULL_REQUEST);
  expect(repo.pull(6).autoMerge).toBe('REBASE');
});

test.each(['head-repo: a/b', 'head-github-token: x', 'head-github-app: {}', 'stacked: true', 'signed-commits: false'])(
  '%s is not supported',
  (option) => expect(() => loadPolicy(`${type}: { ${option} }`)).toThrow('gh-aw feature that is not supported'),
);

test("what we do anyway is accepted, and a push's branch draws a warning", () => {
  const push = (branch) => `push-to-pull-request-branch: { signed-commits: true, branch: ${branch} }`;
  expect(loadPolicy(`${type}: { signed-commits: true, stacked: false }\n${push('triggering')}`).warnings).toEqual([]);
  expect(loadPolicy(push('main')).warnings).toEqual([expect.stringContaining('has no effect')]);
});
