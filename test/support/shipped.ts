import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdtempSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { bundleInto, ROOT } from '../../scripts/build.js';

/** The Node.js that runs the bundle. `npm run test:node24` sets it. */
export const NODE = process.env.TEST_NODE || process.execPath;

/**
 * The project as a runner unpacks it: the action.yml files and dist/, with no node_modules anywhere above. It is built
 * from the source, once for a test run; CI checks that the committed dist/ is the same.
 */
export async function shipped(): Promise<string> {
  const folder = process.env.TEST_BUNDLE_FOLDER ?? '';
  const copy = join(folder, 'safe-outputs');
  if (existsSync(copy)) return copy;
  const draft = mkdtempSync(join(folder, 'draft-'));
  await bundleInto(join(draft, 'dist'));
  for (const name of ['action.yml', 'actions', 'templates'])
    cpSync(join(ROOT, name), join(draft, name), { recursive: true });
  // Another worker may have been quicker.
  try {
    renameSync(draft, copy);
  } catch (error) {
    if (!existsSync(copy)) throw error;
  }
  return copy;
}

export interface Launch {
  /** The whole environment, but for `PATH`. */
  env?: Record<string, string | undefined>;
  cwd?: string;
  input?: string | Uint8Array;
  nodeFlags?: string[];
  started?: (child: ChildProcess) => void;
}

/** Runs a script to its end. It does not block, so a fake in this process can answer it. */
export async function runNode(args: string[], { env, cwd, input, nodeFlags = [], started }: Launch = {}) {
  const child = spawn(NODE, [...nodeFlags, ...args], { env: { PATH: process.env.PATH, ...env }, cwd });
  started?.(child);
  child.stdin.on('error', () => {}).end(input);
  const read = async (stream: AsyncIterable<Buffer>) => {
    const chunks = [];
    for await (const chunk of stream) chunks.push(chunk);
    return Buffer.concat(chunks).toString();
  };
  const [stdout, stderr, [code]] = await Promise.all([read(child.stdout), read(child.stderr), once(child, 'close')]);
  return { code: code as number | null, stdout, stderr };
}

export async function cliPath(): Promise<string> {
  return join(await shipped(), 'dist/cli.js');
}

/** Runs the bundled command line. */
export async function runCli(args: string[], launch?: Launch) {
  return runNode([await cliPath(), ...args], launch);
}
