/** A name that git takes for a branch, and that is plain in a URL and a shell. It may come out empty. */
export function toBranchName(wanted: string): string {
  return wanted
    .replace(/[^\w./-]+/g, '-')
    .replace(/\.{2,}/g, '.')
    .slice(0, 128)
    .split('/')
    .map((part) => part.replace(/^[.-]+|(\.lock|[.-])+$/g, ''))
    .filter(Boolean)
    .join('/')
    .replace(/^(refs\/|heads\/|tags\/|remotes\/)+/, '');
}

/** The item's key makes the name the same in every attempt, and different in every run. */
export function suffixedBranch(wanted: string, key: string): string {
  return `${toBranchName(wanted) || 'change'}-${key.slice(0, 16)}`;
}
