import { type Repo } from '../util/repo.js';
import type { TriggerEvent } from './event.js';
/** The workflow run that a recording belongs to. Outside Actions most of it is unknown. */
export interface Run {
    readonly repo?: Repo;
    /** `https://github.com`, or an Enterprise server. */
    readonly serverUrl: string;
    readonly id?: string;
    /** Above 1 on a re-run or a replay, when an earlier attempt may have written already. */
    readonly attempt: number;
    /** The workflow's name, as people see it. */
    readonly workflow?: string;
    /** The workflow's file name without its extensions, else a slug of its name. Markers carry it. */
    readonly workflowId?: string;
    /** The id of the reusable workflow that this job belongs to. GitHub's variables name only its caller. */
    readonly calledId?: string;
    readonly trackerId?: string;
    readonly sha?: string;
    /** In full: `refs/heads/main`. */
    readonly ref?: string;
    readonly event?: TriggerEvent;
    /** The triggering pull request's head when the run started, for an event that names none, such as a comment. */
    readonly headAtStart?: string;
    /** Set when a past run is replayed with a different token: the time at which that run was created. */
    readonly replayedFrom?: string;
}
/** `triage` for `.github/workflows/triage.lock.yml`, with or without a repository before it and a ref after it. */
export declare function workflowIdOf(path: string): string | undefined;
export declare function runUrl(run: Run): string | undefined;
