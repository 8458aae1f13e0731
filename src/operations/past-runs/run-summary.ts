import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { GitHubClient } from '../../lib/github/client.js';
import { GitHubError } from '../../lib/github/errors.js';
import { MAX_ITEM_LENGTH } from '../../lib/recording/limits.js';
import { workflowIdOf } from '../../lib/run-context/run.js';
import { Failure, UsageError } from '../../lib/util/errors.js';
import { asNumber, asString, dig, parseJson } from '../../lib/util/json.js';
import { countByName } from '../../lib/util/sums.js';
import {
  addUsage,
  SCREENING_ARTIFACT,
  totalTokens,
  toUsage,
  USAGE_FILE,
  USAGE_VERSION,
  type Usage,
} from '../run-status/usage.js';
import { affectsAllRuns, explainError } from './access.js';
import { ArtifactExpired, type Download, downloadRecording, NoRecording } from './download.js';
import type { PastRun, RunRecord } from './record.js';

/** What `logs` shows for a run. The fields up to `status` come from GitHub, and the rest from the untrusted artifact. */
export interface RunSummary extends Usage {
  readonly id: number;
  readonly attempt: number;
  readonly url: string;
  readonly workflow: string;
  readonly createdAt: string;
  /** Its conclusion, once it has one. */
  readonly status: string;
  readonly artifact: 'read' | 'none' | 'expired' | 'unreadable';
  /** Why the artifact was not read. */
  readonly problem?: string;
  readonly tokens?: number;
  /** How many items of each type it recorded. */
  readonly outputs: Readonly<Record<string, number>>;
  readonly missingTools: readonly string[];
}

function readJsonFile(dir: string, name: string): unknown {
  const file = join(dir, name);
  const stat = statSync(file, { throwIfNoEntry: false });
  return stat?.isFile() && stat.size <= MAX_ITEM_LENGTH ? parseJson(readFileSync(file, 'utf8')) : undefined;
}

function readUsage(dir: string): Usage {
  const usage = readJsonFile(dir, USAGE_FILE);
  if ((asNumber(dig(usage, 'version')) ?? 0) > USAGE_VERSION)
    throw new Failure(`A newer release wrote its ${USAGE_FILE}. Upgrade safe-outputs to read it.`);
  if (usage) return toUsage(usage);
  const ghAw = readJsonFile(dir, 'aw_info.json');
  return { ...toUsage(ghAw), engine: asString(dig(ghAw, 'engine_id')) };
}

function readContents({ dir, recording }: Download): Usage & Pick<RunSummary, 'tokens' | 'outputs' | 'missingTools'> {
  const items = recording.entries.flatMap((entry) => {
    const type = 'value' in entry && asString(entry.value.type)?.replaceAll('_', '-');
    return type ? [{ type, tool: asString(entry.value.tool) ?? 'unnamed' }] : [];
  });
  const screening = join(dir, SCREENING_ARTIFACT);
  const usage = existsSync(screening) ? addUsage(readUsage(dir), readUsage(screening)) : readUsage(dir);
  return {
    ...usage,
    tokens: totalTokens(usage),
    outputs: countByName(items.map(({ type }) => type)),
    missingTools: [...new Set(items.filter(({ type }) => type === 'missing-tool').map(({ tool }) => tool))],
  };
}

/** The duration of the workflow run, used if the engine does not report its own. */
function runDuration({ status, created_at, run_started_at, updated_at }: RunRecord): number | undefined {
  const ms = Date.parse(updated_at) - Date.parse(run_started_at ?? created_at);
  return status === 'completed' && ms > 0 ? ms : undefined;
}

/** Downloads a run into `parent` and reads it. If the artifact is unreadable, only this run lacks figures. */
export async function downloadRunSummary(github: GitHubClient, run: PastRun, parent: string): Promise<RunSummary> {
  const { id, html_url: url, path, created_at: createdAt, conclusion, status } = run.record;
  const workflow = workflowIdOf(path) ?? path;
  const metadata = { id, attempt: run.attempt, url, workflow, createdAt, status: conclusion ?? status ?? 'unknown' };
  try {
    const contents = readContents(await downloadRecording(github, run, parent));
    return { ...metadata, artifact: 'read', ...contents, durationMs: contents.durationMs ?? runDuration(run.record) };
  } catch (error) {
    const affectsOnlyThisRun =
      error instanceof GitHubError ? !affectsAllRuns(error) : error instanceof Failure || error instanceof UsageError;
    if (!affectsOnlyThisRun) throw error;
    const artifact =
      error instanceof NoRecording ? 'none' : error instanceof ArtifactExpired ? 'expired' : 'unreadable';
    return { ...metadata, artifact, problem: explainError(error), outputs: {}, missingTools: [] };
  }
}
