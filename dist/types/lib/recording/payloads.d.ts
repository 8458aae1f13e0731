/** The bytes that a recording's lines name by SHA-256: code changes, their files, and assets. */
export interface Payloads {
    /** Throws a `Refusal` when the payload is missing, is not a plain file, or does not match its hash. */
    read(hash: string): Uint8Array;
    /** Stores the bytes and returns their hash. */
    write(bytes: Uint8Array): string;
}
/** The `payloads` folder of a recording. It came from the agent's job, so every read is checked. */
export declare function folderPayloads(recordingDir: string): Payloads;
/**
 * An in-memory cache over `source`. It keeps every payload that is read, so validating an item also collects the
 * payloads that the item needs.
 */
export declare class MemoryPayloads implements Payloads {
    private readonly source?;
    /** Made on first use, as every item has such a cache and few have a payload. */
    private cache;
    constructor(source?: Payloads | undefined);
    read(hash: string): Uint8Array;
    write(bytes: Uint8Array): string;
    copyTo(destination: Payloads): void;
    private keep;
}
