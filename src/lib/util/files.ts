import { readFileSync } from 'node:fs';
import { isAbsolute, relative, sep } from 'node:path';
import { decodeText } from './decode.js';
import { codeOf, messageOf, UsageError } from './errors.js';

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file. Check the path',
  EISDIR: 'it is a folder. Name a file',
  EACCES: 'permission is denied',
};

/**
 * Reads a text file that a user named, in whichever encoding it was saved.
 * @param what names the file in error messages, such as `policy`.
 * @param warn is called if the encoding had to be guessed.
 */
export function readTextFile(path: string, what: string, warn?: (message: string) => void): string {
  try {
    const { text, repair, guessed } = decodeText(readFileSync(path));
    if (guessed) warn?.(`${path} is not valid UTF-8 (${repair}). If a letter looks wrong, save it as UTF-8.`);
    return text;
  } catch (error) {
    throw new UsageError(`Cannot read the ${what} ${path}: ${CAUSES[codeOf(error) ?? ''] ?? messageOf(error)}.`);
  }
}

/** Whether `path` is `dir` or lies under it. Symbolic links are not resolved. */
export function isInside(dir: string, path: string): boolean {
  const fromDir = relative(dir, path);
  return fromDir.split(sep)[0] !== '..' && !isAbsolute(fromDir);
}
