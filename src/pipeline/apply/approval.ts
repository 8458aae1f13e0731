/** The value of `replay --approve`: `all`, or lines such as `1-3,5`, which may be followed by a checksum of their items. */
import { UsageError } from '../../lib/util/errors.js';
import { sha256 } from '../../lib/util/hash.js';
import { quote } from '../../lib/util/text.js';
import type { Admitted } from '../gate/recording-validator.js';

const byLine = (items: Iterable<Admitted>): Admitted[] => [...new Set(items)].sort((a, b) => a.line - b.line);

/** A run has several recordings if it was re-run or called several workflows, and they share their line numbers. */
function checksumOf(items: Iterable<Admitted>): string {
  const digests = byLine(items).map(({ digest }) => digest);
  return sha256(digests.join()).slice(0, 8);
}

export function formatLines(items: Iterable<Admitted>): string {
  const ranges: [first: number, last: number][] = [];
  for (const { line } of byLine(items)) {
    const range = ranges.at(-1);
    if (range && line <= range[1] + 1) range[1] = line;
    else ranges.push([line, line]);
  }
  return ranges.map(([first, last]) => (first === last ? first : `${first}-${last}`)).join(',');
}

/** Empty for no items. */
export function formatApproval(items: readonly Admitted[]): string {
  return items.length > 0 ? `${formatLines(items)}:${checksumOf(items)}` : '';
}

/** The items that a value names. Throws a `UsageError` if they are not those for which it was printed. */
export function approvedItems(text: string, items: readonly Admitted[]): ReadonlySet<Admitted> {
  if (text === 'all') return new Set(items);
  const [, lines = text, checksum] = /^(.*):([0-9a-f]{8})$/.exec(text) ?? [];
  const ranges = lines.split(',').map((part) => {
    const [, first, last = first] = /^\s*(\d+)(?:-(\d+))?\s*$/.exec(part) ?? [];
    if (first && Number(first) <= Number(last)) return [Number(first), Number(last)] as const;
    throw new UsageError(`--approve takes line numbers, such as 2 or 1-3,5, or "all", not ${quote(text)}.`);
  });
  const named = items.filter(({ line }) => ranges.some(([first, last]) => first <= line && line <= last));
  if (!checksum || checksum === checksumOf(named)) return new Set(named);
  throw new UsageError(
    `The lines ${lines} do not hold the items that this command was printed for. The run may have a newer recording, from a later attempt or another called workflow, or the policy may have changed. Preview the items without --live and --approve. If they are the right ones, pass --approve ${lines}.`,
  );
}
