import fc from 'fast-check';
import { expect, it } from 'vitest';
import { parseBlocks } from '../../../src/lib/sanitize/parser.js';
import { haveSameBlocks } from '../../../src/lib/sanitize/same-blocks.js';

// biome-ignore format: one row for each family
const STARTS = [
  'a', 'a', 'a', 'a', '- a', '1. a', '> a', '# a', '  a', '    a', '* * a', '_a', '', '', '',
  '[x', '[x]:', '[x]: /a "', '"', '===', '---', '-|-', '|-|', ':-', '```', '<!--', '<pre>', '<div>', '>', '-', '[^1]: ',
];
const ENDS = ['', '', ' b', ']: /a', ']', '"', '|b', '\\', '-->', '</pre>', '```', ' #', '  ', '\u00a0', '`@a`'];

it('says that the blocks are the same only when the parser agrees', () => {
  const end = fc.noBias(fc.constantFrom(...ENDS));
  const line = fc.tuple(fc.noBias(fc.constantFrom(...STARTS)), end, end, fc.noBias(fc.nat(2)));
  const blocksOf = (text: string) => {
    const { tokens, ambiguous, steps } = parseBlocks(text) ?? {};
    return { tokens: tokens?.map(({ type, map, markup }) => [type, map, markup]), ambiguous, steps };
  };
  let reused = 0;
  for (const lines of fc.sample(fc.array(line, { maxLength: 5 }), { seed: 1, numRuns: 20_000 })) {
    const before = `${lines.map(([start, old]) => start + old).join('\n')}\n\n.`;
    const after = `${lines.map(([start, old, edited, keep]) => start + (keep ? old : edited)).join('\n')}\n\n.`;
    if (before === after || !haveSameBlocks(before, after)) continue;
    reused++;
    expect(blocksOf(after), JSON.stringify([before, after])).toEqual(blocksOf(before));
  }
  expect(reused).toBeGreaterThan(500);
});

it.each([
  ['finishes a definition that starts above a heading line', '[x\n===\na', '[x\n===\na]: /b'],
  ['makes a table header', 'a\n-|-', 'a|b\n-|-'],
  ['ends a comment', '<!--\n\na\nb', '<!--\n\na-->\nb'],
  ['turns prose into a list', 'a', '- a'],
  ['adds a line', 'a', 'a\nb'],
])('parses again after an edit that %s', (_, before, after) => {
  expect(haveSameBlocks(before, after)).toBe(false);
});
