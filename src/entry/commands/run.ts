import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, rmdirSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import type { Command } from 'commander';
import { MANIFEST_FILE } from '../../lib/recording/manifest.js';
import { openRecording } from '../../lib/recording/open.js';
import { connectionFrom, type Environment, runFrom } from '../../lib/run-context/environment.js';
import { messageOf, UsageError } from '../../lib/util/errors.js';
import { NAME } from '../../lib/util/product.js';
import { shellCommand } from '../../lib/util/shell.js';
import { excerpt, quote } from '../../lib/util/text.js';
import { withRemote } from '../../operations/past-runs/local-auth.js';
import { FIGURE_HEADINGS, figureCells } from '../../operations/run-status/usage.js';
import { engineWarnings } from '../../operations/run-status/usage-summary.js';
import { apply } from '../../pipeline/apply/apply.js';
import type { Policy } from '../../policy/policy.js';
import { screeningOf } from '../../policy/threat-detection.js';
import { toYaml } from '../../workflows/compile/yaml.js';
import type { Activity } from '../../workflows/engines/engine.js';
import { LOG_FILE } from '../../workflows/engines/launch.js';
import { projectRoot } from '../../workflows/local-run/checkout-copy.js';
import { withEvent } from '../../workflows/local-run/event.js';
import { type LocalSettings, runLocally } from '../../workflows/local-run/run-locally.js';
import { type LocalJob, workflowJob } from '../../workflows/local-run/workflow-job.js';
import { findWorkflow, WORKFLOWS_DIR } from '../../workflows/parse/folder.js';
import { toNetworkEntry } from '../../workflows/parse/network.js';
import { loadWorkflow } from '../../workflows/parse/workflow.js';
import { howToAllow, networkHosts } from '../../workflows/runner/network-hosts.js';
import type { AgentResult } from '../../workflows/runner/run-agent.js';
import { realPath } from '../../workflows/runner/sandbox/paths.js';
import { BUNDLE } from './installation.js';
import { type Io, say } from './io.js';
import { environmentWithFlags, requiredPolicy, withExamples } from './options.js';
import { printReceipts } from './receipts.js';

interface Options {
  readonly config?: string;
  readonly event?: string;
  readonly allowHost?: string[];
  readonly env?: string[];
  readonly dir?: string;
  readonly json?: boolean;
}

/** What the two forms of the command differ in. */
interface Plan extends Pick<LocalSettings, 'root' | 'cwd' | 'inputs' | 'jobIn' | 'onLine' | 'onActivity'> {
  readonly form: 'workflow' | 'command';
  /** The file with the policy. */
  readonly config: string;
  readonly env: Environment;
}

function machineFor(
  options: Options,
  root: string,
  triggers: readonly string[],
  io: Io,
): { env: Environment; payload: unknown } {
  const { env, payload } = withEvent(environmentWithFlags(options, io), io.cwd, triggers);
  return { env: withRemote(env, root), payload };
}

function activityLine(activity: Activity): string {
  if (activity.kind === 'call') return `> ${activity.tool} ${excerpt(JSON.stringify(activity.input) ?? '', 200)}`;
  return activity.kind === 'error' ? `  ! ${excerpt(activity.text, 400)}` : activity.text.trim();
}

