import type { StateChanges } from '../../outputs/definition.js';
import type { Rule } from '../../policy/policy.js';
import { type Accepted } from './gate.js';
/** What the budget needs to remember of an item. */
export interface Slot {
    /** An array on one line gives several items the same number. */
    readonly line: number;
    readonly rule: Rule;
    readonly identity: string;
    readonly target: string;
    readonly changes: StateChanges;
    readonly temporaryId?: string;
    readonly counters: readonly string[];
    /** Set for an item that creates something with a title. */
    readonly title?: string;
}
/** The limits over a whole recording. Items are admitted in order, so the first ones win. */
export declare class Budget {
    private readonly byLine;
    private readonly byIdentity;
    /** Only the items that set a state. */
    private readonly byTarget;
    private readonly byTemporaryId;
    /** Only the items that have a title, by type and repository. */
    private readonly titled;
    private readonly used;
    /** The slot of an earlier identical item, unless a later item has undone its change. A duplicate uses no slot. */
    repeatOf(item: Accepted): Slot | undefined;
    /** The slot of an earlier item of this type whose title differs in at most this many characters. */
    namesakeOf(item: Accepted, edits?: number): Slot | undefined;
    /** The slot of the earlier item that `deduplicate-by-title` keeps in place of this one. */
    keptInPlaceOf(item: Accepted): Slot | undefined;
    /** Throws a `Refusal` if the item does not fit. */
    check(item: Accepted): void;
    admit(line: number, item: Accepted): Slot;
    /** The slot of the item on a line. Throws a `Refusal` if that line has no item to withdraw. */
    slotAt(line: number | undefined): Slot;
    withdraw(slot: Slot): void;
    usedBy({ type }: Rule): number;
    declares(temporaryId: string): boolean;
    private adjustCounters;
}
