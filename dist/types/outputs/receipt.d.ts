import type { TargetKind } from '../lib/run-context/event.js';
import { type JsonObject } from '../lib/util/json.js';
export declare const STATUSES: readonly ['applied', 'already-applied', 'staged', 'skipped', 'rejected', 'failed'];
export type Status = (typeof STATUSES)[number];
/** How an item would look on GitHub. */
export interface Preview {
    /** What would be done, and where: `Create an issue in acme/shop`. */
    readonly action: string;
    readonly title?: string;
    /** Markdown, as it would be posted. */
    readonly body?: string;
    /** Short facts, as plain text: `{ Labels: 'bug, docs' }`. Empty ones are not shown. */
    readonly facts?: Readonly<Record<string, string | undefined>>;
    /** A unified diff. */
    readonly diff?: string;
    /** The writes that a live run would send. */
    readonly requests?: readonly string[];
}
/** What was written, or found already written. */
export interface Written {
    /** `owner/name`. */
    readonly repo?: string;
    /** The issue, pull request or discussion that was created or changed. */
    readonly number?: number;
    /** Set when the item created an issue, pull request or discussion, which can then be a target, or a project. */
    readonly kind?: TargetKind | 'project';
    /** This run did not create it: the item became a comment on this issue, or repeats it. */
    readonly existing?: boolean;
    /** The id of a comment, a review or the like, or a project's number. */
    readonly id?: number | string;
    readonly url?: string;
    /** What was written in place of what the item asked for. `reason` says why. */
    readonly fallback?: TargetKind;
    /** Facts that only this type has, such as a commit's SHA. */
    readonly data?: JsonObject;
    readonly reason?: string;
}
/** The result of one line of a recording. */
export interface Receipt extends Written {
    readonly line: number;
    /** Absent where the line could not be read. */
    readonly type?: string;
    readonly status: Status;
    readonly temporary_id?: string;
    readonly warnings?: readonly string[];
    readonly preview?: Preview;
    /** The whole request, where it was not written to GitHub, so that nothing is lost. */
    readonly item?: JsonObject;
}
/** The receipts in a job's `receipts` output, as parsed JSON. */
export declare function receiptsIn(output: unknown): Receipt[];
/** Whether the item is on GitHub, from this attempt or an earlier one. */
export declare function hasLanded({ status }: Receipt): boolean;
/** The `reason` of an item that `types` excludes. Later jobs recognize such receipts by it, so it must not change. */
export declare const LEFT_TO_ANOTHER_JOB = "Left to another job by \"types\".";
export declare function isLeftToAnotherJob({ status, reason }: Receipt): boolean;
