import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from '../../support/scratch.js';

/** An environment whose path holds only these shell scripts. In them, `$BIN` is their folder. */
export function standIns(scripts: Record<string, string>): { PATH: string } {
  const files = Object.entries(scripts).map(([name, text]) => [name, `#!/bin/sh\nBIN=\${0%/*}\n${text}\n`]);
  const bin = scratch(Object.fromEntries(files));
  for (const name of Object.keys(scripts)) chmodSync(join(bin, name), 0o755);
  return { PATH: bin };
}
