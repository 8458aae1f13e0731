import { ACTIONS_BOT } from './access.js';
import type { GitImage } from './git.js';
import type { FakeRepo } from './repo.js';

const CART = `export function total(items) {
  let sum = 0;
  for (const item of items) sum += item.price;
  return sum;
}

export function count(items) {
  return items.length;
}

export function isEmpty(items) {
  return count(items) === 0;
}
`;

let image: GitImage | undefined;

function seedGit(repo: FakeRepo): void {
  if (image) {
    repo.git.startFrom(image);
    return;
  }
  const files = {
    'README.md': '# Shop\n',
    'src/cart.js': CART,
    'docs/guide.md': '# Guide\n\nAdd items to the cart.\n',
  };
  const first = repo.commit('main', files, { message: 'Open the shop' });
  repo.git.setRef('refs/heads/release', first);
  repo.git.setRef('refs/tags/v1.0.0', first);
  const cart = CART.replace('item.price', 'item.price * item.quantity');
  repo.commit('feature', { 'src/cart.js': cart }, { message: 'Count quantities' });
  repo.commit('ready', { 'docs/guide.md': `${files['docs/guide.md']}Then pay.\n` }, { message: 'Explain paying' });
  image = repo.git.save();
  repo.git.startFrom(image);
}

/**
 * The standard world, in `acme/shop`:
 * - issue #1 (label `bug`, assignee `maintainer`, comment 101 = IC_101) and issue #4;
 * - draft pull request #2 from `feature`, which changes line 3 of src/cart.js (so lines 1-6 are in the diff), with
 *   review comment 201 in thread PRRT_1;
 * - discussion #3 with comment DC_301;
 * - pull request #5 from `ready` into `release`, which can be merged;
 * - release v1.0.0, milestone 1 "v1.1", collaborators `maintainer` and `reviewer`, team `core`, workflow deploy.yml;
 * - project 1 of `acme`, with the field Status.
 *
 * In `acme/kiosk`, pull request #1 has review 401, in which github-actions[bot] asks for changes.
 */
export function seedWorld(fake: { addRepo(fullName: string, settings?: { id: number }): FakeRepo }): FakeRepo {
  const repo = fake.addRepo('acme/shop');
  const createdAt = '2025-01-02T00:00:00Z';
  seedGit(repo);
  repo.collaborators = { maintainer: 'admin', reviewer: 'write' };
  repo.teams = ['core'];
  for (const name of ['bug', 'enhancement', 'documentation']) repo.addLabel(name);
  const report = { title: 'The total is wrong', body: 'Two of one item cost the same as one.' };
  repo.addIssue({ ...report, labels: ['bug'], assignees: ['maintainer'], createdAt });
  repo.addComment(1, { id: 101, body: 'I see this too.', createdAt });
  repo.addPull({
    title: 'Count quantities',
    body: 'Multiplies by the quantity.',
    head: 'feature',
    draft: true,
    createdAt,
  });
  const question = { id: 201, author: 'reviewer', body: 'Can the quantity be missing?', createdAt };
  repo.addThread(2, { id: 1, path: 'src/cart.js', line: 3 }, question);
  repo.addDiscussion({ title: 'Gift cards', body: 'Should the shop sell them?', createdAt });
  repo.addDiscussionComment(3, { id: 301, body: 'Yes, please.', createdAt });
  repo.addIssue({ title: 'Document the cart', body: 'The guide is short.', createdAt });
  repo.addPull({ title: 'Explain paying', body: 'One more line.', head: 'ready', base: 'release', createdAt });
  repo.checks.push({ ref: 'ready', name: 'test', conclusion: 'success' });
  repo.addRelease({ tag: 'v1.0.0', body: 'The first release.', author: 'maintainer', createdAt });
  repo.addMilestone({ title: 'v1.1' });
  repo.addWorkflow({ file: 'deploy.yml', name: 'Deploy', inputs: { environment: {} } });
  repo.addProject({ id: 501, title: 'Roadmap', createdAt });

  const kiosk = fake.addRepo('acme/kiosk', { id: 402 });
  seedGit(kiosk);
  kiosk.addPull({ id: 403, title: 'Count quantities', head: 'feature', createdAt });
  kiosk.addReview(1, { id: 401, author: ACTIONS_BOT, state: 'CHANGES_REQUESTED', body: 'Round once.', createdAt });
  return repo;
}
