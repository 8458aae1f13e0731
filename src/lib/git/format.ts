import { createHash } from 'node:crypto';
import type { Payloads } from '../recording/payloads.js';
import { Refusal } from '../util/errors.js';
import { SUBMODULE_MODE, VERSION } from './change-schema.js';
import { validate as isChange } from './change-validator.js';

export { FILE_MODES, MAX_COMMITS } from './change-schema.js';

/** One state of a file: its git mode and blob id, and the payload that holds its bytes. */
export interface Version {
  readonly mode: string;
  readonly blob: string;
  readonly payload?: string;
}

/** No `before` is a new file, no `after` a deleted one; a rename is one of each. */
export interface FileChange {
  readonly path: string;
  readonly before?: Version;
  readonly after?: Version;
}

export interface Merge {
  /** The second parent: a commit of the base branch. */
  readonly parent: string;
  /** The paths that both sides changed. Their merged content counts as the agent's change. */
  readonly contested: readonly string[];
}

export interface Commit {
  readonly message: string;
  /** The id of the resulting tree. Absent where the checkout lacks the parent's tree, as on a merge ref. */
  readonly tree?: string;
  readonly merge?: Merge;
  /** Against the previous commit; in a merge, against the second parent with the branch's own changes carried over. */
  readonly files: readonly FileChange[];
}

export interface Change {
  /** The published commit that the change starts from. A sample has none, and goes on its branch's head. */
  readonly parent?: string;
  readonly commits: readonly Commit[];
}

/**
 * GitHub's cap on one blob.
 * https://docs.github.com/en/rest/git/blobs#create-a-blob
 */
export const MAX_FILE_BYTES = 40 * 1024 * 1024;

/** Whether an existing submodule is set to another commit, whose id is in `blob`. */
export function movesSubmodule({ before, after }: FileChange): boolean {
  return before?.mode === SUBMODULE_MODE && after?.mode === SUBMODULE_MODE;
}

export function writeChange({ parent, commits }: Change, payloads: Payloads): string {
  return payloads.write(Buffer.from(JSON.stringify({ version: VERSION, parent, commits })));
}

export function readChange(hash: string, payloads: Payloads): Change {
  const json = Buffer.from(payloads.read(hash)).toString();
  let value: unknown;
  try {
    value = JSON.parse(json);
  } catch {
    throw new Refusal(`Payload ${hash} is not a code change: it is not JSON.`);
  }
  if (isChange(value)) return value as Change;
  const found = (value as { version?: unknown } | null)?.version;
  if (typeof found === 'number' && found !== VERSION) {
    throw new Refusal(
      `The code change has format version ${found}, and this release reads ${VERSION}. Use one release in every job.`,
    );
  }
  const [error] = isChange.errors ?? [];
  throw new Refusal(`Payload ${hash} is not a valid code change: ${error?.instancePath || 'it'} ${error?.message}.`);
}

export function objectId(type: 'blob' | 'tree', bytes: Uint8Array): string {
  return createHash('sha1').update(`${type} ${bytes.length}\0`).update(bytes).digest('hex');
}

/** The bytes of a version, where the recording holds them. */
export function contentOf(version: Version | undefined, payloads: Payloads): Buffer | undefined {
  if (version?.payload === undefined) return undefined;
  const bytes = payloads.read(version.payload);
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** Git's heuristic: a NUL byte in the first 8,000 bytes. */
export function isBinary(bytes: Uint8Array): boolean {
  return bytes.subarray(0, 8000).includes(0);
}

export function sameVersion(a: Version | undefined, b: Version | undefined): boolean {
  return a?.mode === b?.mode && a?.blob === b?.blob;
}

/** Every path that any commit touches, even one that a later commit restores. */
export function touchedPaths({ commits }: Change): string[] {
  return [
    ...new Set(commits.flatMap(({ files, merge }) => [...files.map(({ path }) => path), ...(merge?.contested ?? [])])),
  ];
}

/** The net effect of all the commits on each file. */
export function netFiles({ commits }: Change): FileChange[] {
  const net = new Map<string, FileChange>();
  for (const file of commits.flatMap(({ files }) => files)) {
    net.set(file.path, { ...(net.get(file.path) ?? file), after: file.after });
  }
  return [...net.values()].filter(({ before, after }) => !sameVersion(before, after));
}

export function isEmpty(change: Change): boolean {
  return netFiles(change).length === 0 && !change.commits.some(({ merge }) => merge);
}
