import type { Run } from '../context/run.js';
import type { GitHubReader } from '../github/port.js';
import { type Marker } from './marker.js';
import type { Place, Post } from './places.js';
/** A post of ours, with the marker that it was created under. */
export type MarkedPost<Raw = unknown> = Post<Raw> & {
    readonly marker: Marker;
};
interface HistoryOptions {
    readonly installationToken?: boolean;
    /** The keys of the items in hand, which never count as an earlier run's. */
    readonly ownKeys?: ReadonlySet<string>;
}
/** What we have written before. A marker counts only in the trailer of something that our own identity wrote. */
export declare class History {
    private readonly github;
    private readonly run;
    private readonly options;
    private readonly listed;
    private identity?;
    constructor(github: GitHubReader, run: Run, options?: HistoryOptions);
    /** The post that was written under this key. A preview that cannot look goes on as if there were none. */
    find<Raw>(place: Place<Raw>, key: string): Promise<MarkedPost<Raw> | undefined>;
    /** Our posts in a place whose marker passes a test, newest first. */
    ours<Raw>(place: Place<Raw>, wanted: (marker: Marker) => boolean): Promise<MarkedPost<Raw>[]>;
    /** What this workflow's items created in earlier runs, or those of any workflow with the same `series`. */
    earlier<Raw>(place: Place<Raw>, series?: string): Promise<MarkedPost<Raw>[]>;
    /** Whether an item of this workflow created it, or one of any workflow with the same `series`. */
    isRelated(marker: Marker, series?: string): boolean;
    /** The login that the token writes under. */
    login(): Promise<string>;
    /** Drops the look-ups, after a write whose outcome is unknown. */
    forget(): void;
    private own;
    private marked;
}
export {};
