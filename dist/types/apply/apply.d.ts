import type { Connection } from '../context/environment.js';
import type { Run } from '../context/run.js';
import type { Workspace } from '../outputs/context.js';
import type { Receipt } from '../outputs/receipt.js';
import { type Policy } from '../policy/policy.js';
import type { Recording } from '../recording/open.js';
import type { TemporaryIds } from './creations.js';
export interface ApplySettings {
    readonly run: Run;
    readonly connection: Connection;
    /** Preview every item, and write nothing. */
    readonly staged?: boolean;
    /** Apply only these types, and leave the others to another job. */
    readonly types?: readonly string[];
    /** Any rejected line is a failure. */
    readonly strict?: boolean;
    readonly temporaryIds?: TemporaryIds;
    /** Of the jobs that applied other types of this recording. */
    readonly earlierReceipts?: readonly Receipt[];
    /** For a preview of samples, whose code changes are made on the spot. */
    readonly workspace?: Workspace;
    /** Stops the run; the items that are left get a receipt that says so. */
    readonly signal?: AbortSignal;
    /** Told of waits and progress. */
    readonly log?: (message: string) => void;
    readonly fetch?: typeof fetch;
    readonly sleep?: (ms: number) => Promise<void>;
}
export interface ApplyResult {
    /** One for each line of the recording, in order. */
    readonly receipts: Receipt[];
    /** Each `min` that is unmet. */
    readonly errors: string[];
    /** About the recording or the run as a whole. */
    readonly warnings: string[];
    /** What this job and earlier ones created, by temporary id. */
    readonly temporaryIds: TemporaryIds;
    /** False if an item failed, a `min` is unmet, or lines were rejected and none was valid. */
    readonly ok: boolean;
}
/** Runs a recording through the gate, then writes or previews what it allows. */
export declare function apply(recording: Recording, policy: Policy, settings: ApplySettings): Promise<ApplyResult>;
