import { type TriggerEvent } from '../run-context/event.js';
import { type JsonObject } from '../util/json.js';
export declare const ITEMS_FILE = "outputs.jsonl";
export declare const MANIFEST_FILE = "manifest.json";
export declare const MANIFEST_VERSION = 1;
/** A line that will not be applied, and why. */
export interface DroppedLine {
    readonly line: number;
    readonly type?: string;
    readonly status: 'rejected' | 'skipped';
    readonly reason: string;
    /** What was refused, with secrets redacted. */
    readonly item?: JsonObject;
    /** The temporary id of a duplicate, if it has its own. It is an alias for what the line in `repeats` creates. */
    readonly temporaryId?: string;
    readonly repeats?: number;
}
/** A warning about one line, or about the whole recording. */
export interface RecordingWarning {
    readonly line?: number;
    readonly text: string;
}
/** The metadata of an ingested recording. It comes from the agent's job, so it must never grant a permission. */
export interface Manifest {
    readonly version: number;
    /** The line that each item had in the raw recording. */
    readonly lines: readonly number[];
    readonly dismissed: readonly DroppedLine[];
    readonly warnings: readonly RecordingWarning[];
    /** The event that triggered the run, for a replay. */
    readonly event?: TriggerEvent;
}
/** An empty manifest with a warning, to replace one that cannot be used. The items can be read without it. */
export declare function ignoredManifest(problem: string): Manifest;
/** Validates an untrusted manifest. Returns undefined if the value is not a manifest at all. */
export declare function toManifest(value: unknown): Manifest | undefined;
export declare function parseManifest(json: string): Manifest | undefined;
/**
 * Serializes a manifest. If it would be too large to read back, details are left out, but every dropped line stays
 * listed.
 */
export declare function formatManifest(full: Manifest): string;
/** `Line 3: …`, as an ingest result gives it. */
export declare function formatWarning({ line, text }: RecordingWarning): string;
export declare function parseWarning(message: string): RecordingWarning;
