import { describe, expect, it } from 'vitest';
import { checkChange, protectedPaths } from '../../../src/lib/git/check.js';
import { type Change, type FileChange, objectId, readChange } from '../../../src/lib/git/format.js';
import { describeChange } from '../../../src/lib/git/preview.js';
import { changeFromSample } from '../../../src/lib/git/sample.js';
import { MemoryPayloads, type Payloads } from '../../../src/lib/recording/payloads.js';
import { RULES, roundTrip } from './round-trip.js';

const payloads = new MemoryPayloads();

function version(content: string, mode = '100644', store: Payloads = payloads) {
  const bytes = Buffer.from(content);
  return { mode, blob: objectId('blob', bytes), payload: store.write(bytes) };
}

const changeOf = (...commits: FileChange[][]): Change => ({
  commits: commits.map((files) => ({ message: 'Work', files })),
});
const adding = (path: string, content = 'x'): Change => changeOf([{ path, after: version(content) }]);
const check = (change: Change, rules = {}) =>
  checkChange(change, payloads, { ...RULES, ...rules }, (text) => text.match(/SECRET\d/g) ?? []);
const reread = (value: unknown) => readChange(payloads.write(Buffer.from(JSON.stringify(value))), payloads);

describe('the check of a change', () => {
  it.each([
    '../a',
    'a/../b',
    './a',
    '/etc/a',
    'C:\\a',
    'a//b',
    'a/',
    '',
    '.git/config',
    'a/.GiT/hooks/x',
    '.git',
    'GIT~1/a',
    '.git. /a',
    '.git::$INDEX_ALLOCATION/a',
    '.g\u200Cit/a',
    'a\\.git\\b',
    'a\\..\\b',
    'a\nb',
    'a\0b',
    '\ud800',
  ])('refuses the path %j', (path) => {
    expect(() => check(adding(path))).toThrow('cannot be published');
  });

  it.each(['.gitignore', '.github/a', 'a..b', 'git/a', '...'])('accepts the path %j', (path) => {
    expect(() => check(adding(path))).not.toThrow();
  });

  it.each(['040000', '160000', '100664'])('refuses the mode %s', (mode) => {
    expect(() => reread({ version: 1, ...changeOf([{ path: 'a', after: version('x', mode) }]) })).toThrow('/mode');
  });

  it('refuses other formats, content under a wrong id, and a path listed twice', () => {
    expect(() => reread({ version: 2 })).toThrow('format version 2');
    expect(() => reread(null)).toThrow('not a valid code change');
    const after = { ...version('x'), blob: version('y').blob };
    expect(() => check(changeOf([{ path: 'a', after }]))).toThrow('"a" does not match its blob id');
    const file = { path: 'a', after: version('x') };
    expect(() => check(changeOf([file, file]))).toThrow('twice');
  });

  it('measures the lines that change, not the files', () => {
    const long = Array.from({ length: 5000 }, (_, n) => `line ${n}\n`).join('');
    const edit = [
      { path: 'old', before: version(long) },
      { path: 'new', after: version(`${long}more\n`) },
    ];
    expect(() => check(changeOf(edit), { maxKilobytes: 1 })).not.toThrow();
    expect(() => check(adding('big', 'x'.repeat(150 * 1024)), { maxKilobytes: 100 })).toThrow(/150 KB.* 100 KB.*"big"/);
    expect(() => check(changeOf(edit), { maxFiles: 1 })).toThrow('touches 2 files, and max-patch-files is 1');
  });

  it('finds a secret that any commit adds, but not one that was there', () => {
    const before = version('SECRET1\n');
    expect(() => check(changeOf([{ path: 'a', before, after: version('SECRET1\nmore\n') }]))).not.toThrow();
    expect(() => check(changeOf([{ path: 'a', after: before }], [{ path: 'a', before }]))).toThrow(
      'adds a secret to "a"',
    );
    expect(() => check(adding('wide', [...'SECRET2'].join('\0')))).toThrow('adds a secret to "wide"');
    expect(() => check(adding('SECRET3'))).toThrow('name of a new file');
  });

  it('applies globs in which * stops at a slash', () => {
    expect(() => check(adding('docs/.a.md'), { allowedFiles: ['docs/*.md'] })).not.toThrow();
    expect(() => check(adding('docs/deep/a.md'), { allowedFiles: ['docs/*.md'] })).toThrow('"docs/deep/a.md"');
    expect(() => check(adding('a/b.lock'), { excludedFiles: ['**/*.lock'] })).toThrow('excluded-files');
  });

  it('protects names at any depth and in any case, top-level dot folders, and links in their place', () => {
    const paths = ['a/Package.JSON', '.github/x', '.gitignore', 'a/.b/c', 'README.md', '.vscode/x', '.vscodex/y'];
    const change = changeOf([
      ...paths.map((path) => ({ path, before: version('x') })),
      { path: '.claude', after: version('docs', '120000') },
    ]);
    expect(protectedPaths(change, ['README.md', '.vscode'])).toEqual([
      'a/Package.JSON',
      '.github/x',
      '.vscodex/y',
      '.claude',
    ]);
  });
});

