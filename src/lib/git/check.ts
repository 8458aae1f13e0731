import type { Payloads } from '../recording/payloads.js';
import { Refusal } from '../util/errors.js';
import {
  type Change,
  type Commit,
  contentOf,
  MAX_FILE_BYTES,
  movesSubmodule,
  objectId,
  touchedPaths,
} from './format.js';
import { checkPath, listPaths, quoted } from './paths.js';
import { isProtected } from './protection.js';
import { type ChangeRules, checkFileCount, matcher } from './rules.js';

const MAX_TOTAL_BYTES = 200 * 1024 * 1024;

/** The change does not say which edits were committed, so this covers both. */
export const UNDO_ADVICE =
  'Restore each such file (git checkout HEAD -- FILE), or delete it if it is new. If you committed the edit, take it out of every commit.';

/** The secrets in a text, each as it is written there. */
type SecretFinder = (text: string) => string[];

/**
 * Refuses a change that is malformed or that the rules forbid. Everything is computed from the payloads, which are
 * untrusted. `planChange` later verifies each `before` against GitHub.
 */
export function checkChange(change: Change, payloads: Payloads, rules: ChangeRules, findSecrets: SecretFinder): void {
  const paths = touchedPaths(change);
  checkFileCount(paths, rules);
  paths.forEach(checkPath);
  checkGlobs(change, paths, rules);
  let total = 0;
  for (const { before, after } of change.commits.flatMap(({ files }) => files)) {
    total += (contentOf(before, payloads)?.length ?? 0) + (contentOf(after, payloads)?.length ?? 0);
    checkTotalSize(total);
  }
  for (const commit of change.commits) checkFiles(commit, payloads);
  checkSize(change, payloads, rules);
  for (const commit of change.commits) checkSecrets(commit, payloads, findSecrets);
}

export function protectedPaths(change: Change, exempt: readonly string[]): string[] {
  const files = change.commits.flatMap((commit) => commit.files);
  const links = new Set(files.filter(({ after }) => after?.mode === '120000').map(({ path }) => path));
  const paths = touchedPaths(change);
  // With a new address, a moved submodule can bring in any repository.
  const redirects = files.some(movesSubmodule) && !exempt.includes('.gitmodules');
  return paths.filter((path) => isProtected(path, exempt, links.has(path)) || (redirects && path === '.gitmodules'));
}

function checkGlobs(change: Change, paths: string[], { allowedFiles, excludedFiles }: ChangeRules): void {
  const isExcluded = matcher(excludedFiles);
  const excluded = paths.filter(isExcluded);
  if (excluded.length > 0) {
    const cause = change.commits.some(({ merge }) => merge) ? 'A merge' : 'A change that is already recorded';
    throw new Refusal(`excluded-files covers ${listPaths(excluded)}. ${cause} cannot leave a file out.`);
  }
  const isAllowed = matcher(allowedFiles);
  const outside = allowedFiles.length > 0 ? paths.filter((path) => !isAllowed(path)) : [];
  if (outside.length > 0) {
    throw new Refusal(
      `allowed-files (${allowedFiles.join(', ')}) does not cover ${listPaths(outside)}. ${UNDO_ADVICE}`,
    );
  }
}

function checkFiles({ files }: Commit, payloads: Payloads): void {
  const seen = new Set<string>();
  for (const { path, before, after } of files) {
    if (seen.has(path)) throw new Refusal(`One commit lists ${quoted(path)} twice.`);
    if (!before && !after) throw new Refusal(`The change lists ${quoted(path)} with no content, old or new.`);
    seen.add(path);
    for (const version of [before, after]) {
      const bytes = contentOf(version, payloads);
      if (!bytes) continue;
      checkFileSize(path, bytes.length);
      if (objectId('blob', bytes) !== version?.blob) {
        throw new Refusal(`The content of ${quoted(path)} does not match its blob id: it has been altered.`);
      }
    }
  }
}

export function checkFileSize(path: string, bytes: number): void {
  if (bytes <= MAX_FILE_BYTES) return;
  throw new Refusal(`${quoted(path)} is ${kilobytes(bytes)} KB, and GitHub's API takes no file over 40 MiB.`);
}

/** Whole files are held in memory and scanned, however small the edit. */
export function checkTotalSize(bytes: number): void {
  if (bytes <= MAX_TOTAL_BYTES) return;
  throw new Refusal('The versions of the changed files come to over 200 MiB. Change fewer large files, or squash.');
}

function checkSize({ commits }: Change, payloads: Payloads, { maxKilobytes }: ChangeRules): void {
  const sizes = new Map<string, number>();
  let total = 0;
  for (const commit of commits) {
    for (const [path, bytes] of changedBytes(commit, payloads)) {
      sizes.set(path, (sizes.get(path) ?? 0) + bytes);
      total += bytes;
    }
  }
  if (total <= maxKilobytes * 1024) return;
  const [path, bytes] = [...sizes].reduce((largest, entry) => (entry[1] > largest[1] ? entry : largest));
  throw new Refusal(
    `The change is ${kilobytes(total)} KB, and max-patch-size is ${maxKilobytes} KB. ` +
      `Make it smaller; the largest part is ${quoted(path)}, with ${kilobytes(bytes)} KB.`,
  );
}

/** The bytes in the lines that a commit adds and removes, in linear time. A line that only moves does not count. */
function* changedBytes({ files }: Commit, payloads: Payloads): Iterable<[path: string, bytes: number]> {
  const oldBlobs = new Set(files.map(({ before }) => before?.blob));
  const newBlobs = new Set(files.map(({ after }) => after?.blob));
  const lineCounts = new Map<string, { count: number; path: string }>();
  const countLines = (path: string, bytes: Buffer | undefined, step: number): void => {
    for (const [line] of bytes?.toString('latin1').matchAll(/[^\n]*\n|[^\n]+/g) ?? []) {
      const entry = lineCounts.get(line);
      if (entry) entry.count += step;
      else lineCounts.set(line, { count: step, path });
    }
  };
  for (const { path, before, after } of files) {
    if (!oldBlobs.has(after?.blob)) countLines(path, contentOf(after, payloads), 1);
    if (!newBlobs.has(before?.blob)) countLines(path, contentOf(before, payloads), -1);
  }
  for (const [line, { count, path }] of lineCounts) yield [path, line.length * Math.abs(count)];
}

function checkSecrets({ files }: Commit, payloads: Payloads, findSecrets: SecretFinder): void {
  const oldBlobs = new Set(files.map(({ before }) => before?.blob));
  // Without its NUL bytes, the ASCII in a UTF-16 file reads as it does in any other.
  const found = (bytes: Buffer | undefined): string[] => findSecrets(bytes?.toString().replaceAll('\0', '') ?? '');
  let published: Set<string> | undefined;
  for (const { path, before, after } of files) {
    if (!before && findSecrets(path).length > 0) throw new Refusal('The name of a new file holds a secret. Rename it.');
    if (oldBlobs.has(after?.blob)) continue;
    for (const secret of found(contentOf(after, payloads))) {
      published ??= new Set(files.flatMap((file) => found(contentOf(file.before, payloads))));
      if (published.has(secret)) continue;
      throw new Refusal(
        `The change adds a secret to ${quoted(path)}. Take it out of every commit: a later one that removes it is not enough.`,
      );
    }
  }
}

function kilobytes(bytes: number): number {
  return Math.ceil(bytes / 1024);
}
