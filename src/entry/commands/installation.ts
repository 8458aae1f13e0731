import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { NAME } from '../../lib/util/product.js';
import { findProgram, realPath } from '../../workflows/runner/sandbox/paths.js';
import type { Io } from './io.js';

/** The folder `dist`. This file is in one of its chunks. */
export const BUNDLE = fileURLToPath(new URL('..', import.meta.url));

/** The words that start this program from the user's shell, for a command that we tell them to run. */
export function ownCommand({ env }: Io): string[] {
  const cli = join(BUNDLE, 'cli.js');
  const found = findProgram(NAME, env.PATH);
  // npx and npm scripts put a folder `.bin` on the path, only while they run.
  const isOnPath = found && basename(dirname(found)) !== '.bin' && realPath(found) === realPath(cli);
  return isOnPath ? [NAME] : ['node', cli];
}
