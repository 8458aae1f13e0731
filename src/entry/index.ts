import { list } from '../lib/fields/composite.js';
import { required, withDefault } from '../lib/fields/field.js';
import { boolean, choice, integer, markdown, text, title } from '../lib/fields/scalars.js';
import { openRecording, type Recording, recordingOf } from '../lib/recording/open.js';
import { connectionFrom, type Environment, runFrom } from '../lib/run-context/environment.js';
import { workspaceAt } from '../lib/run-context/workspace.js';
import { type Sanitized, sanitize as sanitizeMarkdown } from '../lib/sanitize/index.js';
import type { JsonObject } from '../lib/util/json.js';
import { type ApplyResult, apply as applyRecording } from '../pipeline/apply/apply.js';
import type { TemporaryIds } from '../pipeline/apply/created-refs.js';
import { textRules } from '../pipeline/gate/text-rules.js';
import { type IngestResult, ingest as ingestRecording } from '../pipeline/ingest.js';
import type { Policy } from '../policy/policy.js';

export { Failure, Refusal, UsageError } from '../lib/util/errors.js';
export type { ApplyContext, Outcome } from '../outputs/context.js';
export { defineType, type OutputType } from '../outputs/definition.js';
export type { Receipt } from '../outputs/receipt.js';
export { loadPolicy } from '../policy/load.js';
export type { ApplyResult, IngestResult, Policy, Sanitized };

/** The builders of a type's `fields` and `options`. */
export const field = { markdown, title, text, integer, boolean, choice, list, required, withDefault };

/** The path of a recording's folder or file, or its items. */
export type RecordingSource = string | readonly JsonObject[];

export interface IngestOptions {
  /** The `GITHUB_*` variables. Default: `process.env`. */
  readonly env?: Environment;
  /** A folder to write the clean recording to. */
  readonly out?: string;
  /** Values to redact wherever they occur. */
  readonly redact?: readonly string[];
}

export interface ApplyOptions {
  /** The `GITHUB_*` variables, the token among them. Default: `process.env`. */
  readonly env?: Environment;
  /** Preview, and write nothing. */
  readonly staged?: boolean;
  /** Apply only these types. */
  readonly types?: readonly string[];
  /** The `temporaryIds` of an earlier result. */
  readonly temporaryIds?: TemporaryIds;
  readonly signal?: AbortSignal;
}

async function open(source: RecordingSource): Promise<Recording> {
  return typeof source === 'string' ? openRecording(source) : recordingOf(source);
}

/** Cleans Markdown, under a policy's rules or the strict defaults. */
export function sanitize(markdownText: string, policy?: Policy): Sanitized {
  return sanitizeMarkdown(markdownText, policy && textRules(policy.settings, {}));
}

/** Validates and sanitizes a recording. Code changes are captured from the working directory. */
export async function ingest(
  source: RecordingSource,
  policy: Policy,
  options: IngestOptions = {},
): Promise<IngestResult> {
  const { env = process.env, out, redact } = options;
  const recording = await open(source);
  const workspace = workspaceAt(process.cwd(), env, recording.path);
  return (await ingestRecording(recording, policy, { run: runFrom(env), workspace, out, secrets: redact })).result;
}

/** Writes a recording to GitHub. An item that fails does not throw: its receipt says so. */
export async function apply(source: RecordingSource, policy: Policy, options: ApplyOptions = {}): Promise<ApplyResult> {
  const { env = process.env, staged, types, temporaryIds, signal } = options;
  return applyRecording(await open(source), policy, {
    run: runFrom(env),
    connection: connectionFrom(env),
    staged,
    types,
    temporaryIds,
    signal,
  });
}