function workflowPlan(args: readonly string[], options: Options, io: Io): Plan {
  const [name] = args;
  if (name === undefined || args.length > 1) {
    throw new UsageError('Name one Markdown workflow, or give a policy and a command: --config FILE -- COMMAND.');
  }
  if (options.allowHost || options.env) {
    throw new UsageError('--allow-host and --env go with a command. A workflow has "network" and "env" for them.');
  }
  const file = findWorkflow(name);
  const workflow = loadWorkflow(file);
  const isInWorkflows = realPath(dirname(file)).endsWith(WORKFLOWS_DIR);
  const root = projectRoot(isInWorkflows ? resolve(file, '../../..') : io.cwd, io.env);
  const { env, payload } = machineFor(options, root, Object.keys(workflow.triggers.events), io);
  return {
    ...{ form: 'workflow', config: file, root, cwd: root, env },
    // The prompt that is being tried is often not committed yet, and a pull request may not change workflows.
    inputs: [file, file.replace(/\.md$/, '.lock.yml'), join(root, '.github')],
    jobIn(workspace) {
      const inJob = {
        ...env,
        GITHUB_WORKFLOW: workflow.name,
        GH_AW_WORKFLOW_ID: workflow.id,
        GITHUB_WORKSPACE: workspace,
      };
      return { ...workflowJob(workflow, inJob, payload, root), env: inJob };
    },
    onActivity: (activity) => say(io, activityLine(activity)),
    // An engine's JSON is shown as activities.
    onLine: (line) => !(workflow.engine.package && line.startsWith('{')) && say(io, line),
  };
}

function allowedHost(given: string): string {
  try {
    return toNetworkEntry(given);
  } catch (error) {
    throw new UsageError(`--allow-host ${messageOf(error).replace(/[.?]?$/, (end) => end || '.')}`);
  }
}

function passedVariable(name: string, { env }: Io): [string, string] {
  if (name.includes('='))
    throw new UsageError('--env takes only a name. Set the variable before the command: NAME=value safe-outputs run …');
  const value = env[name];
  if (value === undefined) throw new UsageError(`--env names ${quote(name)}, which is not set.`);
  return [name, value];
}

function commandPlan(command: readonly string[], config: string, options: Options, io: Io): Plan {
  if (command.length === 0 || command[0]?.endsWith('.md')) {
    throw new UsageError(
      '--config goes with a command: --config FILE -- COMMAND. A Markdown workflow has its own policy.',
    );
  }
  const policy = requiredPolicy({ config }, io);
  const named = Object.fromEntries((options.env ?? []).map((name) => passedVariable(name, io)));
  const network = { allowed: (options.allowHost ?? []).map(allowedHost) };
  const root = projectRoot(io.cwd, io.env);
  const { env } = machineFor(options, root, [], io);
  const secrets = Object.entries(named).flatMap(([name, value]) =>
    /KEY|TOKEN|SECRET|PASSWORD/i.test(name) ? value : [],
  );
  const task = { engine: 'custom', command, env: named, network, sandbox: true };
  return {
    ...{ form: 'command', config, root, cwd: realPath(io.cwd), env, inputs: [config] },
    jobIn: () => ({ task, policy, notes: [], secrets, env }),
    onLine: (line) => say(io, line),
  };
}

/** Makes the folder now, so that a run which was paid for is not lost to a wrong path. */
function recordingFolder(given: string | undefined): string {
  const dir = given ?? join(tmpdir(), `${NAME}-recording-${randomBytes(4).toString('hex')}`);
  const isTaken = existsSync(dir) && (!statSync(dir).isDirectory() || readdirSync(dir).length > 0);
  if (isTaken && ![MANIFEST_FILE, LOG_FILE].every((name) => existsSync(join(dir, name)))) {
    throw new UsageError(
      `${dir} holds something other than an earlier run's recording. Give --dir a new or empty folder.`,
    );
  }
  try {
    mkdirSync(dir, { recursive: true, mode: 0o700 });
  } catch (error) {
    throw new UsageError(`Cannot make the folder ${dir}: ${messageOf(error)}.`);
  }
  return dir;
}

function reportOnAgent(result: AgentResult, { task }: LocalJob, { form, env }: Plan, io: Io): void {
  const { usage, problems, refusedHosts } = result;
  for (const warning of [...result.warnings, ...engineWarnings(usage)]) say(io, `warning: ${warning}`);
  const hosts = refusedHosts.length > 0 ? networkHosts(task.network, env) : { allowed: [], blocked: [] };
  for (const host of refusedHosts) say(io, `The sandbox refused ${host}. ${howToAllow(host, hosts, form)}`);
  for (const problem of problems) say(io, problem);
  if (problems.length > 0) io.fail();
  const figures = figureCells(usage).map(
    (cell, index) => `${FIGURE_HEADINGS[index]}: ${cell === '-' ? 'not reported' : cell}.`,
  );
  if (task.engine !== 'custom') say(io, figures.join(' '));
}

