import { type JsonObject } from '../base/json.js';
import { type TriggerEvent } from '../context/event.js';
export declare const ITEMS_FILE = "outputs.jsonl";
export declare const MANIFEST_FILE = "manifest.json";
export declare const MANIFEST_VERSION = 1;
/** A line that will not be applied, and why. */
export interface Dismissal {
    readonly line: number;
    readonly type?: string;
    readonly status: 'rejected' | 'skipped';
    readonly reason: string;
    /** What was refused, with secrets redacted. */
    readonly item?: JsonObject;
    /** For a duplicate with a temporary id of its own: that id, which names what the line in `repeats` creates. */
    readonly temporaryId?: string;
    readonly repeats?: number;
}
/** A warning about one line, or about the whole recording. */
export interface Remark {
    readonly line?: number;
    readonly text: string;
}
/** What a clean recording says beside its items. It comes from the agent's job, so it can allow nothing. */
export interface Manifest {
    readonly version: number;
    /** The line that each item had in the raw recording. */
    readonly lines: readonly number[];
    readonly dismissed: readonly Dismissal[];
    readonly warnings: readonly Remark[];
    /** The event that triggered the run, for a replay. */
    readonly event?: TriggerEvent;
}
/** Reads a manifest, trusting nothing of its shape. `undefined` for a file that is something else. */
export declare function toManifest(value: unknown): Manifest | undefined;
/** `Line 3: …`, as an ingest result gives it. */
export declare function formatRemark({ line, text }: Remark): string;
export declare function parseRemark(message: string): Remark;
