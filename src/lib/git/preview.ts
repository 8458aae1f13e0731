import { structuredPatch } from 'diff';
import type { Payloads } from '../recording/payloads.js';
import { count, excerpt } from '../util/text.js';
import { type Change, contentOf, type FileChange, isBinary, movesSubmodule, netFiles, touchedPaths } from './format.js';

/** Past this many edits in one file, finding the shortest diff takes too long, and the file is shown as replaced. */
const MAX_EDITS = 1000;

const MAX_LISTED = 20;

/**
 * A change for people to read, with its diff cut at `maxLength`. It is computed from the bytes that would be
 * published, so a recording cannot show one thing and deliver another.
 */
export function describeChange(
  change: Change,
  payloads: Payloads,
  maxLength: number,
): { facts: Record<string, string>; diff: string } {
  const files = netFiles(change).map((file) => ({ ...file, lines: hunksOf(file, payloads) }));
  const net = new Set(files.map(({ path }) => path));
  const facts = {
    Change: `${count(change.commits.length, 'commit')}, ${count(files.length, 'file')}, ${diffStat(files.flatMap(({ lines }) => lines))}`,
    Commits: formatList(
      change.commits.map(
        ({ message, merge }) => `${excerpt(message.split('\n', 1)[0] ?? '')}${merge ? ' (merge)' : ''}`,
      ),
    ),
    Files: formatList(files.map((file) => `${file.path} (${changeKind(file)}, ${diffStat(file.lines)})`)),
    'Touched, with no net change': formatList(touchedPaths(change).filter((path) => !net.has(path))),
  };
  const diff = files.flatMap((file) => [...headerOf(file), ...file.lines]).join('\n');
  if (diff.length <= maxLength) return { facts, diff };
  const cut = diff.slice(0, maxLength).replace(/[\ud800-\udbff]$/, '');
  return { facts, diff: `${cut}\n… cut here; the whole diff has ${count(diff.length, 'character')}` };
}

function formatList(entries: readonly string[]): string {
  return [
    ...entries.slice(0, MAX_LISTED),
    ...(entries.length > MAX_LISTED ? [`and ${entries.length - MAX_LISTED} more`] : []),
  ].join('; ');
}

function diffStat(lines: readonly string[]): string {
  return ['+', '-'].map((sign) => sign + lines.filter((line) => line[0] === sign).length).join(' ');
}

function changeKind({ before, after }: FileChange): string {
  if (!before) return 'added';
  return after ? 'changed' : 'deleted';
}

function headerOf({ path, before, after }: FileChange): string[] {
  const newMode = after && after.mode !== (before?.mode ?? '100644') ? [`new mode ${after.mode}`] : [];
  return [...newMode, `--- ${before ? `a/${path}` : '/dev/null'}`, `+++ ${after ? `b/${path}` : '/dev/null'}`];
}

function hunksOf(file: FileChange, payloads: Payloads): string[] {
  const { before, after } = file;
  if (before?.blob === after?.blob) return [];
  if (movesSubmodule(file))
    return ['@@ -1,1 +1,1 @@', `-Subproject commit ${before?.blob}`, `+Subproject commit ${after?.blob}`];
  const oldBytes = contentOf(before, payloads);
  const newBytes = contentOf(after, payloads);
  if (newBytes && isBinary(newBytes)) return [`Binary file of ${newBytes.length} bytes`];
  const lines = diffOf(oldBytes?.toString() ?? '', newBytes?.toString() ?? '');
  return before && !oldBytes ? ['The old content is not in the recording', ...lines] : lines;
}

function diffOf(oldText: string, newText: string): string[] {
  const [oldLines, newLines] = [linesOf(oldText), linesOf(newText)];
  const onlyIn = (these: string[], those: Set<string>): number => these.filter((line) => !those.has(line)).length;
  // The diff is slowest when it runs into the edit limit, and this cheap count predicts most of those cases.
  const hasTooManyEdits = onlyIn(oldLines, new Set(newLines)) + onlyIn(newLines, new Set(oldLines)) > MAX_EDITS;
  const patch = hasTooManyEdits
    ? undefined
    : structuredPatch('', '', oldText, newText, '', '', { context: 3, maxEditLength: MAX_EDITS });
  if (!patch) return ['@@ whole file @@', ...oldLines.map((line) => `-${line}`), ...newLines.map((line) => `+${line}`)];
  return patch.hunks.flatMap((hunk) => [
    `@@ -${hunk.oldLines && hunk.oldStart},${hunk.oldLines} +${hunk.newLines && hunk.newStart},${hunk.newLines} @@`,
    ...hunk.lines,
  ]);
}

function linesOf(text: string): string[] {
  return text === '' ? [] : text.replace(/\n$/, '').split('\n');
}