/** A policy with variables is saved with their values, so that the command needs none. */
function policyFileFor(dir: string, { block, variables }: Policy, { config }: Plan): string {
  if (!variables?.size) return config;
  const file = join(dir, 'policy.yml');
  writeFileSync(file, toYaml({ 'safe-outputs': block }));
  return file;
}

function howToWrite(dir: string, { policy }: LocalJob, plan: Plan, options: Options): string {
  const { env } = plan;
  const config = policyFileFor(dir, policy, plan);
  const command = shellCommand([
    ...[NAME, 'replay', dir, '--config', config],
    ...[
      '--repo',
      env.GITHUB_REPOSITORY || 'OWNER/NAME',
      ...(options.event ? ['--event', options.event] : []),
      '--live',
    ],
    // No model has screened the items. The user has the preview of them all.
    ...(screeningOf(policy.settings) ? ['--approve', 'all'] : []),
  ]);
  const isStaged = policy.rules.some((rule) => rule.options.staged);
  return `To write this to GitHub, ${isStaged ? `remove "staged: true" from ${config}, and ` : ''}run:\n  ${command}`;
}

async function run(args: readonly string[], options: Options, io: Io): Promise<void> {
  const plan = options.config ? commandPlan(args, options.config, options, io) : workflowPlan(args, options, io);
  const { env } = plan;
  const dir = recordingFolder(options.dir);
  const log = (message: string): void => say(io, message);
  const { job, result } = await runLocally({
    ...plan,
    inputs: [...plan.inputs, ...(env.GITHUB_EVENT_PATH ? [env.GITHUB_EVENT_PATH] : [])].map(realPath),
    out: realPath(dir),
    bundle: BUNDLE,
    signal: io.interruption(),
    log,
  }).catch((error: unknown) => {
    if (!options.dir && readdirSync(dir).length === 0) rmdirSync(dir);
    throw error;
  });

  const recording = await openRecording(dir);
  const preview = await apply(recording, job.policy, {
    run: runFrom(env),
    connection: connectionFrom(env),
    staged: true,
    log,
  });
  await printReceipts(preview, options.json, io);
  reportOnAgent(result, job, plan, io);
  say(io, `The recording and the agent's log are in ${dir}.`);
  if (preview.receipts.some(({ status }) => status === 'staged')) {
    say(io, howToWrite(dir, job, plan, options));
  }
}

export function define(command: Command, io: Io): void {
  const repeated = (value: string, earlier: string[] = []): string[] => [...earlier, value];
  command
    .summary('try a workflow or a command on this machine')
    .description(
      'Runs the agent of a Markdown workflow, or any command, on this machine. It runs in a sandbox, on a copy of your checkout. Then you get a preview of what it asked for. Nothing is written to GitHub.',
    )
    .usage(`[options] <workflow>\n       ${NAME} run --config <file> [options] -- <command...>`)
    .argument('[workflow|command...]', `a Markdown workflow, by path or by name in ${WORKFLOWS_DIR}; or a command`)
    .option('--event <file>', 'a JSON file with the event that started the run (default: $GITHUB_EVENT_PATH)')
    .option('--config <file>', 'the policy file for a command, which is YAML, JSON or a workflow')
    .option(
      '--allow-host <host>',
      'let the command connect to this host, host:port, or set of hosts such as python (can be repeated)',
      repeated,
    )
    .option('--env <name>', 'pass this environment variable on to the command (can be repeated)', repeated)
    .option('--dir <folder>', 'save the recording in this folder (default: a new temporary folder)')
    .option('--json', 'print the result of each item as JSON')
    .action((args: string[], options) => run(args, options, io));
  withExamples(
    command,
    'run triage --event issue.json',
    'run --config policy.yml --allow-host pypi.org -- python agent.py',
  );
}
