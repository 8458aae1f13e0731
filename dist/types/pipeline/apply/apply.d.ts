import type { Recording } from '../../lib/recording/open.js';
import type { Workspace } from '../../outputs/context.js';
import type { Receipt } from '../../outputs/receipt.js';
import { type Policy } from '../../policy/policy.js';
import { type ConnectSettings } from './connect.js';
import type { TemporaryIds } from './created-refs.js';
import { type ScreeningSettings } from './screening.js';
export interface ApplySettings extends ConnectSettings, ScreeningSettings {
    /** Preview every item, and write nothing. */
    readonly staged?: boolean;
    /** Apply only these types, and leave the others to another job. */
    readonly types?: readonly string[];
    /** Any rejected line is a failure. */
    readonly strict?: boolean;
    readonly temporaryIds?: TemporaryIds;
    /** The receipts of the jobs that applied other types of this recording. */
    readonly earlierReceipts?: readonly Receipt[];
    /** For a preview of samples, whose code changes are captured during the apply. */
    readonly workspace?: Workspace;
}
export interface ApplyResult {
    /** One for each line of the recording, in order. */
    readonly receipts: Receipt[];
    /** Why the job fails, besides its failed items: an unmet `min`, an agent that gave up, or nothing delivered. */
    readonly errors: string[];
    /** About the recording or the run as a whole. */
    readonly warnings: string[];
    /** What this job and earlier ones created, by temporary id. */
    readonly temporaryIds: TemporaryIds;
    /** Every type of this job was only previewed. */
    readonly staged: boolean;
    /** Under a policy with screening, the lines that may be written, as `replay --approve` takes them. */
    readonly approved?: string;
    /** False if an item failed, or there is an error. */
    readonly ok: boolean;
}
/** Runs a recording through the gate, then writes or previews what it allows. */
export declare function apply(recording: Recording, policy: Policy, settings: ApplySettings): Promise<ApplyResult>;
