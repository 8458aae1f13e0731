import { existsSync, readdirSync, readFileSync, statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { touchedPaths } from '../../../src/lib/git/format.js';
import { sha256 } from '../../../src/lib/util/hash.js';
import { scratch } from '../../support/scratch.js';
import { Clone, treeOf } from './clone.js';
import { RULES, roundTrip } from './round-trip.js';

function contentsOf(folder: string): string[] {
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' }).sort();
  return names.map(
    (name) => `${name} ${statSync(join(folder, name)).isFile() && sha256(readFileSync(join(folder, name)))}`,
  );
}

describe('capture', () => {
  it("leaves the agent's index, refs, objects and files as they were", async () => {
    const { repo, capture } = await roundTrip();
    const clone = new Clone(repo).commit({ a: '1' }).write({ b: '2', c: '3' });
    clone.git('add', 'b');
    const before = contentsOf(clone.dir);
    expect(touchedPaths(capture(clone))).toEqual(['a', 'b', 'c']);
    expect(contentsOf(clone.dir)).toEqual(before);
  });

  it("runs nothing that the repository's configuration names, and follows none of its redirections", async () => {
    const { repo, capture, publish } = await roundTrip();
    const clone = new Clone(repo).commit({ 'a.txt': 'real\n' }).write({ 'b.txt': 'loose\n', 'docs/guide.md': 'new\n' });
    const elsewhere = scratch();
    const trap = { content: `#!/bin/sh\ntouch ${elsewhere}/ran\n`, mode: '100755' };
    const hooks = ['post-index-change', 'reference-transaction', 'pre-commit'].map((hook) => [
      `.git/hooks/${hook}`,
      trap,
    ]);
    const program = join(clone.dir, '.git/trap');
    clone.git('replace', clone.git('rev-parse', 'HEAD:a.txt'), clone.git('rev-parse', 'HEAD:README.md'));
    clone.git('config', 'include.path', 'included');
    clone.write({
      ...Object.fromEntries(hooks),
      '.git/trap': trap,
      '.git/info/attributes': '* diff=x\nREADME.md filter=x\n',
      '.git/included': `[core]\nfsmonitor=${program}\nworktree=${elsewhere}\npager=${program}\n[diff]\nexternal=${program}
        [diff "x"]\ntextconv=${program}\n[filter "x"]\nclean=${program}\n[credential]\nhelper=${program}
        [commit]\ngpgsign=true\n[gpg]\nprogram=${program}\n`,
    });
    utimesSync(join(clone.dir, 'README.md'), 1, 1);
    await publish(capture(clone));
    expect(existsSync(join(elsewhere, 'ran'))).toBe(false);
    expect(['a.txt', 'b.txt'].map((path) => repo.readFile('result', path))).toEqual(['real\n', 'loose\n']);
  });

  it('stores what git add would: line endings, ignore rules and a forced file', async () => {
    const { repo, capture, publish } = await roundTrip();
    const clone = new Clone(repo).write({
      '.gitattributes': '*.bat text eol=crlf\n*.raw -text\n',
      '.gitignore': '*.log\n',
      '.git/info/exclude': 'private/',
      'private/notes': 'x',
      'a.log': 'x',
      'kept.log': 'x',
      'a.bat': 'a\r\n',
      'a.raw': 'a\r\n',
      'a.txt': 'a\r\n',
    });
    clone.git('config', 'core.autocrlf', 'input');
    clone.git('add', '--force', 'kept.log');
    await publish(capture(clone));
    expect(treeOf(repo, 'result')).toBe(clone.tree());
    const stored = ['a.bat', 'a.raw', 'a.txt', 'a.log', 'kept.log', 'private/notes'].map((path) =>
      repo.readFile('result', path),
    );
    expect(stored).toEqual(['a\n', 'a\r\n', 'a\n', undefined, 'x', undefined]);
  });

  it.each([[[]], [['--sparse-index']]])(
    'does not mistake a sparse, partial checkout %j for deletions',
    async (flags) => {
      const { repo, capture, publish } = await roundTrip();
      repo.git.text(['config', 'uploadpack.allowFilter', 'true']);
      const clone = new Clone(repo, ['--filter=blob:none', '--sparse']);
      clone.git('sparse-checkout', 'set', ...flags, 'src');
      const change = capture(clone.write({ 'src/cart.js': 'new\n', 'outside/new.md': 'new\n' }));
      expect(touchedPaths(change)).toEqual(['outside/new.md', 'src/cart.js']);
      await publish(change);
      expect(treeOf(repo, 'result')).toBe(clone.tree());
    },
  );

  it('works from a subfolder of a linked work tree with a split index and a detached HEAD', async () => {
    const { repo, capture } = await roundTrip();
    const clone = new Clone(repo);
    clone.git('worktree', 'add', '--detach', 'linked');
    clone.git('-C', 'linked', 'update-index', '--split-index');
    clone.write({ 'linked/new': 'x' });
    expect(touchedPaths(capture(clone, { directory: join(clone.dir, 'linked/src') }))).toEqual(['new']);
  });

  it('leaves out the recording, excluded files and nested clones, even once committed', async () => {
    const { repo, capture, publish } = await roundTrip();
    const clone = new Clone(repo).commit({ 'out [1]/outputs.jsonl': '{}' }).commit({ 'a.lock': '1', a: '1' });
    new Clone(repo, [], join(clone.dir, 'nested'));
    clone.write({ 'out [1]/payloads/x': 'x', 'b.lock': '2', 'a.lock': '3', b: '2' });
    const change = capture(clone, {
      recording: join(clone.dir, 'out [1]'),
      rules: { ...RULES, excludedFiles: ['*.lock'] },
    });
    await publish(change);
    expect(repo.git.text(['diff', '--name-only', 'main', 'result'])).toBe('a\nb\n');
    expect(change.commits).toHaveLength(2);
  });

  it('refuses a changed LFS file by name, and ignores one that was only touched', async () => {
    const { repo, capture } = await roundTrip();
    const pointer = `version https://git-lfs.github.com/spec/v1\noid sha256:${sha256('large')}\nsize 5\n`;
    repo.commit('main', { '.gitattributes': '*.psd filter=lfs\n', 'a.psd': pointer });
    const clone = new Clone(repo).write({ 'a.psd': 'large', note: 'x' });
    expect(touchedPaths(capture(clone))).toEqual(['note']);
    expect(() => capture(clone.write({ 'a.psd': 'other' }))).toThrow('"a.psd" is stored through the git filter "lfs"');
    expect(() => capture(clone.commit({}))).toThrow('"a.psd" is stored through the git filter "lfs"');
  });

  it('refuses a new submodule, and does not look into an existing one', async () => {
    const { repo, capture } = await roundTrip();
    const clone = new Clone(repo);
    const inner = new Clone(repo, [], join(clone.dir, 'lib'));
    expect(() => capture(clone.commit({}))).toThrow('"lib" is a submodule');
    clone.git('push', '--quiet');
    const ran = join(scratch(), 'ran');
    inner.git('config', 'core.fsmonitor', `touch ${ran}`);
    expect(touchedPaths(capture(clone.write({ a: '1' })))).toEqual(['a']);
    expect(existsSync(ran)).toBe(false);
  });

  it('takes a named branch without the work tree, and HEAD with it under a new name', async () => {
    const { repo, capture } = await roundTrip();
    const clone = new Clone(repo);
    clone.git('switch', '--quiet', '-c', 'one');
    clone.commit({ one: '1' }).git('switch', '--quiet', '-c', 'two', 'main');
    clone.commit({ two: '2' }).write({ loose: '3' });
    expect(touchedPaths(capture(clone, { branch: 'one' }))).toEqual(['one']);
    for (const branch of ['two', 'new', 'main'])
      expect(touchedPaths(capture(clone, { branch }))).toEqual(['two', 'loose']);
  });

  it('finds no change in work that was undone', async () => {
    const { repo, capture } = await roundTrip();
    expect(capture(new Clone(repo).commit({ a: '1' }).write({ a: null })).commits).toEqual([]);
  });

  it('says why there is nothing to capture from', async () => {
    const { repo, capture } = await roundTrip();
    const clone = new Clone(repo);
    expect(() => capture(clone, { directory: scratch() })).toThrow('is not in a git checkout');
    expect(() => capture(clone, { path: scratch() })).toThrow('git was not found');
    clone.git('switch', '--quiet', '--orphan', 'alone');
    expect(() => capture(clone)).toThrow('no commit to start from');
    expect(() => capture(clone.commit({ a: '1' }))).toThrow('share no history');
  });
});
