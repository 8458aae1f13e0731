import { type TargetKind } from '../../lib/run-context/event.js';
import { type Repo } from '../../lib/util/repo.js';
import { type Receipt } from '../../outputs/receipt.js';
/** What a temporary id stands for. */
export interface CreatedRef {
    /** `owner/name`. */
    readonly repo: string;
    /** For a comment, the number of what it is on. */
    readonly number: number;
    readonly kind?: TargetKind | 'comment' | 'project';
    readonly url?: string;
    /** This run did not create it: the item became a comment on this issue, or repeats it. */
    readonly existing?: boolean;
}
export type TemporaryIds = Readonly<Record<string, CreatedRef>>;
export declare function createdRef(receipt: Receipt): CreatedRef | undefined;
/** How a text in the repository `from` refers to something that was created. */
export declare function formatReference({ repo, number, kind, url }: CreatedRef, from: Repo): string;
/** Parses the `temporary-ids` outputs of earlier jobs: one JSON object, or several with one on each line. */
export declare function parseTemporaryIds(text: string, defaultRepo: Repo | undefined): TemporaryIds;
