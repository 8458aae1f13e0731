/** The parts of GitHub's REST replies that more than one module reads. */
/** The most characters that GitHub accepts in the body of an issue, pull request, discussion, comment or review. */
export declare const GITHUB_BODY_LIMIT = 65536;
export interface User {
    readonly login: string;
    readonly type?: string;
}
export interface Comment {
    readonly id: number;
    readonly node_id: string;
    readonly html_url: string;
    readonly body?: string | null;
    readonly user: User | null;
    readonly created_at?: string;
}
export interface Issue extends Comment {
    readonly number: number;
    readonly title: string;
    readonly state: string;
    readonly state_reason?: string | null;
    readonly closed_at?: string | null;
    readonly locked?: boolean;
    readonly labels?: readonly (string | {
        readonly name?: string;
    })[];
    readonly assignees?: readonly User[] | null;
    readonly milestone?: {
        readonly number: number;
    } | null;
    readonly comments?: number;
    /** Present when the issue is a pull request. */
    readonly pull_request?: unknown;
}
interface PullRequestBranch {
    readonly ref: string;
    readonly sha: string;
    readonly repo: {
        readonly id: number;
        readonly full_name: string;
        readonly default_branch: string;
    };
}
export interface PullRequest extends Issue {
    /** Its `repo` is `null` if the fork has been deleted. */
    readonly head: Omit<PullRequestBranch, 'repo'> & {
        readonly repo: PullRequestBranch['repo'] | null;
    };
    readonly base: PullRequestBranch;
    readonly draft?: boolean;
    /** Absent from lists. */
    readonly merged?: boolean;
    /** Absent from lists, and `null` while GitHub is computing it. */
    readonly mergeable?: boolean | null;
    readonly auto_merge?: unknown;
    readonly requested_reviewers?: readonly User[] | null;
    readonly requested_teams?: readonly {
        readonly slug: string;
    }[] | null;
}
export declare function labelNames(issue: Pick<Issue, 'labels'>): string[];
export declare function assigneeLogins(issue: Pick<Issue, 'assignees'>): string[];
export {};
