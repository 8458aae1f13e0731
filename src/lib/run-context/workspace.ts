import { readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { resolve } from 'node:path';
import type { Environment } from './environment.js';

/** Every agent may use this folder. It has the same path as in gh-aw, because existing prompts mention it. */
export const SHARED_DIR = '/tmp/gh-aw';

/** The agent's checkout. */
export interface Workspace {
  readonly dir: string;
  /** The temporary folders, from which assets may also be uploaded. */
  readonly tempDirs: readonly string[];
  /** The recording's folder or file, which is never part of a change. */
  readonly recording?: string;
  /** The folder of the repository memories, where it is not the usual one. */
  readonly memoryDir?: string;
  /** The `PATH` to find git on; a collector may have been started without one. */
  readonly path?: string;
  /** The commit that was checked out when this process began: for a collector, before the agent did anything. */
  readonly startedOn?: string;
}

/** Read from the reflog, so that a collector starts without running git. */
function readHeadCommit(dir: string): string | undefined {
  try {
    return readFileSync(resolve(dir, '.git/logs/HEAD'), 'utf8').trimEnd().split('\n').at(-1)?.split(' ')[1];
  } catch {
    return undefined;
  }
}

export function workspaceAt(dir: string, env: Environment, recording?: string): Workspace {
  return {
    dir: resolve(dir),
    tempDirs: [tmpdir(), SHARED_DIR, ...(env.RUNNER_TEMP ? [env.RUNNER_TEMP] : [])],
    recording: recording && resolve(recording),
    path: env.PATH,
    startedOn: readHeadCommit(dir),
  };
}
