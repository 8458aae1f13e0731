/** A line whose start is only markers and then a letter. The letter ends every marker, so the rest cannot add one. */
const PLAIN_START = /^[-+*_>#\d.) ]*[a-z]/i;
/** After such a start, a pipe can still make a table's header, and `>` can end an HTML block. */
const STRUCTURAL = /[|>]/;

function differsOnlyInProse(before: string, after: string): boolean {
  const start = PLAIN_START.exec(before)?.[0];
  if (start === undefined || !after.startsWith(start)) return false;
  return !STRUCTURAL.test(before.slice(start.length)) && !STRUCTURAL.test(after.slice(start.length));
}

/**
 * Whether two texts are certain to have the same blocks on the same lines. Most edits change a word inside a line of
 * prose, and the round after them then need not parse the blocks again. Both texts end their lines with `\n`.
 */
export function haveSameBlocks(first: string, second: string): boolean {
  const before = first.split('\n');
  const after = second.split('\n');
  if (before.length !== after.length) return false;
  let checkedTo = 0;
  for (let index = 0; index < before.length; index++) {
    if (before[index] === after[index]) continue;
    if (!differsOnlyInProse(before[index] ?? '', after[index] ?? '')) return false;
    // A link definition or a table that starts above this line can reach it, but not across an empty line.
    for (let above = index - 1; above >= checkedTo && before[above]; above--) {
      if (!PLAIN_START.test(before[above] ?? '')) return false;
    }
    checkedTo = index + 1;
  }
  return true;
}
