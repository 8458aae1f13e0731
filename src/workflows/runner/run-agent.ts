import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { toWholeNumber } from '../../lib/fields/scalars.js';
import type { Environment } from '../../lib/run-context/environment.js';
import { redactSecrets } from '../../lib/sanitize/secrets.js';
import { UsageError } from '../../lib/util/errors.js';
import { readTextFile } from '../../lib/util/files.js';
import { count, excerpt, joinWithOr, quote } from '../../lib/util/text.js';
import type { Usage } from '../../operations/run-status/usage.js';
import { engineProblems, redactUsage } from '../../operations/run-status/usage-summary.js';
import { hookCommand } from '../agent-setup/web-access.js';
import { addUntracked } from '../agent-setup/workspace-files.js';
import type { Activity, Engine, EngineStart } from '../engines/engine.js';
import { ENGINES, engineById } from '../engines/index.js';
import { LOG_FILE, SHARED_DIR } from '../engines/launch.js';
import { eventsIn, OUT_OF_TURNS } from '../engines/log.js';
import { VERSIONS } from '../engines/versions.js';
import { toolSeconds } from '../mcp/limits.js';
import { AGENT_NAME } from '../parse/sub-agents.js';
import type { Grants } from '../parse/tools.js';
import { CERTIFICATES, GIT_IDENTITY, inheritedVariables, pickVariables } from './environment.js';
import { connectModel, MODEL_VARIABLES } from './model.js';
import { networkHosts } from './network-hosts.js';
import { findProgram, isProgram } from './sandbox/paths.js';
import {
  type Ended,
  ensureSandbox,
  installationOf,
  isHostedUbuntu,
  privatePaths,
  runInSandbox,
  runUnsandboxed,
} from './sandbox.js';
import type { AgentTask } from './task.js';
import { connectTools, type ToolConnections } from './tool-connections.js';
import { type Stream, Transcript } from './transcript.js';

/** A task whose expressions are filled in, and the machine to run it on. */
export interface AgentRequest extends AgentTask {
  readonly workspace: string;
  /** Where in the workspace the agent starts. Default: at its top. */
  readonly cwd?: string;
  /** A folder outside the workspace for this run alone. It gets the log, the engine's files and the agent's home. */
  readonly dir: string;
  /** This machine's variables, with the model's key. */
  readonly hostEnv: Environment;
  /** The command that starts the network hook, which an engine with a web tool needs. */
  readonly hook?: readonly string[];
  /** Paths that the agent may change, besides the workspace and its temporary folders. */
  readonly writable?: readonly string[];
  /** Paths that it may not change, though they are in a writable folder. */
  readonly readOnly?: readonly string[];
  /** Paths that it may not read, besides the user's home and the runner's temporary folder. */
  readonly hidden?: readonly string[];
  /** Paths that it may read, though they are in a hidden folder. */
  readonly visible?: readonly string[];
  /** Install what the sandbox needs, if this is one of GitHub's hosted Ubuntu runners. */
  readonly install?: boolean;
  readonly signal?: AbortSignal;
  /** Gets each line that the agent prints. */
  onLine?(line: string, stream: Stream): void;
  onActivity?(activity: Activity): void;
}

export interface AgentResult extends Ended {
  /** Why the run failed, one sentence each. Empty if it succeeded. */
  readonly problems: readonly string[];
  readonly warnings: readonly string[];
  readonly usage: Usage;
  /** The file with all that the agent printed. */
  readonly log: string;
  readonly lastLines: readonly string[];
}

/** The agent's way to the model and the servers. */
interface Connections extends ToolConnections {
  readonly env: Readonly<Record<string, string>>;
}

const READ_ONLY: Grants = { edit: false, bash: [], webFetch: false, webSearch: false, memory: false };

/** An expression may give any text, and gives none for an input that was left out. */
function numberOf(value: number | string | undefined, name: string): number | undefined {
  if (value === undefined || value === '') return undefined;
  const number = /^\d*\.\d+$/.test(String(value)) && name === 'timeout-minutes' ? Number(value) : toWholeNumber(value);
  if (!number) throw new UsageError(`"${name}" must be a whole number of at least 1, not ${quote(value)}.`);
  return number;
}

function engineOf({ engine: id }: AgentRequest): Engine {
  const engine = engineById(id);
  if (engine) return engine;
  throw new UsageError(`The engine must be ${joinWithOr(ENGINES.map((one) => one.id))}, not ${quote(id)}.`);
}

