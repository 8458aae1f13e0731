/** A repository, in the shape that REST routes take: spread it into a request's parameters. */
export type Repo = {
    readonly owner: string;
    readonly repo: string;
};
export declare function parseRepo(fullName: string): Repo | undefined;
export declare function isRepoName(fullName: string): boolean;
export declare function fullName({ owner, repo }: Repo): string;
export declare function sameRepo(a: Repo | undefined, b: Repo | undefined): boolean;
