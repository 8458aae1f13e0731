import { resolve } from 'node:path';
import { list } from '../lib/fields/composite.js';
import { required, withDefault } from '../lib/fields/field.js';
import { boolean, choice, integer, markdown, text, title } from '../lib/fields/scalars.js';
import { ITEMS_FILE } from '../lib/recording/manifest.js';
import { openRecording, type Recording, recordingOf } from '../lib/recording/open.js';
import { connectionFrom, type Environment, runFrom } from '../lib/run-context/environment.js';
import { workspaceAt } from '../lib/run-context/workspace.js';
import { type Sanitized, sanitize as sanitizeMarkdown } from '../lib/sanitize/index.js';
import { UsageError } from '../lib/util/errors.js';
import { dig, type JsonObject } from '../lib/util/json.js';
import { type ApplyResult, apply as applyRecording } from '../pipeline/apply/apply.js';
import type { TemporaryIds } from '../pipeline/apply/created-refs.js';
import { textRules } from '../pipeline/gate/text-rules.js';
import { type IngestResult, ingest as ingestRecording } from '../pipeline/ingest.js';
import { loadPolicy as loadPolicyText } from '../policy/load.js';
import type { Policy } from '../policy/policy.js';
import type { PolicyOptions } from '../policy/read-policy.js';

export { Failure, Refusal, UsageError } from '../lib/util/errors.js';
export type { ApplyContext, Outcome } from '../outputs/context.js';
export { defineType, type OutputType } from '../outputs/definition.js';
export type { Preview, Receipt } from '../outputs/receipt.js';
export type { ApplyResult, IngestResult, Policy, Sanitized };

/** The builders of a type's `fields` and `options`. */
export const field = { markdown, title, text, integer, boolean, choice, list, required, withDefault };

/** One request: its `type`, such as `create-issue`, and that type's fields. */
export type Item = JsonObject;

/** The path of a recording's folder or file, or its items. */
export type RecordingSource = string | readonly Item[];

export interface ServeOptions {
  /** The folder to record into. */
  readonly dir: string;
  /** The `GITHUB_*` variables. Default: `process.env`. */
  readonly env?: Environment;
}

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

// A caller in JavaScript has no type checker, so the arguments are checked here.
function checkPolicy(policy: Policy): void {
  if (!Array.isArray(dig(policy, 'rules'))) throw new UsageError('The policy must be a result of loadPolicy(text).');
}

async function open(source: RecordingSource): Promise<Recording> {
  if (typeof source === 'string') return openRecording(source);
  if (Array.isArray(source)) return recordingOf(source);
  throw new UsageError("The source must be a recording's path, or a list of items.");
}

/**
 * Reads a policy from YAML or JSON, or from the text of a workflow. Throws a `UsageError` with each problem's position.
 * @param options `file` is the name to use in messages.
 */
export function loadPolicy(text: string, options: PolicyOptions & { readonly file?: string } = {}): Policy {
  if (typeof text === 'string') return loadPolicyText(text, options);
  throw new UsageError(
    'loadPolicy takes YAML or JSON as a string. Pass an object through JSON.stringify, and read a file as "utf8".',
  );
}

/** Starts the collector, an MCP server on standard input and output. It serves until its input ends. */
export async function serve(policy: Policy, options: ServeOptions): Promise<void> {
  checkPolicy(policy);
  if (!options?.dir) throw new UsageError('serve needs the option "dir", the folder to record into.');
  const { dir, env = process.env } = options;
  // Only a program that serves loads the MCP SDK.
  const { serveStdio } = await import('../pipeline/collector/stdio.js');
  const workspace = workspaceAt(env.SAFE_OUTPUTS_WORKSPACE || process.cwd(), env, dir);
  const settings = { policy, run: runFrom(env), file: resolve(dir, ITEMS_FILE), workspace };
  await serveStdio(settings, process.stdin, process.stdout);
}

/** Cleans Markdown, under a policy's rules or the strict defaults. */
export function sanitize(markdownText: string, policy?: Policy): Sanitized {
  if (typeof markdownText !== 'string') throw new UsageError('sanitize takes a string.');
  if (policy) checkPolicy(policy);
  return sanitizeMarkdown(markdownText, policy && textRules(policy.settings, {}));
}

/** Validates and sanitizes a recording. Code changes are captured from the working directory. */
export async function ingest(
  source: RecordingSource,
  policy: Policy,
  options: IngestOptions = {},
): Promise<IngestResult> {
  checkPolicy(policy);
  const { env = process.env, out, redact } = options;
  const recording = await open(source);
  const workspace = workspaceAt(process.cwd(), env, recording.path);
  return (await ingestRecording(recording, policy, { run: runFrom(env), workspace, out, secrets: redact })).result;
}

/** Writes a recording to GitHub. An item that fails does not throw: its receipt says so. */
export async function apply(source: RecordingSource, policy: Policy, options: ApplyOptions = {}): Promise<ApplyResult> {
  checkPolicy(policy);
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
