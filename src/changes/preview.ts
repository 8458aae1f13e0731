import { structuredPatch } from 'diff';
import type { Payloads } from '../recording/payloads.js';
import { type Change, contentOf, type FileChange, isBinary, netFiles, touchedPaths } from './format.js';

/** Past this many edits in one file, finding the shortest diff takes too long, and the file is shown as replaced. */
const MAX_EDITS = 1000;

/**
 * A change for people to read: commits, files with their counts, then the diff, cut at `maxLength`.
 * It is computed from the bytes that would be published, so a recording cannot show one thing and deliver another.
 */
export function describeChange(change: Change, payloads: Payloads, maxLength: number): string {
  const files = netFiles(change).map((file) => ({ ...file, lines: hunksOf(file, payloads) }));
  const counts = (lines: string[]): string =>
    `+${lines.filter((line) => line[0] === '+').length} -${lines.filter((line) => line[0] === '-').length}`;
  const shown = new Set(files.map(({ path }) => path));
  const text = [
    `${plural(change.commits.length, 'commit')}, ${plural(files.length, 'file')}, ${counts(files.flatMap(({ lines }) => lines))}`,
    ...change.commits.map(({ message, merge }) => `${merge ? 'merge' : 'commit'}: ${message.split('\n', 1)[0]}`),
    ...files.map((file) => `${verbOf(file)}: ${file.path} (${counts(file.lines)})`),
    ...touchedPaths(change).flatMap((path) => (shown.has(path) ? [] : [`touched, with no net change: ${path}`])),
    ...files.flatMap((file) => ['', ...headerOf(file), ...file.lines]),
  ].join('\n');
  if (text.length <= maxLength) return text;
  return `${text.slice(0, maxLength).replace(/\n[^\n]*$/, '')}\n… cut here; the whole is ${text.length} characters`;
}

function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

function verbOf({ before, after }: FileChange): string {
  if (!before) return 'added';
  return after ? 'changed' : 'deleted';
}

function headerOf({ path, before, after }: FileChange): string[] {
  const newMode = after && after.mode !== (before?.mode ?? '100644') ? [`new mode ${after.mode}`] : [];
  return [...newMode, `--- ${before ? `a/${path}` : '/dev/null'}`, `+++ ${after ? `b/${path}` : '/dev/null'}`];
}

function hunksOf({ before, after }: FileChange, payloads: Payloads): string[] {
  if (before?.blob === after?.blob) return [];
  const oldBytes = contentOf(before, payloads);
  const newBytes = contentOf(after, payloads);
  if (newBytes && isBinary(newBytes)) return [`Binary file of ${newBytes.length} bytes`];
  const [oldText, newText] = [oldBytes?.toString() ?? '', newBytes?.toString() ?? ''];
  const hunks = structuredPatch('', '', oldText, newText, '', '', { context: 3, maxEditLength: MAX_EDITS })?.hunks;
  const marked = (sign: string, text: string): string[] =>
    (text.match(/[^\n]*\n|[^\n]+/g) ?? []).map((line) => sign + line.replace(/\n$/, ''));
  const lines = hunks?.flatMap((hunk) => [
    `@@ -${hunk.oldLines && hunk.oldStart},${hunk.oldLines} +${hunk.newLines && hunk.newStart},${hunk.newLines} @@`,
    ...hunk.lines,
  ]) ?? ['@@ whole file @@', ...marked('-', oldText), ...marked('+', newText)];
  return before && !oldBytes ? ['The old content is not in the recording', ...lines] : lines;
}
