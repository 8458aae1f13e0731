import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { Failure, messageOf, UsageError } from '../base/errors.js';
import { asNumber, asString, dig, parseJson } from '../base/json.js';
import { workflowIdOf } from '../context/run.js';
import type { GitHubClient } from '../github/client.js';
import { GitHubError } from '../github/errors.js';
import { MAX_ITEM_LENGTH } from '../recording/limits.js';
import { openRecording } from '../recording/open.js';
import { tokensOf, toUsage, USAGE_FILE, USAGE_VERSION, type Usage } from '../status/usage.js';
import { downloadRecording, Expired, NoRecording } from './download.js';
import type { PastRun } from './record.js';

/** What `logs` tells of a run. All but its first five facts are the artifact's word. */
export interface Digest extends Usage {
  readonly id: number;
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

/** How often each name occurs, with `amounts` that say for how many each entry counts. */
export function addUp(amounts: readonly (readonly [string, number])[]): Record<string, number> {
  const sums = new Map<string, number>();
  for (const [name, amount] of amounts) sums.set(name, (sums.get(name) ?? 0) + amount);
  return Object.fromEntries(sums);
}

function jsonIn(dir: string, name: string): unknown {
  const file = join(dir, name);
  const stat = statSync(file, { throwIfNoEntry: false });
  return stat?.isFile() && stat.size <= MAX_ITEM_LENGTH ? parseJson(readFileSync(file, 'utf8')) : undefined;
}

function usageIn(dir: string): Usage {
  const usage = jsonIn(dir, USAGE_FILE);
  if ((asNumber(dig(usage, 'version')) ?? 0) > USAGE_VERSION)
    throw new Failure(`A newer release wrote its ${USAGE_FILE}. Upgrade safe-outputs to read it.`);
  if (usage) return toUsage(usage);
  const ghAw = jsonIn(dir, 'aw_info.json');
  return { ...toUsage(ghAw), engine: asString(dig(ghAw, 'engine_id')) };
}

async function contentsOf(dir: string): Promise<Usage & Pick<Digest, 'tokens' | 'outputs' | 'missingTools'>> {
  const items = (await openRecording(dir)).entries.flatMap((entry) => {
    const type = 'value' in entry && asString(entry.value.type)?.replaceAll('_', '-');
    return type ? [{ type, tool: asString(entry.value.tool) ?? 'unnamed' }] : [];
  });
  const usage = usageIn(dir);
  return {
    ...usage,
    tokens: tokensOf(usage),
    outputs: addUp(items.map(({ type }) => [type, 1])),
    missingTools: [...new Set(items.filter(({ type }) => type === 'missing-tool').map(({ tool }) => tool))],
  };
}

/** Downloads a run into `parent` and reads it. An artifact that cannot be read costs only its own figures. */
export async function digestOf(github: GitHubClient, run: PastRun, parent: string): Promise<Digest> {
  const { id, html_url: url, path, created_at: createdAt, conclusion, status } = run.record;
  const facts = { id, url, workflow: workflowIdOf(path) ?? path, createdAt, status: conclusion ?? status ?? 'unknown' };
  try {
    return { ...facts, artifact: 'read', ...(await contentsOf(await downloadRecording(github, run, parent))) };
  } catch (error) {
    const isOwn =
      error instanceof GitHubError ? !affectsAll(error) : error instanceof Failure || error instanceof UsageError;
    if (!isOwn) throw error;
    const artifact = error instanceof NoRecording ? 'none' : error instanceof Expired ? 'expired' : 'unreadable';
    return { ...facts, artifact, problem: messageOf(error), outputs: {}, missingTools: [] };
  }
}

function affectsAll({ facts }: GitHubError): boolean {
  return facts.rateLimited === true || facts.status === 401;
}
