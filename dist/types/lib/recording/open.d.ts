import type { TriggerEvent } from '../run-context/event.js';
import { type JsonObject } from '../util/json.js';
import { type DroppedLine, type RecordingWarning } from './manifest.js';
import { type Entry } from './parse/index.js';
import { type Payloads } from './payloads.js';
/** A recording in any of its forms: raw, ingested, or an ingest result. Nothing in it has been validated yet. */
export interface Recording {
    /** The file or folder that it was read from. */
    readonly path?: string;
    /** True if the path does not exist. */
    readonly absent?: boolean;
    readonly entries: readonly Entry[];
    /** The lines that an earlier ingest took out. */
    readonly dismissed: readonly DroppedLine[];
    readonly warnings: readonly RecordingWarning[];
    readonly payloads?: Payloads;
    /** The triggering event as the recording states it, which is not verified. */
    readonly event?: TriggerEvent;
    /** Its text, unless that is large. */
    readonly raw?: string;
}
export declare function readRecording(source: AsyncIterable<Uint8Array>): Promise<Recording>;
/** Opens a recording's folder or file. One that is missing has no entries: the agent left no output. */
export declare function openRecording(path: string): Promise<Recording>;
/** Builds a recording from items in memory. */
export declare function recordingOf(items: readonly JsonObject[]): Recording;
