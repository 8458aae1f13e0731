import { isGitHubError, orUndefined } from '../../lib/github/errors.js';
import type { PullRequest } from '../../lib/github/models.js';
import type { ApplyContext } from '../context.js';

export const SIDES = ['LEFT', 'RIGHT'] as const;

/** Where an inline comment goes, in the names of GitHub's API. */
export interface Anchor {
  readonly path: string;
  readonly line: number;
  readonly side: (typeof SIDES)[number];
  /** The first line of a range. Less than `line`. */
  readonly start_line?: number;
}

interface ChangedFile {
  readonly filename: string;
  /** Absent for a binary or a huge file. */
  readonly patch?: string;
}

/** The patch of each changed file, by path. */
type Diff = ReadonlyMap<string, string | undefined>;

const MAX_COMPARED_FILES = 300;
const HUNK_HEADER = /(?:^|\n)@@ -(\d+)(?:,(\d+))? \+(\d+)(?:,(\d+))? @@/g;

export function toAnchor(item: Omit<Anchor, 'side'> & Partial<Anchor>, defaultSide: Anchor['side']): Anchor {
  const { path, line, side = defaultSide, start_line: start = line } = item;
  // GitHub refuses a range of one line.
  return { path: path.replace(/^(\.?\/)+/, ''), line, side, ...(start < line && { start_line: start }) };
}

/** `line 3`, or `old lines 3-5`. */
export function describeLines({ line, start_line: start, side }: Anchor): string {
  return `${side === 'LEFT' ? 'old ' : ''}${start ? `lines ${start}-${line}` : `line ${line}`}`;
}

/** Why GitHub would refuse an anchor, if it would. */
export function anchorProblem({ path, line, start_line: start = line, side }: Anchor, diff: Diff): string | undefined {
  if (!diff.has(path)) return 'the pull request does not change that file';
  const patch = diff.get(path);
  if (!patch) return 'GitHub shows no diff for that file';
  for (const header of patch.matchAll(HUNK_HEADER)) {
    const [first, length = 1] = header.slice(side === 'LEFT' ? 1 : 3);
    if (start >= Number(first) && line < Number(first) + Number(length)) return undefined;
  }
  return start < line ? 'the range is not within one hunk of the diff' : 'the line is not in the diff';
}

async function fetchCurrentFiles({ github, target }: ApplyContext, paths: readonly string[]): Promise<ChangedFile[]> {
  const route = 'GET /repos/{owner}/{repo}/pulls/{pull_number}/files';
  const params = { ...target.repo, pull_number: target.number };
  const wanted = new Set(paths);
  const files: ChangedFile[] = [];
  for await (const file of github.list<ChangedFile>(route, params, { maxPages: 30 })) {
    if (wanted.delete(file.filename)) files.push(file);
    if (wanted.size === 0) break;
  }
  return files;
}

async function fetchFilesAt(
  { github, repo }: ApplyContext,
  pull: PullRequest,
  commit: string,
): Promise<ChangedFile[] | undefined> {
  const route = 'GET /repos/{owner}/{repo}/compare/{basehead}';
  const params = { ...repo, basehead: `${pull.base.sha}...${commit}`, per_page: 1 };
  return (await github.read<{ files?: ChangedFile[] }>(route, params)).files;
}

/**
 * The diff of these files at a commit. If GitHub truncates or refuses it, the current diff fills the gaps; if that
 * fails too, the result is `undefined`. Neither is an error, because GitHub validates the anchors when the review is
 * posted.
 */
export async function fetchDiff(
  context: ApplyContext,
  pull: PullRequest,
  commit: string,
  paths: readonly string[],
): Promise<Diff | undefined> {
  const atCommit =
    commit === pull.head.sha ? undefined : await orUndefined(fetchFilesAt(context, pull, commit), isGitHubError);
  const isComplete = atCommit !== undefined && atCommit.length < MAX_COMPARED_FILES;
  const current = isComplete ? [] : await orUndefined(fetchCurrentFiles(context, paths), isGitHubError);
  return current && new Map([...current, ...(atCommit ?? [])].map(({ filename, patch }) => [filename, patch]));
}
