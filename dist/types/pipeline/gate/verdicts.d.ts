import { type Rule } from '../../policy/policy.js';
import { type Accepted } from './gate.js';
export interface Verdicts {
    /** The content hashes of the items in which the model found no threat. */
    readonly passed: readonly string[];
    /** The model's reason for each of the others, by content hash. */
    readonly flagged: Readonly<Record<string, string>>;
    /** Why some items have no verdict. */
    readonly failure?: string;
}
/** An item names its files by their hashes, so this covers them too. */
export declare function contentHash(item: Accepted): string;
/** Whether the rule's items lead to a write, by us, by a custom job or by a called workflow. */
export declare function needsVerdict(rule: Rule): boolean;
/** The text is in hex, because the runner drops a job's output that looks as if it held a credential. */
export declare function encodeVerdicts({ passed, flagged, failure }: Verdicts): string;
/** An empty text is what a job gives that ended before it screened. */
export declare function decodeVerdicts(text: string): Verdicts | undefined;
