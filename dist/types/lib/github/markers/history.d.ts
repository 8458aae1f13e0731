import type { Run } from '../../run-context/run.js';
import type { GitHubReader } from '../port.js';
import { type Marker } from './marker.js';
import type { Post, PostSource } from './post-sources.js';
/** A post of ours, with the marker that it was created under. */
export type MarkedPost<Raw = unknown> = Post<Raw> & {
    readonly marker: Marker;
};
interface HistoryOptions {
    readonly installationToken?: boolean;
    /** The keys of the items being applied, which never count as an earlier run's. */
    readonly ownKeys?: ReadonlySet<string>;
}
/** Finds our earlier posts. A marker counts only in the trailer of a post that our own identity wrote. */
export declare class History {
    private readonly github;
    private readonly run;
    private readonly options;
    private readonly listed;
    private readonly written;
    private readonly edited;
    private identity?;
    constructor(github: GitHubReader, run: Run, options?: HistoryOptions);
    /** The post that was written under this key. A preview that cannot look it up assumes that there is none. */
    find<Raw>(source: PostSource<Raw>, key: string): Promise<MarkedPost<Raw> | undefined>;
    /** Our posts in a source whose marker matches a predicate, newest first. */
    ours<Raw>(source: PostSource<Raw>, wanted: (marker: Marker) => boolean): Promise<MarkedPost<Raw>[]>;
    /**
     * What this workflow's items created in earlier runs, or those of any workflow with the same `series`.
     * @param workflows the ids of further workflows whose posts count.
     */
    earlier<Raw>(source: PostSource<Raw>, series?: string, workflows?: readonly string[]): Promise<MarkedPost<Raw>[]>;
    /** Whether an item of this workflow created it, or one of any workflow with the same `series`. */
    isRelated(marker: Marker, series?: string): boolean;
    /** The login that the token writes under. */
    login(): Promise<string>;
    /** Notes a post that this job has just written, since GitHub's lists can lag some seconds behind a write. */
    remember(source: PostSource, post: Post): void;
    /** Notes the new body of a post that this job has just edited. */
    rememberEdit(post: Post): void;
    /** Whether a key is that of an item being applied. */
    isOwnKey(key: string): boolean;
    /** Whether this run wrote a post, in this attempt or an earlier one. */
    isOfThisRun({ key, run }: Marker): boolean;
    /** Whether a login is ours. A replayed run wrote as an app, and only an app that the repository installed can. */
    isOurs(login: string): Promise<boolean>;
    /** Clears the cached lists, after a write whose outcome is unknown. */
    forget(): void;
    private filterOurs;
    private listMarked;
    private list;
}
/** The login under which a token writes, as REST spells it: `github-actions[bot]`. */
export declare function fetchLogin(github: GitHubReader, installationToken: boolean): Promise<string>;
export {};
