import { list } from '../lib/fields/composite.js';
import { required, withDefault } from '../lib/fields/field.js';
import { boolean, choice, integer } from '../lib/fields/scalars.js';
import { type Environment } from '../lib/run-context/environment.js';
import { type Sanitized } from '../lib/sanitize/index.js';
import { type JsonObject } from '../lib/util/json.js';
import { type ApplyResult } from '../pipeline/apply/apply.js';
import type { TemporaryIds } from '../pipeline/apply/created-refs.js';
import { type IngestResult } from '../pipeline/ingest.js';
import type { Policy } from '../policy/policy.js';
import type { PolicyOptions } from '../policy/read-policy.js';
export { Failure, Refusal, UsageError } from '../lib/util/errors.js';
export type { ApplyContext, Outcome } from '../outputs/context.js';
export { defineType, type OutputType } from '../outputs/definition.js';
export type { Preview, Receipt } from '../outputs/receipt.js';
export type { ApplyResult, IngestResult, Policy, Sanitized };
/** The builders of a type's `fields` and `options`. */
export declare const field: {
    markdown: (description?: string, traits?: import("../lib/fields/field.js").FieldTraits) => import("../lib/fields/field.js").Field<string, false>;
    title: (description?: string, traits?: import("../lib/fields/field.js").FieldTraits) => import("../lib/fields/field.js").Field<string, false>;
    text: (description?: string, traits?: import("../lib/fields/field.js").FieldTraits) => import("../lib/fields/field.js").Field<string, false>;
    integer: typeof integer;
    boolean: typeof boolean;
    choice: typeof choice;
    list: typeof list;
    required: typeof required;
    withDefault: typeof withDefault;
};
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
/**
 * Reads a policy from YAML or JSON, or from the text of a workflow. Throws a `UsageError` with each problem's position.
 * @param options `file` is the name to use in messages.
 */
export declare function loadPolicy(text: string, options?: PolicyOptions & {
    readonly file?: string;
}): Policy;
/** Starts the collector, an MCP server on standard input and output. It serves until its input ends. */
export declare function serve(policy: Policy, options: ServeOptions): Promise<void>;
/** Cleans Markdown, under a policy's rules or the strict defaults. */
export declare function sanitize(markdownText: string, policy?: Policy): Sanitized;
/** Validates and sanitizes a recording. Code changes are captured from the working directory. */
export declare function ingest(source: RecordingSource, policy: Policy, options?: IngestOptions): Promise<IngestResult>;
/** Writes a recording to GitHub. An item that fails does not throw: its receipt says so. */
export declare function apply(source: RecordingSource, policy: Policy, options?: ApplyOptions): Promise<ApplyResult>;
