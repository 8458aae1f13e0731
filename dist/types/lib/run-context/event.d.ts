export declare const TARGET_KINDS: readonly ['issue', 'pull-request', 'discussion'];
export type TargetKind = (typeof TARGET_KINDS)[number];
/** What the types need to know of the event that started the run. */
export interface TriggerEvent {
    readonly name: string;
    /** The issue, pull request or discussion that the event is about. */
    readonly target?: {
        readonly kind: TargetKind;
        readonly number: number;
    };
    /** The pull request's head when the event fired: the commit that the agent read. */
    readonly headSha?: string;
    readonly headBranch?: string;
    readonly baseBranch?: string;
    readonly releaseTag?: string;
    /** The pull request comes from a fork, so `GITHUB_TOKEN` is read-only. */
    readonly fromFork?: boolean;
    /** The authors and assignees who are not bots, in lower case. */
    readonly people: readonly string[];
}
export declare function describeEvent(name: string, payload: unknown): TriggerEvent;
/** The kinds of target that an event of this name can have. A called workflow gets its caller's event. */
export declare function eventTargetKinds(name: string): readonly TargetKind[];
/** The kind as it is written in a message, such as `pull request`. */
export declare function kindName(kind: TargetKind): string;
