/**
 * An item as it was written, or why it cannot be read. `line` is where it starts; several may share one. Only a replay
 * sets `digest`, to the one that the item had in its run.
 */
export type Entry = {
    line: number;
    value: Record<string, unknown>;
    repairs: string[];
    digest?: string;
} | {
    line: number;
    error: string;
    excerpt: string;
};
/** Turns text into entries, record by record. It holds only the text that it has not yet made sense of. */
export declare class EntryReader {
    private line;
    readonly entries: Entry[];
    readonly warnings: Set<string>;
    result: {
        errors: string[];
        warnings: string[];
    } | undefined;
    private text;
    private index;
    private lineStart;
    private lineEnd;
    private retryAtLength;
    private inArray;
    private isFirstText;
    /** Characters that scans may still read in vain; past it they stay on one line. Progress adds to it: time is linear. */
    private lookAhead;
    constructor(line: number);
    get isFull(): boolean;
    /** Takes whole lines. A record that more lines could change is left for later. */
    add(lines: string): void;
    /** Takes the place of a line that was not read. No record reaches across it. */
    refuse(line: number, error: string, excerpt: string): void;
    finish(): void;
    private read;
    /** Passes over what stands around and between items. */
    private skipWrapping;
    private skip;
    private takeRecord;
    private takeBadRecord;
    private isAtEnd;
    private takeResult;
    private push;
    private moveTo;
}
