import { expect, test } from 'vitest';
import { scenario } from '../support/scenario.js';

test('a max that the policy sets also bounds the people in one item', async () => {
  const { repo, apply } = await scenario();
  const people = ['maintainer', 'reviewer'];
  const { receipts } = await apply(
    { 'assign-to-user': { max: 1, target: '*' }, 'add-reviewer': { max: 1, target: '*' } },
    [
      { type: 'assign-to-user', issue_number: 4, assignees: people },
      { type: 'add-reviewer', pull_request_number: 5, reviewers: people },
    ],
  );
  expect([repo.issue(4).assignees, repo.pull(5).reviewers]).toEqual([['maintainer'], ['maintainer']]);
  for (const { warnings } of receipts) expect(warnings).toEqual([expect.stringContaining('dropped: reviewer.')]);
});