/** The program and its first arguments. Throws if the program is not there. */
function commandOf(
  { command, env, hostEnv, workspace, cwd = workspace }: AgentRequest,
  engine: Engine,
): [string, ...string[]] {
  if (!command?.length && !engine.package)
    throw new UsageError('There is nothing to run. Name an engine or a command.');
  const given = command || engine.id;
  const inShell = (text: string): string[] => ['bash', '-eo', 'pipefail', '-c', text, 'bash'];
  const [name = '', ...args] =
    typeof given !== 'string'
      ? given
      : /^[\w./@+-]+$/.test(given)
        ? [given]
        : inShell(engine.package ? `${given.trim()} "$@"` : given);
  const program = name.includes('/') ? resolve(cwd, name) : findProgram(name, env?.PATH ?? hostEnv.PATH);
  if (program && isProgram(program)) return [program, ...args];
  const advice =
    engine.package && !command
      ? `Install it with "npm install --global ${engine.package}@${VERSIONS[engine.package]}".`
      : 'Install it, or correct its name.';
  throw new UsageError(`The program ${quote(name)} was not found. ${advice}`);
}

/** In the sandbox, the model's key and the servers with secrets stay in this process, behind loopback ports. */
async function connect(request: AgentRequest, engine: Engine, closers: (() => unknown)[]): Promise<Connections> {
  const { hostEnv, sandbox } = request;
  const web = { ...request.grants, hosts: networkHosts(request.network, hostEnv) };
  // The model comes first, so that a missing key is reported before a server pulls its image.
  const model = sandbox ? await connectModel(engine.id, { ...hostEnv, ...request.env }, web) : undefined;
  closers.push(() => model?.close());
  const tools = await connectTools(request, closers);
  const { env: named = {} } = tools.request;
  if (!model) {
    const keys = Object.keys(engine.secrets({})).flatMap((name) => named[name] || hostEnv[name] || []);
    return { ...tools, env: named, secrets: [...keys, ...tools.secrets] };
  }
  return {
    ...tools,
    env: { ...pickVariables(named, (name) => !engine.package || !MODEL_VARIABLES.includes(name)), ...model.env },
    ports: [...model.ports, ...tools.ports],
    secrets: [...model.secrets, ...tools.secrets],
  };
}

function writeFiles(folder: string, files: Readonly<Record<string, string>>): void {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    // With no sandbox, a server's variables may be secrets.
    writeFileSync(join(folder, name), content, { mode: 0o600 });
  }
}

function hasGitIdentity(workspace: string, env: Environment): boolean {
  return spawnSync('git', ['config', 'user.email'], { cwd: workspace, env }).status === 0;
}

/** Writes the engine's files, and returns its arguments and its whole environment. */
function setUp(request: AgentRequest, engine: Engine, connections: Connections, own: string) {
  const { workspace, hostEnv, sandbox, agents = {}, prompt = '' } = request;
  const [dir, HOME, TMPDIR] = [join(own, 'engine'), join(own, 'home'), join(own, 'tmp')];
  for (const folder of [dir, HOME, TMPDIR, join(SHARED_DIR, 'agent')]) mkdirSync(folder, { recursive: true });
  const misnamed = Object.keys(agents).find((name) => !AGENT_NAME.test(name));
  if (misnamed !== undefined) throw new UsageError(`${quote(misnamed)} cannot name a sub-agent.`);
  const grants = { ...READ_ONLY, ...request.grants };
  const folders: Record<string, string> = sandbox ? { HOME, TMPDIR } : {};
  const hosts = networkHosts(request.network, hostEnv);
  const base = {
    ...inheritedVariables(hostEnv, sandbox),
    ...(sandbox && { ...hosts.env, ...privatePaths(hostEnv).env }),
    ...connections.env,
    ...folders,
    GITHUB_WORKSPACE: workspace,
  };
  // An engine may start a server with an empty environment, and the machine's own /tmp is read-only in the sandbox.
  const servers = Object.entries(connections.servers).map(([name, server]) => [
    name,
    sandbox && 'command' in server ? { ...server, env: { ...folders, ...server.env } } : server,
  ]);
  const limitsWeb = request.hook && (grants.webFetch || grants.webSearch);
  const start: EngineStart = engine.start({
    ...{ dir, workspace, grants, agents, sandbox, env: base },
    servers: Object.fromEntries(servers),
    hook: limitsWeb ? hookCommand(request.hook, hosts) : undefined,
    model: request.model || undefined,
    toolTimeout: toolSeconds(request.toolTimeout),
    maxTurns: numberOf(request.maxTurns, 'max-turns'),
    maxCredits: numberOf(request.maxCredits, 'max-ai-credits'),
  });
  writeFiles(dir, { ...start.files, 'prompt.md': prompt });
  for (const [path, content] of Object.entries(start.workspaceFiles ?? {})) addUntracked(workspace, path, content);
  const paths = ['GH_AW', 'GITHUB_AW'].flatMap((prefix) => [
    [`${prefix}_PROMPT`, join(dir, 'prompt.md')],
    [`${prefix}_MCP_CONFIG`, join(dir, Object.keys(start.files)[0] ?? '')],
  ]);
  const env: Record<string, string> = {
    ...(!hasGitIdentity(workspace, base) && GIT_IDENTITY),
    ...start.env,
    ...base,
    ...Object.fromEntries(paths),
    SAFE_OUTPUTS_AGENT_DIR: dir,
  };
  return { ...start, env };
}

