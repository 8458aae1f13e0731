import { spawnSync } from 'node:child_process';
import { codeOf, Refusal } from '../../util/errors.js';

interface RunOptions {
  readonly input?: string | Uint8Array;
  readonly env?: Readonly<Record<string, string>>;
}

const TIMEOUT_MS = 50_000;
const DEFAULT_PATH = '/usr/local/bin:/usr/bin:/bin:/opt/homebrew/bin';

/** Git with no shell, no network, and no environment but the one given. */
export class Git {
  constructor(
    private readonly cwd: string,
    private readonly env: Readonly<Record<string, string | undefined>>,
  ) {}

  bytes(args: readonly string[], options?: RunOptions): Buffer {
    const { status, stdout, stderr } = this.run(args, options);
    if (status !== 0) throw new Refusal(`git ${args[0]} failed: ${stderr.toString().trim().slice(0, 500)}`);
    return stdout;
  }

  line(args: readonly string[], options?: RunOptions): string {
    return this.bytes(args, options).toString().replace(/\n$/, '');
  }

  /** The output of a command that was given `-z`. */
  fields(args: readonly string[], options?: RunOptions): string[] {
    return this.bytes(args, options).toString().split('\0').slice(0, -1);
  }

  /** The output, or `undefined` if git exits with a non-zero code. */
  tryLine(args: readonly string[], options?: RunOptions): string | undefined {
    const { status, stdout } = this.run(args, options);
    return status === 0 ? stdout.toString().trim() : undefined;
  }

  private run(
    args: readonly string[],
    options: RunOptions = {},
  ): { status: number | null; stdout: Buffer; stderr: Buffer } {
    const result = spawnSync('git', args, {
      cwd: this.cwd,
      input: options.input,
      timeout: TIMEOUT_MS,
      maxBuffer: 256 * 1024 * 1024,
      env: {
        ...this.env,
        ...options.env,
        PATH: this.env.PATH || DEFAULT_PATH,
        LC_ALL: 'C',
        // A partial clone would otherwise fetch what it lacks, through whatever helper its configuration names.
        GIT_ALLOW_PROTOCOL: 'none',
        GIT_NO_REPLACE_OBJECTS: '1',
      },
    });
    const code = codeOf(result.error);
    if (code === 'ENOENT') throw new Refusal('git was not found. Install it, or put it on the PATH.');
    if (code === 'ETIMEDOUT') throw new Refusal(`git ${args[0]} did not end within ${TIMEOUT_MS / 1000} s.`);
    // EPIPE only means that git ended before it had read its input; its own message says why.
    if (result.error && code !== 'EPIPE') throw new Refusal(`git ${args[0]} could not run: ${result.error.message}`);
    return result;
  }
}

export function nulSeparated(entries: readonly string[]): string {
  return entries.map((entry) => `${entry}\0`).join('');
}
