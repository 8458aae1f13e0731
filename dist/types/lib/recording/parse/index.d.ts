import { type Entry } from './entries.js';
export type { Entry };
export interface Contents {
    entries: Entry[];
    /** Repairs to the whole file, as phrases: its encoding, a fence or an array around it. */
    warnings: string[];
    /** Set when the input was an ingest result, whose items are then the entries. */
    result?: {
        errors: string[];
        warnings: string[];
    };
    /** The decoded text, when it is under 1 MiB. */
    raw: string | undefined;
}
/** Parses a recording, tolerating common JSON mistakes. It checks only syntax: the gate validates the items. */
export declare function readEntries(source: AsyncIterable<Uint8Array>): Promise<Contents>;
/** The same parsing, for text that is already in memory and starts on `firstLine`. */
export declare function parseEntries(text: string, firstLine?: number): Entry[];
