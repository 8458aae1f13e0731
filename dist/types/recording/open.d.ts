import { type JsonObject } from '../base/json.js';
import type { TriggerEvent } from '../context/event.js';
import { type Dismissal, type Remark } from './manifest.js';
import { type Payloads } from './payloads.js';
import { type Entry } from './read.js';
/** A recording in any of its forms: raw, clean, or an ingest result. Nothing in it has been judged yet. */
export interface Recording {
    /** The file or folder that it was read from. */
    readonly path?: string;
    readonly entries: readonly Entry[];
    /** The lines that an earlier ingest took out. */
    readonly dismissed: readonly Dismissal[];
    readonly warnings: readonly Remark[];
    readonly payloads?: Payloads;
    /** The triggering event, by the recording's own word. */
    readonly event?: TriggerEvent;
    /** Its text, unless that is large. */
    readonly raw?: string;
}
export declare function readRecording(source: AsyncIterable<Uint8Array>): Promise<Recording>;
/** Opens a recording's folder or file. One that is missing has no entries: the agent left no output. */
export declare function openRecording(path: string): Promise<Recording>;
/** A recording of items that a program holds. */
export declare function recordingOf(items: readonly JsonObject[]): Recording;
