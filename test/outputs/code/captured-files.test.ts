import { expect, it } from 'vitest';
import { RUN } from '../../support/scenario.js';
import { PULL_REQUEST } from './agent-job.js';
import { setUp } from './set-up.js';

it('lists the captured files in the reply, the new ones first', async () => {
  const { clone, job } = await setUp();
  clone.commit({ 'src/cart.js': 'fixed\n' }).write({ 'docs/guide.md': null, 'test-output.log': 'ok\n' });
  const { rule, fields, payloads } = await job.call(PULL_REQUEST);
  expect(rule.type.reply?.(fields, rule.options, RUN, payloads)).toContain(
    'The change has 3 files: "test-output.log" (new), "src/cart.js", "docs/guide.md" (deleted).',
  );
});

it('says how to restore a protected file whose edit is not committed', async () => {
  const { clone, job } = await setUp();
  clone.write({ 'README.md': 'Edited\n', a: '1' });
  await expect(job.call(PULL_REQUEST)).rejects.toThrow('git checkout HEAD -- FILE');
  clone.git('checkout', 'HEAD', '--', 'README.md');
  expect((await job.call(PULL_REQUEST)).warnings).toEqual([]);
});
