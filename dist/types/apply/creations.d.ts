import { type Repo } from '../base/repo.js';
import { type TargetKind } from '../context/event.js';
import { type Receipt } from '../outputs/receipt.js';
/** What a temporary id stands for. */
export interface Creation {
    /** `owner/name`. */
    readonly repo: string;
    /** For a comment, the number of what it is on. */
    readonly number: number;
    readonly kind?: TargetKind | 'comment';
    readonly url?: string;
}
export type TemporaryIds = Readonly<Record<string, Creation>>;
export declare function creationOf(receipt: Receipt): Creation | undefined;
/** How a text in `from` refers to a creation. */
export declare function citation({ repo, number, kind, url }: Creation, from: Repo): string;
/** Reads the maps that earlier jobs handed on: JSON objects, one a line where there are several. */
export declare function parseTemporaryIds(text: string, home: Repo | undefined): TemporaryIds;
