import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { sha256 } from '../../../src/lib/util/hash.js';
import { subjects } from '../../lib/git/clone.js';
import { scenario } from '../../support/scenario.js';
import { scratch } from '../../support/scratch.js';
import { agentJob } from './agent-job.js';

const IMAGE = Buffer.from([0x89, 0x50, 0, 0xff]);
const NAME = `${sha256(IMAGE)}.png`;
const upload = (path: string) => ({ type: 'upload-asset', path });

function setUp(options: object = {}, run = {}) {
  const dir = scratch();
  writeFileSync(join(dir, 'chart.PNG'), IMAGE);
  const policy = { 'upload-asset': options, 'add-comment': {} };
  return { dir, policy, job: agentJob(dir, policy, run) };
}

describe('upload-asset', () => {
  it('stores files by hash on an orphan branch, at the address that the agent was given and used', async () => {
    const { repo, apply } = await scenario();
    const { policy, job } = setUp();
    const { fields, rule } = await job.call(upload('chart.PNG'));
    const url = rule.type.reply?.(fields, rule.options);
    expect(url).toBe(`https://github.com/acme/shop/blob/assets/triage/${NAME}?raw=true`);
    writeFileSync(join(job.temp, 'other.jpg'), 'other');
    const recording = await job.finish(upload(join(job.temp, 'other.jpg')), {
      type: 'add-comment',
      body: `![Chart](${url})`,
    });

    expect((await apply(policy, recording)).receipts).toMatchObject([
      { status: 'applied', url },
      { status: 'applied' },
      {},
    ]);
    expect((await apply(policy, recording)).receipts.map(({ status }) => status)).toEqual(
      Array(3).fill('already-applied'),
    );
    expect(repo.git.run(['cat-file', 'blob', `assets/triage:${NAME}`]).out).toEqual(IMAGE);
    expect(subjects(repo, 'assets/triage')).toHaveLength(2);
    expect(repo.issue(1).comments.at(-1)?.body).toContain(`![Chart](${url})`);
  });

  it("gives an Enterprise server's form of address", async () => {
    const { job } = setUp({ branch: 'assets/Shots' }, { serverUrl: 'https://git.example.com' });
    expect((await job.call(upload('chart.PNG'))).fields.url).toBe(
      `https://git.example.com/acme/shop/raw/assets/Shots/${NAME}`,
    );
  });

  it('refuses a file that is outside the workspace, has another extension, is too large or holds a secret', async () => {
    const { dir, job } = setUp({ 'max-size': 1, 'allowed-exts': ['png', '.svg'] });
    const outside = join(scratch(), 'outside.png');
    writeFileSync(outside, IMAGE);
    symlinkSync(outside, join(dir, 'link.png'));
    writeFileSync(join(dir, 'config'), 'x');
    symlinkSync('config', join(dir, 'disguised.png'));
    mkdirSync(join(dir, 'folder.png'));
    writeFileSync(join(dir, 'big.png'), Buffer.alloc(2048));
    writeFileSync(join(dir, 'key.svg'), `<text>ghp_${'a1B2'.repeat(9)}</text>`);
    for (const path of [outside, 'link.png', 'missing.png'])
      await expect(job.call(upload(path))).rejects.toThrow('no file');
    await expect(job.call(upload('disguised.png'))).rejects.toThrow('must end in .png or .svg');
    await expect(job.call(upload('folder.png'))).rejects.toThrow('not a plain file');
    await expect(job.call(upload('big.png'))).rejects.toThrow('2 KB, and max-size is 1 KB');
    await expect(job.call(upload('key.svg'))).rejects.toThrow('holds a secret');
  });

  it.each([
    ['main', 'default branch'],
    ['pictures', 'must start with assets/'],
  ])('writes nothing to %s', async (branch, words) => {
    const { fake, apply } = await scenario();
    const { policy, job } = setUp({ branch });
    expect((await apply(policy, await job.finish(upload('chart.PNG')))).receipts[0]?.reason).toContain(words);
    expect(fake.writes).toEqual([]);
  });

  it('tries again when another run pushes to the branch first', async () => {
    const { fake, repo, apply } = await scenario();
    const { policy, job } = setUp();
    fake.inject({
      at: ({ path }) => path.endsWith('/git/refs'),
      fault: { hook: () => repo.commit('assets/triage', { theirs: '1' }) },
    });
    expect((await apply(policy, await job.finish(upload('chart.PNG')))).ok).toBe(true);
    expect(repo.git.text(['ls-tree', '--name-only', 'assets/triage', NAME, 'theirs'])).toBe(`${NAME}\ntheirs\n`);
  });

  it("takes gh-aw's copy from beside the recording, if it has the recorded hash", async () => {
    const { job } = setUp();
    mkdirSync(join(job.raw, 'assets'));
    writeFileSync(join(job.raw, 'assets/shot.png'), IMAGE);
    const item = { ...upload('/gone/shot.png'), fileName: 'shot.png', size: 4, targetFileName: NAME };
    const { entries, dismissed } = await job.finish({ ...item, sha: sha256(IMAGE) }, { ...item, sha: sha256('other') });
    expect(entries).toMatchObject([{ value: { payload: sha256(IMAGE) } }]);
    expect(dismissed).toMatchObject([{ line: 2, reason: expect.stringContaining('has changed') }]);
  });
});
