import { existsSync, mkdirSync, mkdtempSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { MANIFEST_FILE } from '../../lib/recording/manifest.js';
import { openRecording, type Recording } from '../../lib/recording/open.js';
import { messageOf } from '../../lib/util/errors.js';
import { excerpt } from '../../lib/util/text.js';
import { keptFolders } from '../../pipeline/kept-folders.js';
import { type Policy, ruleFor } from '../../policy/policy.js';
import { SHARED_DIR } from '../engines/launch.js';
import { type Collector, policyJson } from './collector.js';
import { inheritedVariables } from './environment.js';
import type { AgentRequest } from './run-agent.js';
import { privatePaths, runInSandbox } from './sandbox.js';

/** The run that wrote a recording. */
type EndedRun = Pick<AgentRequest, 'workspace' | 'dir' | 'hostEnv' | 'hidden' | 'visible'> & Omit<Collector, 'dir'>;

const TIMEOUT_MS = 10 * 60_000;

function readsFiles({ entries }: Recording, policy: Policy): boolean {
  const rules = entries.flatMap((entry) => ('value' in entry && ruleFor(policy, String(entry.value.type))) || []);
  return keptFolders(policy).length > 0 || rules.some(({ type }) => type.capture);
}

/** Returns the folder of the clean recording. */
async function ingestInside(path: string, run: EndedRun): Promise<string> {
  const { workspace, dir, hostEnv, policy, cli, visible = [] } = run;
  const own = mkdtempSync(join(dir, 'capture-'));
  const [config, out, temp] = [join(own, 'policy.json'), join(own, 'clean'), join(own, 'tmp')];
  writeFileSync(config, policyJson(policy));
  mkdirSync(temp);
  const machine = privatePaths(hostEnv, run.hidden);
  const recording = statSync(path).isDirectory() ? path : dirname(path);
  const untrusted = [workspace, dir, recording, SHARED_DIR];
  let errors = '';
  const { endedBy } = await runInSandbox(
    {
      command: [process.execPath, cli, 'ingest', path, '--config', config, '--out', out],
      cwd: workspace,
      // An item may name a file in the agent's own temporary folder, which is in `dir`.
      env: { ...inheritedVariables(hostEnv, true), HOME: temp, TMPDIR: temp, RUNNER_TEMP: dir },
      timeoutMs: TIMEOUT_MS,
      onOutput(chunk, stream) {
        if (stream === 'stderr') errors += chunk.toString();
      },
    },
    {
      ...{ allowedHosts: [], blockedHosts: [], loopbackPorts: [], writable: [own], readOnly: [] },
      hidden: machine.hidden,
      untrusted,
      visible: [...untrusted, dirname(cli), ...machine.visible, ...visible],
    },
  );
  // The manifest is written last. The exit code would not do, since it also tells of rejected lines.
  if (!existsSync(join(out, MANIFEST_FILE))) throw new Error(endedBy ? 'It took too long.' : excerpt(errors, 500));
  return out;
}

/**
 * The recording with its changes, assets and memories captured, so that it can be ingested with no workspace. That is
 * done in the sandbox: outside, a path in an item, a link or a file in `.git` could lead to what the agent may not read.
 */
export async function captureInSandbox(recording: Recording, run: EndedRun): Promise<Recording> {
  const { path, absent, warnings } = recording;
  if (!path || absent || !readsFiles(recording, run.policy)) return recording;
  try {
    return await openRecording(await ingestInside(path, run));
  } catch (error) {
    const text = `The files that the agent left could not be read, so only what the collector captured is kept. ${messageOf(error)}`;
    return { ...recording, warnings: [...warnings, { text }] };
  }
}
