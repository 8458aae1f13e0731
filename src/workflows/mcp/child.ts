import type { ChildProcess } from 'node:child_process';
import { setTimeout } from 'node:timers/promises';
import { DEFAULT_INHERITED_ENV_VARS } from '@modelcontextprotocol/sdk/client/stdio.js';
import { ReadBuffer, serializeMessage } from '@modelcontextprotocol/sdk/shared/stdio.js';
import type { Transport } from '@modelcontextprotocol/sdk/shared/transport.js';
import type { JSONRPCMessage } from '@modelcontextprotocol/sdk/types.js';
import spawn from 'cross-spawn';
import type { Environment } from '../../lib/run-context/environment.js';
import { codeOf, messageOf } from '../../lib/util/errors.js';
import { quote } from '../../lib/util/text.js';

/** The variables that Docker and npx need, inherited in addition to the SDK's defaults. No token is among them. */
const INHERITED = /^(DOCKER_(HOST|CONTEXT|CONFIG|CERT_PATH|TLS_VERIFY)|(HTTPS?|NO)_PROXY|XDG_RUNTIME_DIR|TMPDIR)$/i;
const GRACE_MS = 1000;
const KEPT_CHARACTERS = 20_000;
const HAS_GROUPS = process.platform !== 'win32';

/** The part of the machine's environment that a server gets. */
export function inheritedByServer(env: Environment): Environment {
  const isInherited = (name: string): boolean =>
    INHERITED.test(name) || DEFAULT_INHERITED_ENV_VARS.includes(name.toUpperCase());
  return Object.fromEntries(Object.entries(env).filter(([name]) => isInherited(name)));
}

export interface Program {
  readonly command: string;
  readonly args?: readonly string[];
  readonly env?: Environment;
}

/**
 * A server on stdio, in a process group of its own. The SDK's transport ends only the process that it started, and
 * `npx` or a shell script leaves the server itself running.
 */
export class ChildTransport implements Transport {
  onclose?: () => void;
  onmessage?: (message: JSONRPCMessage) => void;
  /** The end of its output, without protocol messages. */
  output = '';
  /** Why the process ended, unless we stopped it. */
  exitReason?: string;
  private child?: ChildProcess;
  private closed?: Promise<void>;
  private closing?: Promise<void>;

  constructor(
    private readonly program: Program,
    private readonly parent: { readonly env: Environment; readonly cwd: string },
  ) {}

  async start(): Promise<void> {
    const { command, args = [], env } = this.program;
    const options = {
      env: { ...inheritedByServer(this.parent.env), ...env },
      cwd: this.parent.cwd,
      detached: HAS_GROUPS,
    };
    const child = spawn(command, args, options);
    const buffer = new ReadBuffer();
    this.child = child;
    this.closed = new Promise((resolve) => child.once('close', () => resolve()));
    void this.closed.then(() => this.onclose?.());
    child.on('error', (error) => {
      const missing = `There is no program ${quote(command)}. Install it, or check PATH.`;
      this.end(codeOf(error) === 'ENOENT' ? missing : `It could not be started: ${error.message}.`);
    });
    child.on('exit', (code, signal) => this.end(`It ended with ${signal ?? `exit code ${code}`} before it answered.`));
    // A write to a server that has ended fails, and its exit code is the more useful error.
    child.stdin?.on('error', () => {});
    child.stderr?.setEncoding('utf8').on('data', (text: string) => this.appendOutput(text));
    child.stdout?.on('data', (chunk: Buffer) => {
      try {
        buffer.append(chunk);
      } catch (error) {
        return this.end(`Its answer is too large: ${messageOf(error)}.`);
      }
      this.deliver(buffer);
    });
  }

  async send(message: JSONRPCMessage): Promise<void> {
    this.child?.stdin?.write(serializeMessage(message));
  }

  close(): Promise<void> {
    this.closing ??= this.stop();
    return this.closing;
  }

  private deliver(buffer: ReadBuffer): void {
    for (let hasStrayLine = false; ; ) {
      try {
        const message = buffer.readMessage();
        if (!message) return;
        this.onmessage?.(message);
      } catch {
        if (!hasStrayLine) this.appendOutput('(something that is not MCP, on standard output)\n');
        hasStrayLine = true;
      }
    }
  }

  private appendOutput(text: string): void {
    const all = this.output + text;
    // Only whole lines are dropped, since half a secret would not be recognised.
    this.output = all.length > KEPT_CHARACTERS ? all.slice(-KEPT_CHARACTERS).replace(/^[^\n]*/, '') : all;
  }

  private end(exitReason: string): void {
    if (!this.closing) this.exitReason = exitReason;
    void this.close();
  }

  private async stop(): Promise<void> {
    const { child, closed } = this;
    child?.stdin?.end();
    for (const signal of ['SIGTERM', 'SIGKILL'] as const) {
      await Promise.race([closed, setTimeout(GRACE_MS, undefined, { ref: false })]);
      try {
        if (child?.pid) process.kill(HAS_GROUPS ? -child.pid : child.pid, signal);
      } catch {
        break;
      }
    }
    // A process that left the group may still hold the pipes, which would keep us alive.
    for (const stream of child?.stdio ?? []) stream?.destroy();
  }
}