describe('publishing a forged change', () => {
  it.each([
    ['deletes a folder as if it were a file', { path: 'src', before: version('x') }, 'another version of "src"'],
    ['puts a file over a folder', { path: 'src', after: version('x') }, 'replace "src/cart.js"'],
    ['puts a folder over a file', { path: 'README.md/a', after: version('x') }, 'replace "README.md"'],
    ['passes off an edit as a new file', { path: 'README.md', after: version('x') }, 'another version'],
    ['lies about the old content', { path: 'README.md', before: version('y'), after: version('x') }, 'another version'],
  ])('writes nothing when it %s', async (_, file, message) => {
    const { fake, repo, plan } = await roundTrip();
    await expect(plan({ ...changeOf([file]), parent: repo.git.tip('main') })).rejects.toThrow(message);
    expect(fake.writes).toEqual([]);
  });

  it('moves no ref when the tree is not the recorded one', async () => {
    const { repo, publish, payloads: store } = await roundTrip();
    const files = [{ path: 'a', after: version('x', '100644', store) }];
    const commits = [{ message: 'Work', tree: 'f'.repeat(40), files }];
    await expect(publish({ parent: repo.git.tip('main'), commits })).rejects.toThrow('nothing was published');
    expect(repo.git.tip('result')).toBeUndefined();
  });
});

describe('the preview', () => {
  const diff = [
    '--- a/a.txt',
    '+++ b/a.txt',
    '@@ -1,2 +1,2 @@',
    ' one',
    '-two',
    '+2',
    '\\ No newline at end of file',
    '--- a/b.txt',
    '+++ /dev/null',
    '@@ -1,1 +0,0 @@',
    '-gone',
  ].join('\n');

  it("gives back a sample's diff, with files and counts", () => {
    expect(describeChange(changeFromSample(diff, 'Edit', payloads), payloads, 1000)).toEqual({
      diff,
      facts: {
        Change: '1 commit, 2 files, +1 -2',
        Commits: 'Edit',
        Files: 'a.txt (changed, +1 -1); b.txt (deleted, +0 -1)',
        'Touched, with no net change': '',
      },
    });
    expect(() => changeFromSample('words', 'Edit', payloads)).toThrow('unified diff');
  });

  it('names binary files, and says where it is cut', () => {
    expect(describeChange(adding('a', 'a\0b'), payloads, 1000).diff).toContain('Binary file of 3 bytes');
    const { facts, diff: cut } = describeChange(adding('a', 'line\n'.repeat(3000)), payloads, 100);
    expect([facts.Change, cut.includes('cut here')]).toEqual(['1 commit, 1 file, +3000 -0', true]);
  });
});
