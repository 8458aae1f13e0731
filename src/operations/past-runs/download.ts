import { existsSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { GitHubClient } from '../../lib/github/client.js';
import { isStatus } from '../../lib/github/errors.js';
import { ITEMS_FILE, MANIFEST_FILE } from '../../lib/recording/manifest.js';
import { openRecording, type Recording } from '../../lib/recording/open.js';
import { Failure } from '../../lib/util/errors.js';
import { SCREENING_ARTIFACT } from '../run-status/usage.js';
import { MAX_UNPACKED_BYTES, unpack } from './archive.js';
import type { PastRun } from './record.js';

/** In order of preference: our name, then those that gh-aw uses. */
const ARTIFACT_NAMES = ['safe-outputs', 'agent-output', 'agent_output.json', 'agent'];

/** Each call of a reusable workflow uploads under a name of its own. */
const PER_CALL_NAME = /^safe-outputs-[0-9a-f]{12}$/;

interface Artifact {
  readonly id: number;
  readonly name: string;
  readonly expired: boolean;
  readonly created_at: string | null;
}

/** The run uploaded no recording, which is normal for a workflow with no agent. */
export class NoRecording extends Failure {}

export class ArtifactExpired extends Failure {
  constructor() {
    super('Its artifact has expired. To keep later ones longer, raise "retention-days", or save them with "logs -o".');
  }
}

export interface Download {
  readonly dir: string;
  readonly recording: Recording;
  /** Ingest wrote it, so it is validated and sanitized. */
  readonly isClean: boolean;
  readonly isGhAws: boolean;
}

async function findArtifacts(
  github: GitHubClient,
  { repo, record, until }: PastRun,
): Promise<[recording: Artifact, screening?: Artifact]> {
  const route = 'GET /repos/{owner}/{repo}/actions/runs/{run_id}/artifacts';
  const found: Artifact[] = [];
  const screenings: Artifact[] = [];
  for await (const artifact of github.list<Artifact>(route, { ...repo, run_id: record.id }, { key: 'artifacts' })) {
    if (ARTIFACT_NAMES.includes(artifact.name) || PER_CALL_NAME.test(artifact.name)) found.push(artifact);
    else if (artifact.name.startsWith(SCREENING_ARTIFACT) && !artifact.expired) screenings.push(artifact);
  }
  const rank = ({ name }: Artifact): number => (PER_CALL_NAME.test(name) ? 0.5 : ARTIFACT_NAMES.indexOf(name));
  // An artifact does not name its attempt, and a re-run of the failed jobs uses the one of an earlier attempt.
  const isInTime = ({ created_at }: Artifact): boolean => !(Date.parse(created_at ?? '') >= Date.parse(until ?? ''));
  const [best] = found
    .filter(isInTime)
    .sort((a, b) => rank(a) - rank(b) || (b.created_at ?? '').localeCompare(a.created_at ?? '') || b.id - a.id);
  if (best?.expired) throw new ArtifactExpired();
  if (best) {
    const name = PER_CALL_NAME.test(best.name) ? `${SCREENING_ARTIFACT}-${best.id}` : SCREENING_ARTIFACT;
    return [best, screenings.filter((one) => one.name === name && isInTime(one)).sort((a, b) => b.id - a.id)[0]];
  }
  if (found.length > 0)
    throw new NoRecording('Only a later attempt has a recording. Name the run without an attempt to get that one.');
  const advice = record.status === 'completed' ? 'Check that its agent job uploads one.' : 'It has not finished yet.';
  throw new NoRecording(`It has no artifact named "${ARTIFACT_NAMES[0]}". ${advice}`);
}

async function fetchInto(dir: string, github: GitHubClient, run: PastRun): Promise<void> {
  const [recording, screening] = await findArtifacts(github, run);
  const route = 'GET /repos/{owner}/{repo}/actions/artifacts/{artifact_id}/{archive_format}';
  const download = ({ id }: Artifact): Promise<Uint8Array> =>
    github
      .download(route, { ...run.repo, artifact_id: id, archive_format: 'zip' }, MAX_UNPACKED_BYTES)
      .catch((error: unknown) => Promise.reject(isStatus(error, 410) ? new ArtifactExpired() : error));
  // Unpack into a temporary folder first, so that a partial download is never taken for a cached one.
  const temporary = mkdtempSync(join(dirname(dir), '.download-'));
  try {
    await unpack(await download(recording), temporary);
    rmSync(join(temporary, SCREENING_ARTIFACT), { recursive: true, force: true });
    if (screening) await unpack(await download(screening), join(temporary, SCREENING_ARTIFACT));
    // The same attempt may have been requested twice, by id and by URL.
    if (!existsSync(dir)) renameSync(temporary, dir);
  } finally {
    rmSync(temporary, { recursive: true, force: true });
  }
}

/** Unpacks a run's recording into a folder of its own in `parent`, unless that is there already, and opens it. */
export async function downloadRecording(github: GitHubClient, run: PastRun, parent: string): Promise<Download> {
  const dir = join(parent, `run-${Number(run.record.id)}${run.attempt > 1 ? `-attempt-${Number(run.attempt)}` : ''}`);
  if (!existsSync(dir)) await fetchInto(dir, github, run);
  const recording = await openRecording(dir);
  // `payloads` is missing only if the folder has no items file.
  if (!recording.payloads)
    throw new NoRecording(`Its artifact has no ${ITEMS_FILE}. Upload the folder that ingest's output "path" names.`);
  const has = (name: string): boolean => existsSync(join(dir, name));
  return { dir, recording, isClean: has(ITEMS_FILE) && has(MANIFEST_FILE), isGhAws: !has(ITEMS_FILE) };
}
