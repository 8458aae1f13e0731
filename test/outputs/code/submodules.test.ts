import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Clone, treeOf } from '../../lib/git/clone.js';
import { PULL_REQUEST } from './agent-job.js';
import { setUp } from './set-up.js';

/** A published submodule `lib`, whose checkout has then gained a commit. */
async function withSubmodule() {
  const world = await setUp();
  const inner = new Clone(world.repo, [], join(world.clone.dir, 'lib'));
  world.clone.commit({}).git('push', '--quiet');
  inner.commit({ more: '1' });
  return { ...world, moved: inner.git('rev-parse', 'HEAD').trim() };
}

test.each(['committed', 'staged'])('a %s move of a submodule is previewed and published', async (how) => {
  const { repo, apply, policy, clone, job, moved } = await withSubmodule();
  if (how === 'staged') clone.git('add', 'lib');
  else clone.commit({}, 'Move lib');
  await job.call(PULL_REQUEST);
  const recording = await job.finish();
  const [{ preview }] = (await apply(policy, recording, { staged: true })).receipts;
  expect(preview.diff).toContain(`+Subproject commit ${moved}`);
  expect((await apply(policy, recording)).receipts).toMatchObject([{ status: 'applied' }]);
  expect(treeOf(repo, repo.pull(6).head)).toBe(clone.git('write-tree').trim());
});

test('a move that is not staged, a move with a new address, and a removal are refused', async () => {
  const { clone, job } = await withSubmodule();
  await expect(job.call(PULL_REQUEST)).rejects.toThrow('To move it, run git add on it');
  clone.commit({ '.gitmodules': '[submodule "lib"]\n' });
  await expect(job.call(PULL_REQUEST)).rejects.toThrow('protected-files forbids a change to ".gitmodules"');
  clone.git('rm', '--quiet', '--cached', 'lib');
  await expect(job.call(PULL_REQUEST)).rejects.toThrow('not added or removed');
});
