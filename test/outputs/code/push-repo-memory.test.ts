import { mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { objectId, writeChange } from '../../../src/lib/git/format.js';
import { createClient } from '../../../src/lib/github/client.js';
import { openRecording, recordingOf } from '../../../src/lib/recording/open.js';
import { MemoryPayloads } from '../../../src/lib/recording/payloads.js';
import { Recorder } from '../../../src/pipeline/collector/recorder.js';
import { ingest } from '../../../src/pipeline/ingest.js';
import { restoreKeptFolders } from '../../../src/pipeline/kept-folders.js';
import { subjects } from '../../lib/git/clone.js';
import { receipt } from '../../support/one-type.js';
import { policyOf, RUN, scenario } from '../../support/scenario.js';
import { scratch } from '../../support/scratch.js';

const BRANCH = 'memory/triage';
const TOKEN = `ghp_${'a1B2'.repeat(9)}`;

async function setUp(...memories) {
  const { fake, repo, apply } = await scenario();
  const block = { 'push-repo-memory': memories, 'add-comment': {} };
  const policy = policyOf(block);
  const github = createClient({ token: fake.token(), apiUrl: fake.url, graphqlUrl: fake.graphqlUrl });
  let runs = 0;

  /** A run whose memory is restored, and whose agent is about to work. */
  async function start(id = 'default', memoryDir = scratch()) {
    const run = { ...RUN, id: String(600 + runs++) };
    const workspace = { dir: scratch(), tempDirs: [], memoryDir, recording: scratch() };
    const file = join(workspace.recording, 'outputs.jsonl');
    writeFileSync(file, '');
    await restoreKeptFolders(policy, { github, run, repo: RUN.repo, workspace, log() {} });
    const folder = join(workspace.memoryDir, id);
    const recorder = new Recorder({ policy, run, file, workspace });
    return {
      folder,
      file,
      call: (args = {}) => recorder.call('push_repo_memory', args),
      write(files) {
        for (const [path, content] of Object.entries(files)) {
          mkdirSync(dirname(join(folder, path)), { recursive: true });
          if (content === null) rmSync(join(folder, path));
          else writeFileSync(join(folder, path), content);
        }
      },
      async finish(secrets = []) {
        const out = scratch();
        const ingested = await ingest(await openRecording(workspace.recording), policy, {
          run,
          workspace,
          out,
          secrets,
        });
        const save = async () => apply(block, await openRecording(out), { run });
        return { ...ingested, save };
      },
    };
  }

  async function runWith(files) {
    const run = await start();
    run.write(files);
    return (await (await run.finish()).save()).receipts[0];
  }

  const saved = (branch = BRANCH) =>
    Object.fromEntries(
      repo.git.listTree(repo.git.tip(branch), '-r').map(({ path, sha }) => [path, repo.git.readBlob(sha).toString()]),
    );
  return { fake, repo, apply, block, start, runWith, saved };
}

describe('a repository memory', () => {
  it('lasts from run to run on an orphan branch, with no tool call', async () => {
    const { repo, start, runWith, saved } = await setUp();
    expect(await runWith({ 'a.md': 'one\n', 'deep/b.md': 'two\n' })).toMatchObject({ status: 'applied' });
    const { folder } = await start();
    expect(readFileSync(join(folder, 'deep/b.md'), 'utf8')).toBe('two\n');
    await runWith({ 'a.md': null, 'c.md': 'three\n' });
    expect(saved()).toEqual({ 'c.md': 'three\n', 'deep/b.md': 'two\n' });
    expect(subjects(repo, BRANCH)).toHaveLength(2);
  });

  it('can be emptied, and filled again', async () => {
    const { runWith, saved } = await setUp();
    await runWith({ 'a.md': 'one\n' });
    expect(await runWith({ 'a.md': null })).toMatchObject({ status: 'applied' });
    await runWith({ 'b.md': 'two\n' });
    expect(saved()).toEqual({ '.gitkeep': '', 'b.md': 'two\n' });
  });

  it('records nothing for a folder that the agent did not change', async () => {
    const { start, runWith } = await setUp();
    await runWith({ 'a.md': 'one\n' });
    expect((await (await start()).finish()).result.items).toEqual([]);
  });

  it('saves the folder as it is at the end, also after a call', async () => {
    const { start, saved } = await setUp();
    const run = await start();
    run.write({ 'a.md': 'early\n' });
    expect(await run.call()).toContain('within its limits');
    run.write({ 'a.md': 'late\n' });
    expect((await (await run.finish()).save()).receipts).toMatchObject([{ status: 'applied' }]);
    expect(saved()).toEqual({ 'a.md': 'late\n' });
  });

  it('keeps the changes of two runs to different files, even where both create the branch', async () => {
    const { start, saved } = await setUp();
    const [first, second] = [await start(), await start()];
    first.write({ 'a.md': 'first\n' });
    second.write({ 'b.md': 'second\n' });
    await (await first.finish()).save();
    const [last] = (await (await second.finish()).save()).receipts;
    expect(last.warnings).toBeUndefined();
    expect(saved()).toEqual({ 'a.md': 'first\n', 'b.md': 'second\n' });
  });

  it('reports each conflict, and loses neither version', async () => {
    const { start, runWith, saved } = await setUp();
    await runWith({ 'both.md': 'old\n', 'deleted-first.md': 'old\n', 'deleted-last.md': 'old\n' });
    const slow = await start();
    await runWith({ 'both.md': 'quick\n', 'deleted-first.md': null, 'deleted-last.md': 'quick\n', plan: 'a file\n' });
    slow.write({ 'both.md': 'slow\n', 'deleted-first.md': 'slow\n', 'deleted-last.md': null, 'plan/a.md': 'slow\n' });
    const [{ warnings }] = (await (await slow.finish()).save()).receipts;
    const id = objectId('blob', Buffer.from('slow\n')).slice(0, 8);
    expect(saved()).toEqual({
      'both.md': 'quick\n',
      [`both.conflict-${id}.md`]: 'slow\n',
      'deleted-first.md': 'slow\n',
      'deleted-last.md': 'quick\n',
      plan: 'a file\n',
      [`plan-a.conflict-${id}.md`]: 'slow\n',
    });
    expect(warnings).toHaveLength(4);
    expect(warnings[0]).toContain(`saved as "both.conflict-${id}.md"`);
  });

  it('writes nothing on a re-run, even after a later run has changed the same files', async () => {
    const { start, runWith, saved } = await setUp();
    const run = await start();
    run.write({ 'a.md': 'one\n', 'b.md': 'one\n' });
    const { save } = await run.finish();
    await save();
    await runWith({ 'a.md': 'two\n', 'b.md': null });
    expect((await save()).receipts).toMatchObject([{ status: 'already-applied' }]);
    expect(saved()).toEqual({ 'a.md': 'two\n' });
  });

  it.each([
    [{ 'file-glob': ['*.md'] }, { 'deep/x.md': 'x' }, 'file-glob (*.md) does not cover "deep/x.md"'],
    [{ 'allowed-extensions': ['md'] }, { 'x.sh': 'x' }, 'must end in .md'],
    [{ 'max-file-size': 10 }, { 'x.md': 'x'.repeat(11) }, 'max-file-size is 10'],
    [{}, { 'x.md': `key: ${TOKEN}` }, '"x.md" holds a secret'],
    [{}, { '.github/workflows/x.yml': 'on: push' }, 'is under .github'],
  ])('refuses a file at the call, and later leaves only that file out: %#', async (memory, files, words) => {
    const { start, saved } = await setUp(memory);
    const run = await start();
    run.write({ ...files, 'good.md': 'kept\n' });
    await expect(run.call()).rejects.toThrow(words);
    const [{ warnings }] = (await (await run.finish()).save()).receipts;
    expect(warnings.join()).toContain(words);
    expect(saved()).toEqual({ 'good.md': 'kept\n' });
  });

  it("leaves out a file that holds one of the job's secrets", async () => {
    const run = await (await setUp()).start();
    run.write({ 'a.md': 'the key is correct-horse-battery' });
    expect((await run.finish(['correct-horse-battery'])).result.errors.join()).toContain('holds a secret');
  });

  it('limits the files and what a run adds, but never a clean-up', async () => {
    const { start, runWith } = await setUp({ 'max-file-count': 2, 'max-patch-size': 20 });
    await runWith({ 'a.md': '123456789\n'.repeat(2) });
    await runWith({ 'a.md': '123456789\n'.repeat(4) });
    const run = await start();
    run.write({ 'a.md': '123456789\n'.repeat(7) });
    await expect(run.call()).rejects.toThrow('adds 30 bytes to the memory, and max-patch-size is 20');
    run.write({ 'a.md': '', 'b.md': '', 'c.md': '' });
    await expect(run.call()).rejects.toThrow('would have 3 files, and max-file-count is 2');
    run.write({ 'c.md': null });
    expect(await run.call()).toContain('within its limits');
  });

  it('follows no link, to a file or in place of the folder', async () => {
    const outside = scratch();
    writeFileSync(join(outside, 'private.md'), 'private');
    const { start } = await setUp();
    const [withLink, replaced] = [await start(), await start()];
    symlinkSync(join(outside, 'private.md'), join(withLink.folder, 'a.md'));
    rmSync(replaced.folder, { recursive: true });
    symlinkSync(outside, replaced.folder);
    for (const run of [withLink, replaced]) {
      expect((await run.finish()).result).toMatchObject({ items: [], errors: [expect.stringContaining('is a link')] });
    }
  });

  it('indents JSON without changing a value', async () => {
    const { runWith, saved } = await setUp({ 'format-json': true });
    await runWith({ 'a.json': '{"id":12345678901234567890,"s":"a, {b}: \\"c\\"","l":[1,[ ]]}', 'bad.json': '{no' });
    expect(saved()).toEqual({
      'a.json': '{\n  "id": 12345678901234567890,\n  "s": "a, {b}: \\"c\\"",\n  "l": [\n    1,\n    []\n  ]\n}\n',
      'bad.json': '{no',
    });
  });

  it('keeps several memories apart', async () => {
    const { start, saved } = await setUp({ id: 'notes' }, { id: 'state', 'branch-prefix': 'tracking' });
    const run = await start('state');
    run.write({ 'a.md': 'state\n' });
    await expect(run.call({ memory_id: 'other' })).rejects.toThrow('must be notes or state');
    await (await run.finish()).save();
    expect(saved('tracking/state')).toEqual({ 'a.md': 'state\n' });
    expect(readdirSync((await start('notes')).folder)).toEqual([]);
    expect(() => policyOf({ 'push-repo-memory': [{}, {}] })).toThrow('an "id" of its own');
  });

  it('uses neither the default branch, nor a branch that it may not create, nor a repository that it cannot see', async () => {
    await expect((await setUp({ 'branch-name': 'main' })).start()).rejects.toThrow('is the default branch');
    await expect((await setUp({ 'target-repo': 'acme/hidden' })).start()).rejects.toThrow('Cannot restore the memory');
    const { runWith } = await setUp({ 'create-orphan': false });
    expect(await runWith({ 'a.md': 'x' })).toMatchObject(receipt('failed', '"create-orphan" is false'));
  });

  it('refuses a recording that makes up old content to get past the size limit', async () => {
    const { apply, block } = await setUp({ 'max-patch-size': 10 });
    const payloads = new MemoryPayloads();
    const version = (text) => {
      const bytes = Buffer.from(text);
      return { mode: '100644', blob: objectId('blob', bytes), payload: payloads.write(bytes) };
    };
    const long = 'a long line\n'.repeat(50);
    const files = [{ path: 'a.md', before: version(long), after: version(`${long}x`) }];
    const payload = writeChange({ commits: [{ message: '', files }] }, payloads);
    const { receipts } = await apply(block, { ...recordingOf([{ type: 'push-repo-memory', payload }]), payloads });
    expect(receipts).toMatchObject([receipt('rejected', "never on the memory's branch")]);
  });

  it('does not make a run green whose requests were all lost', async () => {
    const run = await (await setUp()).start();
    run.write({ 'a.md': 'x' });
    writeFileSync(run.file, '{"type":"add-comment"}\n');
    const { failed, save } = await run.finish();
    expect(failed).toBe(true);
    expect((await save()).errors).toEqual(['Nothing that the agent asked for was delivered.']);
  });
});

it('does not restore through a link that an earlier run left', async () => {
  const { start } = await setUp({});
  const [outside, link] = [scratch({ 'default/mine.txt': 'Mine' }), join(scratch(), 'repo-memory')];
  symlinkSync(outside, link);
  const { folder } = await start('default', link);
  expect([readdirSync(folder), readdirSync(join(outside, 'default'))]).toEqual([[], ['mine.txt']]);
});
