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
/** Parses text into entries, record by record. It buffers only the text that it has not parsed yet. */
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
    private values;
    private inArray;
    private isFirstText;
    /**
     * How many more characters failed scans may read. At zero, scans are limited to one line. Progress adds to it, which
     * keeps the total time linear.
     */
    private lookAheadBudget;
    constructor(line: number);
    get isFull(): boolean;
    /** Adds complete lines. A record that later lines could still change stays in the buffer. */
    add(lines: string): void;
    /** Records an error for a line that was not read. No record can span that line. */
    refuse(line: number, error: string, excerpt: string): void;
    finish(): void;
    private read;
    /** Skips what surrounds and separates items: commas, array brackets, code fences and comments. */
    private skipWrapping;
    private skip;
    private takeRecord;
    private takeBadRecord;
    private isAtEnd;
    private takeResult;
    private pushItem;
    private push;
    private moveTo;
}
