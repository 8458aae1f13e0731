import { parsePatch, type StructuredPatch } from 'diff';
import type { Payloads } from '../recording/payloads.js';
import { messageOf, Refusal } from '../util/errors.js';
import { type Change, type FileChange, objectId, type Version } from './format.js';

/**
 * A sample's unified diff as a change with no parent. Each file holds only the lines that the diff shows, which is
 * enough to check and preview it with no checkout. It can be published only where those are the whole file.
 */
export function changeFromSample(diff: string, message: string, payloads: Payloads): Change {
  const files = parse(diff).flatMap((patch): FileChange[] => {
    const side = (mode: string | undefined, sign: string): Version => {
      const bytes = Buffer.from(
        textOf(
          patch.hunks.flatMap((hunk) => hunk.lines),
          sign,
        ),
      );
      return { mode: mode ?? '100644', blob: objectId('blob', bytes), payload: payloads.write(bytes) };
    };
    const from = patch.isCreate || patch.isCopy ? undefined : pathOf(patch.oldFileName);
    const to = patch.isDelete ? undefined : pathOf(patch.newFileName);
    const [before, after] = [side(patch.oldMode, '-'), side(patch.newMode, '+')];
    if (from && from === to) return [{ path: from, before, after }];
    return [...(from ? [{ path: from, before }] : []), ...(to ? [{ path: to, after }] : [])];
  });
  if (files.length === 0) throw new Refusal('"patch" names no file. Give a unified diff, as git diff prints it.');
  return { commits: [{ message, files }] };
}

function textOf(lines: readonly string[], sign: string): string {
  // "\ No newline at end of file" applies to the line before it.
  const ending = (index: number): string => (lines[index + 1]?.startsWith('\\') ? '' : '\n');
  return lines
    .map((line, index) => ([sign, ' '].includes(line[0] ?? ' ') ? line.slice(1) + ending(index) : ''))
    .join('');
}

function parse(diff: string): StructuredPatch[] {
  try {
    return parsePatch(diff);
  } catch (error) {
    throw new Refusal(`"patch" is not a unified diff: ${messageOf(error)}`);
  }
}

function pathOf(name: string | undefined): string | undefined {
  return name === '/dev/null' ? undefined : name?.replace(/^[ab]\//, '');
}
