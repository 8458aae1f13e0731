/** A repository, in the shape that REST routes take: spread it into a request's parameters. */
export type Repo = { readonly owner: string; readonly repo: string };

const FULL_NAME = /^([A-Za-z0-9][\w-]*)\/(?!\.{1,2}$)([\w.-]+)$/;

export function parseRepo(fullName: string): Repo | undefined {
  const [, owner, repo] = FULL_NAME.exec(fullName) ?? [];
  return owner && repo ? { owner, repo } : undefined;
}

export function isRepoName(fullName: string): boolean {
  return parseRepo(fullName) !== undefined;
}

export function fullName({ owner, repo }: Repo): string {
  return `${owner}/${repo}`;
}

export function sameRepo(a: Repo | undefined, b: Repo | undefined): boolean {
  return a !== undefined && b !== undefined && fullName(a).toLowerCase() === fullName(b).toLowerCase();
}