function problemsOf({ exitCode, endedBy }: Ended, usage: Usage, minutes: number | undefined): string[] {
  if (endedBy === 'timeout') {
    return [`The agent timed out after ${count(minutes ?? 0, 'minute')}. Raise "timeout-minutes", or narrow the task.`];
  }
  const reported = engineProblems(usage);
  if (reported.length > 0) return reported;
  if (endedBy === 'signal') return ['The agent was stopped before it finished.'];
  return exitCode === 0
    ? []
    : [exitCode === null ? 'The agent was killed.' : `The agent ended with exit code ${exitCode}.`];
}

async function launch(request: AgentRequest, engine: Engine, command: readonly string[], connections: Connections) {
  const { workspace, dir, hostEnv, hook = [], signal } = request;
  const minutes = numberOf(request.timeoutMinutes, 'timeout-minutes');
  const own = join(dir, 'agent');
  const { args, env, readOnlyWorkspace } = setUp(request, engine, connections, own);
  const maxTurns = numberOf(request.maxTurns, 'max-turns') ?? Number.POSITIVE_INFINITY;
  const stop = new AbortController();
  let turns = 0;
  const transcript = new Transcript(join(dir, LOG_FILE), (line, stream) => {
    request.onLine?.(line, stream);
    for (const event of engine.package ? eventsIn(line) : []) {
      for (const activity of engine.describe(event)) request.onActivity?.(activity);
      if (engine.startsTurn?.(event) && ++turns > maxTurns) stop.abort();
    }
    // Claude Code and Copilot would go on without the server, and be paid for it.
    if (line.includes('mcp_servers') && engine.parseLog(line).failedServers?.length) stop.abort();
  });
  const agent = {
    command: [...command, ...args, ...(request.args ?? [])],
    cwd: request.cwd ?? workspace,
    env,
    stdin: request.prompt,
    onOutput: (chunk: Buffer, stream: Stream) => transcript.add(chunk, stream),
    timeoutMs: minutes && minutes * 60_000,
    signal: AbortSignal.any([stop.signal, ...(signal ? [signal] : [])]),
  };
  const limits = () => {
    const { allowed, blocked } = networkHosts(request.network, hostEnv);
    const machine = privatePaths(hostEnv, request.hidden);
    const needed = [
      ...hook.slice(1).map(dirname),
      ...installationOf(command[0] ?? ''),
      ...CERTIFICATES.flatMap((name) => env[name] || []),
    ];
    return {
      allowedHosts: allowed,
      blockedHosts: blocked,
      loopbackPorts: [...connections.ports, ...(request.ports ?? []).flatMap((port) => numberOf(port, 'ports') ?? [])],
      writable: [...(readOnlyWorkspace ? [] : [workspace]), own, SHARED_DIR, ...(request.writable ?? [])],
      readOnly: [...(request.readOnly ?? [])],
      hidden: machine.hidden,
      visible: [workspace, dir, ...machine.visible, ...needed, ...(request.visible ?? [])],
    };
  };
  const ended = await (request.sandbox ? runInSandbox(agent, limits()) : runUnsandboxed(agent));
  transcript.end();
  const usage = redactUsage(
    engine.parseLog(engine.package ? readTextFile(transcript.file, 'log') : ''),
    connections.secrets,
  );
  return {
    ...ended,
    problems: turns > maxTurns ? [OUT_OF_TURNS] : problemsOf(ended, usage, minutes),
    warnings: connections.warnings,
    usage: { engine: engine.id, ...usage },
    log: transcript.file,
    lastLines: transcript.lastLines.map((line) => excerpt(redactSecrets(line, connections.secrets), 500)),
  };
}

/**
 * Runs an engine or any command to its end. Throws a `UsageError` if something that it needs is missing, and then
 * nothing has started. A run that fails is a result with `problems`.
 */
export async function runAgent(request: AgentRequest): Promise<AgentResult> {
  const engine = engineOf(request);
  const command = commandOf(request, engine);
  const install = Boolean(request.install) && isHostedUbuntu(request.hostEnv);
  const prepare = (): Promise<void> => ensureSandbox({ install, env: request.hostEnv });
  if (request.sandbox) await prepare();
  // If this fails, the engine still works, and says so itself when it cannot run a command.
  else if (install && engine.usesBubblewrap) await prepare().catch(() => undefined);
  const closers: (() => unknown)[] = [];
  try {
    const connections = await connect(request, engine, closers);
    return await launch(connections.request, engine, command, connections);
  } finally {
    await Promise.all(closers.map((close) => close()));
  }
}
