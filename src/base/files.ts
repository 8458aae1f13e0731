import { readFileSync } from 'node:fs';
import { decodeText } from './decode.js';
import { codeOf, messageOf, UsageError } from './errors.js';

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file. Check the path',
  EISDIR: 'it is a folder. Name a file',
  EACCES: 'permission is denied',
};

/** A text file that a user named, in whichever encoding it was saved. `what` says what it is for: `policy`. */
export function readTextFile(path: string, what: string): string {
  try {
    return decodeText(readFileSync(path)).text;
  } catch (error) {
    throw new UsageError(`Cannot read the ${what} ${path}: ${CAUSES[codeOf(error) ?? ''] ?? messageOf(error)}.`);
  }
}
