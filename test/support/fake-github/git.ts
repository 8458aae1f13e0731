import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { devNull, tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { deflateSync, inflateSync } from 'node:zlib';

export interface TreeEntry {
  path: string;
  mode: string;
  type: string;
  sha: string;
  size?: number;
}

export interface Person {
  name: string;
  email: string;
  date?: string;
}

export type GitImage = Map<string, Buffer>;

interface RunOptions {
  input?: string | Buffer;
  env?: Record<string, string>;
}

const FIRST_COMMIT_TIME = Date.UTC(2025, 0, 1) / 1000;

// What git says about given object ids never changes, and starting git is most of a test's time.
const answers = new Map<string, string>();
// For the same reason, git builds each distinct tree once, and later repositories get a copy of its object files.
const trees = new Map<string, { sha: string; objects: GitImage }>();

const objectFile = (sha: string): string => `objects/${sha.slice(0, 2)}/${sha.slice(2)}`;

/** A real bare repository, made on first use. */
export class BareRepo {
  private path: string | undefined;
  private image: GitImage | undefined;
  private commitsMade = 0;

  constructor(private readonly defaultBranch: string) {}

  get dir(): string {
    if (this.path) return this.path;
    this.path = mkdtempSync(join(tmpdir(), 'fake-github-'));
    if (!this.image) this.text(['init', '--bare', '--template=', `--initial-branch=${this.defaultBranch}`]);
    for (const [name, content] of this.image ?? []) this.addFile(name, content);
    return this.path;
  }

  /** The repository's files, for `startFrom`: seeding from them starts no process. */
  save(): GitImage {
    return new Map(this.files('.').map((name) => [name, readFileSync(join(this.dir, name))]));
  }

  startFrom(image: GitImage): void {
    this.image = image;
    this.commitsMade = 1000;
  }

  remove(): void {
    if (this.path) rmSync(this.path, { recursive: true, force: true });
  }

  run(args: string[], options: RunOptions = {}): { ok: boolean; out: Buffer; error: string } {
    const env = { PATH: process.env.PATH, GIT_DIR: this.dir, GIT_CONFIG_GLOBAL: devNull, GIT_CONFIG_NOSYSTEM: '1' };
    const result = spawnSync('git', args, {
      input: options.input,
      env: { ...env, ...options.env },
      maxBuffer: 2 ** 28,
    });
    return { ok: result.status === 0, out: result.stdout, error: String(result.error ?? result.stderr) };
  }

  text(args: string[], options?: RunOptions): string {
    const { ok, out, error } = this.run(args, options);
    if (!ok) throw new Error(`git ${args.join(' ')}: ${error}`);
    return out.toString();
  }

  /** For questions about full ids of objects known to be here. An exit code of 1 is an answer too. */
  ask(...args: string[]): string {
    const key = args.join('\0');
    const answer = answers.get(key) ?? this.run(args).out.toString();
    answers.set(key, answer);
    return answer;
  }

  /** Full ref name to commit, sorted by name. */
  refs(): Map<string, string> {
    const pairs = this.unsortedRefs().sort(([a], [b]) => (a < b ? -1 : 1));
    return new Map(pairs.map(([name, sha]) => [name, sha.trim()]));
  }

  tip(branch: string): string | undefined {
    return this.refs().get(`refs/heads/${branch}`);
  }

  /** false when git refuses the name, or it clashes with another ref's folder. */
  setRef(ref: string, sha: string): boolean {
    return this.run(['update-ref', ref, sha]).ok;
  }

  /** `blob`, `tree`, `commit` or `missing` for each id. */
  typesOf(shas: string[]): string[] {
    const loose = shas.map((sha) => this.readLoose(sha)?.type);
    if (loose.every((type) => type !== undefined)) return loose;
    const input = shas.map((sha) => `${/^[0-9a-f]{40}$/.test(sha) ? sha : '0'.repeat(40)}\n`).join('');
    const lines = this.text(['cat-file', '--batch-check'], { input }).trim().split('\n');
    return lines.map((line) => line.split(' ')[1] ?? 'missing');
  }

  writeBlobs(contents: (string | Uint8Array)[]): string[] {
    return contents.map((content) => this.writeObject('blob', Buffer.from(content)));
  }

  readBlob(sha: string): Buffer {
    const loose = this.readLoose(sha);
    return loose?.type === 'blob' ? loose.content : this.run(['cat-file', 'blob', sha]).out;
  }

  listTree(sha: string, ...flags: string[]): TreeEntry[] {
    const lines = this.ask('ls-tree', '-z', '-l', ...flags, sha).split('\0');
    return lines.filter(Boolean).map((line) => {
      const tab = line.indexOf('\t');
      const [mode = '', type = '', id = '', size] = line.slice(0, tab).split(/ +/);
      return { path: line.slice(tab + 1), mode, type, sha: id, size: size === '-' ? undefined : Number(size) };
    });
  }

  /** A later entry replaces an earlier one at the same path, or one that is in its way. */
  writeTree(entries: Omit<TreeEntry, 'type'>[]): string {
    const env = { GIT_INDEX_FILE: join(this.dir, 'upload-index') };
    const input = entries.map(({ mode, sha, path }) => `${mode} ${sha}\t${path}\0`).join('');
    const known = trees.get(input);
    if (known) {
      for (const [name, content] of known.objects) this.addFile(name, content);
      return known.sha;
    }
    rmSync(env.GIT_INDEX_FILE, { force: true });
    this.text(['update-index', '-z', '--index-info'], { input, env });
    const sha = this.text(['write-tree'], { env }).trim();
    const folders = this.listTree(sha, '-r', '-t').filter(({ type }) => type === 'tree');
    const names = [sha, ...folders.map((folder) => folder.sha)].map(objectFile);
    if (names.every((name) => existsSync(join(this.dir, name))))
      trees.set(input, { sha, objects: new Map(names.map((name) => [name, readFileSync(join(this.dir, name))])) });
    return sha;
  }

  /** Each commit is a second later than the last, so that a repeated request makes a new one, as on GitHub. */
  writeCommit(tree: string, parents: string[], message: string, author: Person, committer = author): string {
    const tick = FIRST_COMMIT_TIME + ++this.commitsMade;
    const line = ({ name, email, date }: Person): string =>
      `${name} <${email}> ${date ? Math.floor(Date.parse(date) / 1000) : tick} +0000`;
    const head = [`tree ${tree}`, ...parents.map((sha) => `parent ${sha}`)];
    const input = [...head, `author ${line(author)}`, `committer ${line(committer)}`, '', message].join('\n');
    return this.writeObject('commit', Buffer.from(input));
  }

  /** Git's format for a loose object: https://git-scm.com/book/en/v2/Git-Internals-Git-Objects */
  private writeObject(type: string, content: Buffer): string {
    const object = Buffer.concat([Buffer.from(`${type} ${content.length}\0`), content]);
    const sha = createHash('sha1').update(object).digest('hex');
    this.addFile(objectFile(sha), deflateSync(object, { level: 1 }));
    return sha;
  }

  /** undefined for an object that is missing or in a pack. */
  private readLoose(sha: string): { type: string; content: Buffer } | undefined {
    const path = /^[0-9a-f]{40}$/.test(sha) && join(this.dir, objectFile(sha));
    if (!path || !existsSync(path)) return undefined;
    const object = inflateSync(readFileSync(path));
    return { type: object.toString('latin1', 0, object.indexOf(' ')), content: object.subarray(object.indexOf(0) + 1) };
  }

  private addFile(name: string, content: Buffer): void {
    const path = join(this.dir, name);
    if (existsSync(path)) return;
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);
  }

  private unsortedRefs(): [string, string][] {
    if (!this.path) {
      const files = [...(this.image ?? [])].filter(([name]) => name.startsWith('refs/'));
      return files.map(([name, content]) => [name, content.toString()]);
    }
    if (!existsSync(join(this.path, 'packed-refs'))) {
      return this.files('refs').map((name) => [name, readFileSync(join(this.dir, name), 'utf8')]);
    }
    const lines = this.text(['for-each-ref', '--format=%(refname) %(objectname)']).split('\n');
    return lines.filter(Boolean).map((line) => line.split(' ') as [string, string]);
  }

  private files(folder: string): string[] {
    const names = readdirSync(join(this.dir, folder), { recursive: true, encoding: 'utf8' });
    return names.map((name) => join(folder, name)).filter((name) => statSync(join(this.dir, name)).isFile());
  }
}
