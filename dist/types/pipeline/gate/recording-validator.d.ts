import type { DroppedLine } from '../../lib/recording/manifest.js';
import type { Recording } from '../../lib/recording/open.js';
import type { Entry } from '../../lib/recording/parse/index.js';
import { type Rule } from '../../policy/policy.js';
import { Budget } from './budget.js';
import { type Accepted, type Gate } from './gate.js';
/** The `type` of the line that cancels an earlier item: `{"type":"withdraw","item":3}`. */
export declare const WITHDRAW = "withdraw";
export declare const WITHDRAW_FIELDS: {
    item: import("../../lib/fields/field.js").Field<number, false>;
};
export type Admitted = Accepted & {
    readonly line: number;
};
/** The gate and the budget over a whole recording: each line ends up admitted or dismissed. */
export declare class RecordingValidator {
    private readonly gate;
    private readonly secrets;
    readonly budget: Budget;
    readonly dismissed: DroppedLine[];
    private readonly bySlot;
    private keptTotal;
    constructor(gate: Gate, secrets?: readonly string[]);
    /** In recorded order. An item that restores an undone state gets a new digest, so that its marker is distinct. */
    get admitted(): Admitted[];
    add(entry: Entry): Promise<void>;
    /** Adds an item that has passed the gate. Throws a `Refusal` if it exceeds the budget. */
    admit(line: number, item: Accepted, digest?: string): void;
    /** Rejects the items whose temporary ids could never be resolved. Call it after the last line. */
    rejectUnresolvable(): void;
    private withdraw;
    /** Keeps a line that an earlier ingest dropped. That one may not have known the secrets. */
    carryOver(dropped: DroppedLine): void;
    /** A rejected item is shown in reports, so its secrets are redacted too. */
    private reject;
    private redactedCopy;
}
/** Validates every line of a recording, and carries over the lines that an earlier ingest dropped. */
export declare function validateRecording(recording: Recording, gate: Gate, secrets?: readonly string[]): Promise<RecordingValidator>;
/** A sentence for each rule whose `min` is not met. */
export declare function unmetMinimums(rules: readonly Rule[], have: (rule: Rule) => number, where?: string): string[];
