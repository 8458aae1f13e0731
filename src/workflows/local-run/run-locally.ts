import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, lstatSync, mkdirSync, mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, isAbsolute, join } from 'node:path';
import { openRecording } from '../../lib/recording/open.js';
import { connectionFrom, type Environment, runFrom } from '../../lib/run-context/environment.js';
import { workspaceAt } from '../../lib/run-context/workspace.js';
import { UsageError } from '../../lib/util/errors.js';
import { count } from '../../lib/util/text.js';
import { withGhToken } from '../../operations/past-runs/local-auth.js';
import { ingest } from '../../pipeline/ingest.js';
import { keptFolders, restoreKeptFolders } from '../../pipeline/kept-folders.js';
import type { Policy } from '../../policy/policy.js';
import { renderTemplate } from '../agent-setup/template.js';
import { filesInWorkspace } from '../agent-setup/template-files.js';
import { LOG_FILE, SHARED_DIR } from '../engines/launch.js';
import { codeTypes } from '../parse/tools.js';
import { captureInSandbox } from '../runner/capture-in-sandbox.js';
import { withCollector } from '../runner/collector.js';
import { MODEL_VARIABLES } from '../runner/model.js';
import { type AgentRequest, type AgentResult, runAgent } from '../runner/run-agent.js';
import { isWithin, realPath } from '../runner/sandbox/paths.js';
import { type CheckoutCopy, copyCheckout, inCopy } from './checkout-copy.js';
import type { LocalJob } from './workflow-job.js';

export interface LocalSettings extends Pick<AgentRequest, 'signal' | 'onLine' | 'onActivity'> {
  /** The project to copy. */
  readonly root: string;
  /** Where in the project the agent starts. */
  readonly cwd: string;
  /** The files that describe the run, which are in no change of the agent's. */
  readonly inputs: readonly string[];
  /** The folder for the clean recording and the log. */
  readonly out: string;
  /** The folder of our bundle. */
  readonly bundle: string;
  log(message: string): void;
  /** The job and this machine's environment, once it is known where the copy is. */
  jobIn(workspace: string): LocalJob & { readonly env: Environment };
}

const MAX_NAMED = 5;

/** Go, for one, leaves folders that not even their owner may change. */
function removeFolder(folder: string): void {
  try {
    rmSync(folder, { recursive: true, force: true });
  } catch {
    spawnSync('chmod', ['-R', 'u+rwx', folder]);
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Any user or earlier agent may have left a link in /tmp, which would make its target writable. */
function refuseLink(path: string): void {
  if (lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) {
    throw new UsageError(`${path} is a link, and the agent needs a plain folder there. Remove it.`);
  }
}

async function restoreMemories(
  policy: Policy,
  env: Environment,
  recording: string,
  { root, log }: LocalSettings,
): Promise<void> {
  const folders = keptFolders(policy);
  if (folders.length === 0) return;
  for (const folder of folders) {
    refuseLink(dirname(folder));
    removeFolder(folder);
    mkdirSync(folder, { recursive: true });
  }
  const { token, ...connection } = connectionFrom(withGhToken(env, root));
  const run = runFrom(env);
  if (!token || !run.repo)
    return log('The memory starts empty. To restore it, set GITHUB_TOKEN and GITHUB_REPOSITORY.');
  const { createClient } = await import('../../lib/github/client.js');
  const github = createClient({ ...connection, token, log });
  await restoreKeptFolders(policy, {
    github,
    run,
    repo: run.repo,
    workspace: { ...workspaceAt(root, env), recording },
    log,
  });
}

function copyNotes({ source, edited }: CheckoutCopy, policy: Policy, root: string): string[] {
  if (!source) return [`The agent starts in an empty folder, because ${root} holds more than a project.`];
  if (edited.length === 0 || codeTypes(policy).length === 0) return [];
  const names = `${edited.slice(0, MAX_NAMED).join(', ')}${edited.length > MAX_NAMED ? ', …' : ''}`;
  return [`A change that the agent proposes will include your edits to ${count(edited.length, 'file')}: ${names}.`];
}

/** Runs an agent in the sandbox, on a copy of the project, and leaves its clean recording in `out`. */
export async function runLocally(settings: LocalSettings): Promise<{ job: LocalJob; result: AgentResult }> {
  const { root, out, bundle, log, signal, onLine, onActivity } = settings;
  refuseLink(SHARED_DIR);
  const temp = realPath(mkdtempSync(join(tmpdir(), 'safe-outputs-run-')));
  try {
    const [workspace, dir, raw] = [join(temp, 'workspace'), join(temp, 'run'), join(temp, 'recording')];
    const { env, ...job } = settings.jobIn(workspace);
    const { policy } = job;
    const copy = copyCheckout(root, workspace, { env, inputs: settings.inputs, leaveOut: out });
    for (const note of [...job.notes, ...copyNotes(copy, policy, root)]) log(note);
    const task = await renderTemplate(job.task, env, filesInWorkspace(workspace));

    const moved = (word: string): string => (isAbsolute(word) && inCopy(word, copy, workspace)) || word;
    // The original has the ignored files, such as .env. Its npm packages stay readable.
    const hidden = copy.source && !isWithin(temp, root) ? [root] : [];
    const packages = join(root, 'node_modules');
    const visible = [temp, ...copy.borrowed, packages].filter((path) => existsSync(path));
    // Node.js and npm also look above the workspace, where git does not.
    if (copy.source && existsSync(packages)) symlinkSync(packages, join(temp, 'node_modules'));
    const cli = join(bundle, 'cli.js');
    const request = withCollector(
      {
        ...task,
        command: typeof task.command === 'object' ? task.command.map(moved) : task.command,
        cwd: inCopy(settings.cwd, copy, workspace),
        hook: [process.execPath, join(bundle, 'network-hook.js')],
        ...{ workspace, dir, hostEnv: env, hidden, visible, signal, onLine, onActivity },
      },
      { policy, dir: raw, cli },
    );
    for (const folder of job.cacheFolders ?? []) mkdirSync(folder, { recursive: true });
    await restoreMemories(policy, env, raw, settings);
    const result = await runAgent(request);

    const secrets = [
      ...job.secrets,
      ...MODEL_VARIABLES.flatMap((name) => (/_(KEY|TOKEN)$/.test(name) && env[name]) || []),
    ];
    mkdirSync(out, { recursive: true });
    cpSync(result.log, join(out, LOG_FILE));
    const recording = await captureInSandbox(await openRecording(raw), { ...request, policy, cli });
    await ingest(recording, policy, { run: runFrom(env), secrets, out });
    return { job, result };
  } finally {
    removeFolder(temp);
  }
}
