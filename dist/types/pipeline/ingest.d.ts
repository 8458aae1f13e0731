import type { Recording } from '../lib/recording/open.js';
import type { Run } from '../lib/run-context/run.js';
import type { JsonObject } from '../lib/util/json.js';
import type { Workspace } from '../outputs/context.js';
import type { Policy } from '../policy/policy.js';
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
/** Runs a recording through the gate. A bad line is reported with its number, and does not affect the others. */
export declare function ingest(recording: Recording, policy: Policy, settings: IngestSettings): Promise<Ingested>;
export {};
