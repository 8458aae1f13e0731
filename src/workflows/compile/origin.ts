/** Finds the place in the frontmatter that a part of a lock came from. */

import { isDeepStrictEqual } from 'node:util';
import type { Path } from '../../lib/fields/field.js';
import { dig, isObject } from '../../lib/util/json.js';
import { embeddedExpressions } from '../parse/expression-tree.js';

/** Frontmatter that reaches the lock only as a comment. */
const COMMENTS = ['description', 'emoji', 'source'];

/** The expressions in the value at this path. An `if` needs no `${{ }}`. */
export function expressionsIn(path: Path, value: unknown): string[] {
  if (typeof value !== 'string') return [];
  const isBare = path.at(-1) === 'if' && !value.includes('${{');
  return (isBare ? [value] : embeddedExpressions(value)).map((source) => source.trim()).filter(Boolean);
}

function allPaths(value: unknown, path: Path = []): Path[] {
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([key, part]) => {
    const own = [...path, Array.isArray(value) ? Number(key) : key];
    return part === undefined ? [] : [own, ...allPaths(part, own)];
  });
}

function commonEnding(a: Path, b: Path): number {
  const length = a.toReversed().findIndex((key, index) => key !== b.at(-1 - index));
  return length < 0 ? a.length : length;
}

/** How many entries two maps share, which tells apart two steps that have one equal entry. */
function commonEntries(a: unknown, b: unknown): number {
  if (!isObject(a) || !isObject(b)) return 0;
  return Object.keys(a).filter((key) => a[key] !== undefined && isDeepStrictEqual(a[key], b[key])).length;
}

/**
 * The compiler copies values, joins conditions and moves expressions into variables. So the best match has the same
 * value or one of its expressions, under the same keys and beside the same entries. With none, the parent is tried.
 * @param message the parser's, which may quote the word at fault.
 */
export function findOrigin(frontmatter: object, lock: unknown, path: Path, message: string): Path {
  if (path.length === 0) return [];
  const value = dig(lock, ...path);
  const word = /'(.+?)'/.exec(message)?.[1] ?? '';
  const score = (candidate: Path): number => {
    const written = dig(frontmatter, ...candidate);
    const used = expressionsIn(candidate, written).filter((one) => typeof value === 'string' && value.includes(one));
    const ending = commonEnding(candidate, path);
    const isCopy = ending > 0 && String(written).toLowerCase() === String(value).toLowerCase();
    const hasSameKey = ending > 0 && typeof path.at(-1) === 'string' && path.at(-1) !== 'jobs';
    if (!isCopy && used.length === 0) return hasSameKey && (ending > 1 || !Array.isArray(value)) ? ending : 0;
    const beside = commonEntries(dig(frontmatter, ...candidate.slice(0, -1)), dig(lock, ...path.slice(0, -1)));
    return (isCopy || used.some((one) => one.includes(word)) ? 100 : 50) + ending + beside;
  };
  const [best] = allPaths(frontmatter)
    .filter(([key]) => !COMMENTS.includes(String(key)))
    .map((candidate) => ({ candidate, points: score(candidate) }))
    .filter(({ points }) => points > 0)
    .sort((a, b) => b.points - a.points);
  return best?.candidate ?? findOrigin(frontmatter, lock, path.slice(0, -1), message);
}
