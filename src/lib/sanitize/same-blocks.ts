/** A line whose start is only markers and then a letter. The letter ends every marker, so the rest cannot add one. */
const PLAIN_START = /^[-+*_>#\d.) ]*[a-z]/i;
/** After such a start, a pipe can still make a table's header, and `>` can end an HTML block. */
const STRUCTURAL = /[|>]/;

function differsOnlyInProse(before: string, after: string): boolean {
  const start = PLAIN_START.exec(before)?.[0];
  if (start === undefined || !after.startsWith(start)) return false;
  return !STRUCTURAL.test(before.slice(start.length)) && !STRUCTURAL.test(after.slice(start.length));
}

function lineAt(text: string, start: number): string {
  const end = text.indexOf('\n', start);
  return text.slice(start, end < 0 ? text.length : end);
}

/**
 * Whether two texts are certain to have the same blocks on the same lines. Most edits change a word inside a line of
 * prose, and the round after them then need not parse the blocks again. Both texts end their lines with `\n`.
 */
export function haveSameBlocks(first: string, second: string): boolean {
  let inFirst = 0;
  let inSecond = 0;
  // A link definition or a table that starts above a line can reach it, but not across an empty line.
  let uncheckedFrom = 0;
  while (inFirst <= first.length && inSecond <= second.length) {
    const before = lineAt(first, inFirst);
    const after = lineAt(second, inSecond);
    if (before !== after) {
      const above = first.slice(uncheckedFrom, inFirst).split('\n').slice(0, -1);
      if (!differsOnlyInProse(before, after) || !above.every((line) => PLAIN_START.test(line))) return false;
    }
    inFirst += before.length + 1;
    inSecond += after.length + 1;
    if (before === '' || before !== after) uncheckedFrom = inFirst;
  }
  return inFirst > first.length && inSecond > second.length;
}
