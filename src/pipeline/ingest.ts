import { closeSync, mkdirSync, openSync, realpathSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import {
  formatManifest,
  formatWarning,
  ITEMS_FILE,
  MANIFEST_FILE,
  MANIFEST_VERSION,
  type Manifest,
  type RecordingWarning,
} from '../lib/recording/manifest.js';
import type { Recording } from '../lib/recording/open.js';
import { folderPayloads } from '../lib/recording/payloads.js';
import { skippedLineWarnings } from '../lib/recording/result.js';
import type { Run } from '../lib/run-context/run.js';
import { redactSecrets } from '../lib/sanitize/secrets.js';
import { messageOf, UsageError } from '../lib/util/errors.js';
import type { JsonObject } from '../lib/util/json.js';
import { inBatches } from '../lib/util/text.js';
import type { Workspace } from '../outputs/context.js';
import type { Policy } from '../policy/policy.js';
import { ruleFor } from '../policy/policy.js';
import { Gate, itemOf } from './gate/gate.js';
import { IdGraph } from './gate/id-graph.js';
import { type Admitted, unmetMinimums, validateRecording } from './gate/recording-validator.js';
import { idsUsedBy, typeDependencies } from './gate/temporary-ids.js';
import { withKeptFolders } from './kept-folders.js';

export interface IngestResult {
  /** The items that the policy allows, in their clean form. */
  readonly items: JsonObject[];
  readonly errors: string[];
  readonly warnings: string[];
}

interface IngestSettings {
  readonly run: Run;
  readonly workspace?: Workspace;
  /** Values to redact wherever they appear. */
  readonly secrets?: readonly string[];
  /** A folder to write the clean recording to. */
  readonly out?: string;
  /** Any rejected line is a failure. */
  readonly strict?: boolean;
}

interface Ingested {
  readonly result: IngestResult;
  /** A `min` is unmet, or lines were rejected and nothing but reports is left. */
  readonly failed: boolean;
  /** Which types use the temporary ids of which. */
  citations(): string[];
}

const byLine = (a: { line?: number }, b: { line?: number }): number => (a.line ?? 0) - (b.line ?? 0);

function* linesOf(items: readonly Admitted[]): Generator<string> {
  for (const item of items) yield `${JSON.stringify(itemOf(item))}\n`;
}

function writeItems(file: string, items: readonly Admitted[]): void {
  const descriptor = openSync(file, 'w');
  try {
    for (const batch of inBatches(linesOf(items))) writeFileSync(descriptor, batch);
  } finally {
    closeSync(descriptor);
  }
}

function writeClean(out: string, recording: Recording, items: readonly Admitted[], manifest: Manifest): void {
  try {
    mkdirSync(out, { recursive: true });
    const source = recording.path && recording.payloads && realpathSync(recording.path);
    const file = source && statSync(source).isDirectory() ? join(source, ITEMS_FILE) : source;
    if (file && dirname(file) === realpathSync(out) && file.endsWith(ITEMS_FILE)) {
      throw new Error('the raw recording is there, and would be overwritten. Choose another folder');
    }
    const payloads = folderPayloads(out);
    for (const item of items) item.payloads.copyTo(payloads);
    writeItems(join(out, ITEMS_FILE), items);
    writeFileSync(join(out, MANIFEST_FILE), formatManifest(manifest));
  } catch (error) {
    throw new UsageError(`Cannot write the clean recording to ${out}: ${messageOf(error)}.`);
  }
}

/** Runs a recording through the gate. A bad line is reported with its number, and does not affect the others. */
export async function ingest(recording: Recording, policy: Policy, settings: IngestSettings): Promise<Ingested> {
  const { run, workspace, secrets, out, strict } = settings;
  const gate = new Gate(policy, { run, workspace, secrets, payloads: recording.payloads, isCollaborator: 'later' });
  const complete = workspace ? withKeptFolders(recording, policy, workspace) : recording;
  const { admitted, dismissed, budget } = await validateRecording(complete, gate, secrets);

  const warnings: RecordingWarning[] = [
    ...recording.warnings,
    ...admitted.flatMap(({ line, warnings }) => warnings.map((text) => ({ line, text }))),
  ].map(({ line, text }) => ({ line, text: redactSecrets(text, secrets) }));
  const lines = admitted.map(({ line }) => line);
  if (out) {
    const event = run.event && { ...run.event, people: [] };
    writeClean(out, recording, admitted, { version: MANIFEST_VERSION, lines, dismissed, warnings, event });
  }

  const { creators } = new IdGraph(admitted, dismissed);
  const undeclared = admitted.flatMap((item) =>
    idsUsedBy(item)
      .filter((id) => !creators.has(id))
      .map((id) => ({
        line: item.line,
        text: `No item declares the temporary id ${id}; apply refuses this one unless it is given that id.`,
      })),
  );
  const rejected = dismissed
    .filter(({ status }) => status === 'rejected')
    .map(({ line, reason }) => ({ line, text: reason }));
  // An undeclared id works only if apply is given the ids of an earlier workflow, so `strict` treats it as an error.
  if (strict) rejected.push(...undeclared);
  const lostRequest = dismissed.some(
    ({ status, type = '' }) => status === 'rejected' && !ruleFor(policy, type)?.type.reporting,
  );
  const asked = admitted.filter(({ rule }) => !rule.type.keepsFolders);
  const unmet = unmetMinimums(policy.rules, (rule) => budget.usedBy(rule));
  return {
    result: {
      items: admitted.map(itemOf),
      errors: [...rejected.sort(byLine).map(formatWarning), ...unmet],
      warnings: [...warnings, ...skippedLineWarnings(dismissed, lines), ...(strict ? [] : undeclared)]
        .sort(byLine)
        .map(formatWarning),
    },
    citations: () => typeDependencies(admitted, dismissed),
    failed:
      unmet.length > 0 ||
      (rejected.length > 0 && (strict === true || asked.length === 0)) ||
      (lostRequest && asked.every(({ rule }) => rule.type.reporting)),
  };
}
