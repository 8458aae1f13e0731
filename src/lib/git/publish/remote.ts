import { fetchDefaultBranch } from '../../github/branch-rules.js';
import { isForbidden, isNotFound, orUndefined } from '../../github/errors.js';
import { isKnownError } from '../../github/known-errors.js';
import type { GitHub } from '../../github/port.js';
import { Failure, Refusal } from '../../util/errors.js';
import type { Repo } from '../../util/repo.js';
import type { Version } from '../format.js';

export interface RemoteCommit {
  readonly sha: string;
  readonly parents: readonly { readonly sha: string }[];
  readonly commit: { readonly tree: { readonly sha: string } };
}

interface Comparison {
  readonly merge_base_commit: { readonly sha: string };
  readonly commits: readonly RemoteCommit[];
}

interface TreeListing {
  readonly truncated: boolean;
  readonly tree: readonly {
    readonly path: string;
    readonly mode: string;
    readonly type: string;
    readonly sha: string;
  }[];
}

/** Every file and submodule of a tree, by path. */
export type Snapshot = Map<string, Version>;

export interface RemoteAccess {
  readonly github: GitHub;
  readonly repo: Repo;
  /** Writes are recorded instead of sent, and return no ids. */
  readonly staged: boolean;
}

/** The token may not change a workflow file. */
export class WorkflowsForbidden extends Failure {}

export const WORKFLOWS_ADVICE =
  'That takes the "workflows" permission besides "contents: write", which GITHUB_TOKEN cannot have. Use a personal ' +
  'token that has it, or "github-app" with "allow-workflows: true".';

/**
 * A ref is written only after GitHub has accepted its commits, so the token has "contents: write". GitHub still refuses
 * a ref whose workflow files differ from the default branch's: https://github.com/cli/cli/issues/9514
 */
function explainRefusedRef(error: unknown, branch: string): unknown {
  if (!isForbidden(error) && !isNotFound(error)) return error;
  return new WorkflowsForbidden(
    `GitHub accepted the commits, and refused the branch ${branch} (${error.answer}). The usual cause is that a workflow file has changed since the commit that the agent started from. ${WORKFLOWS_ADVICE} Or run the agent again.`,
  );
}

/**
 * Reads and writes a repository through GitHub's Git database API.
 * https://docs.github.com/en/rest/git
 */
export class Remote implements RemoteAccess {
  readonly github: GitHub;
  readonly repo: Repo;
  readonly staged: boolean;

  constructor({ github, repo, staged }: RemoteAccess) {
    this.github = github;
    this.repo = repo;
    this.staged = staged;
  }

  async fetchHead(branch: string): Promise<string | undefined> {
    const request = this.github.read<{ object: { sha: string } }>('GET /repos/{owner}/{repo}/git/ref/{ref}', {
      ...this.repo,
      ref: `heads/${branch}`,
    });
    return (await orUndefined(request, isNotFound))?.object.sha;
  }

  fetchDefaultBranch(): Promise<string> {
    return fetchDefaultBranch(this.github, this.repo);
  }

  async refuseDefaultBranch(branch: string, advice: string): Promise<void> {
    if (branch !== (await this.fetchDefaultBranch())) return;
    throw new Refusal(`${branch} is the default branch, which is never pushed to. ${advice}`);
  }

  async fetchBlob(blob: string): Promise<Buffer> {
    const route = 'GET /repos/{owner}/{repo}/git/blobs/{file_sha}';
    const { content } = await this.github.read<{ content: string }>(route, { ...this.repo, file_sha: blob });
    return Buffer.from(content, 'base64');
  }

  async fetchTreeId(commit: string): Promise<string> {
    const route = 'GET /repos/{owner}/{repo}/git/commits/{commit_sha}';
    return (await this.github.read<{ tree: { sha: string } }>(route, { ...this.repo, commit_sha: commit })).tree.sha;
  }

  /** `undefined` where GitHub lacks one of the commits, or they share no history. */
  async fetchMergeBase(a: string, b: string): Promise<string | undefined> {
    return a === b ? a : (await this.compare(a, b, { per_page: 1 }))?.merge_base_commit.sha;
  }

  /** The commits that `head` has gained since `ancestor`, oldest first; `undefined` if that is no ancestor of it. */
  async fetchCommitsSince(ancestor: string, head: string): Promise<readonly RemoteCommit[] | undefined> {
    if (ancestor === head) return [];
    const comparison = await this.compare(ancestor, head, {});
    return comparison?.merge_base_commit.sha === ancestor ? comparison.commits : undefined;
  }

  async fetchSnapshot(tree: string, prefix = '', files: Snapshot = new Map()): Promise<Snapshot> {
    const list = (extraParams: object): Promise<TreeListing> =>
      this.github.read('GET /repos/{owner}/{repo}/git/trees/{tree_sha}', {
        ...this.repo,
        tree_sha: tree,
        ...extraParams,
      });
    const recursiveListing = await list({ recursive: '1' });
    // GitHub truncates the listing of a very large tree, which is then read one folder at a time.
    // https://docs.github.com/en/rest/git/trees#get-a-tree
    for (const { path, mode, type, sha } of (recursiveListing.truncated ? await list({}) : recursiveListing).tree) {
      if (type !== 'tree') files.set(prefix + path, { mode, blob: sha });
      else if (recursiveListing.truncated) await this.fetchSnapshot(sha, `${prefix}${path}/`, files);
    }
    return files;
  }

  async createBranch(branch: string, sha: string): Promise<void> {
    await this.github
      .write('POST /repos/{owner}/{repo}/git/refs', { ...this.repo, ref: `refs/heads/${branch}`, sha })
      .catch((error: unknown) => Promise.reject(explainRefusedRef(error, branch)));
  }

  /**
   * Refs are moved only here, and never by force. Returns false if the branch has a commit that `sha` lacks.
   * https://docs.github.com/en/rest/git/refs#update-a-reference
   */
  async fastForward(branch: string, sha: string): Promise<boolean> {
    const params = { ...this.repo, ref: `heads/${branch}`, sha, force: false };
    try {
      await this.github.write('PATCH /repos/{owner}/{repo}/git/refs/{ref}', params);
      return true;
    } catch (error) {
      if (isKnownError(error, 'notFastForward')) return false;
      throw explainRefusedRef(error, branch);
    }
  }

  async deleteBranch(branch: string): Promise<void> {
    await this.github.write('DELETE /repos/{owner}/{repo}/git/refs/{ref}', { ...this.repo, ref: `heads/${branch}` });
  }

  private compare(base: string, head: string, extraParams: object): Promise<Comparison | undefined> {
    const params = { ...this.repo, basehead: `${base}...${head}`, ...extraParams };
    return orUndefined(
      this.github.read<Comparison>('GET /repos/{owner}/{repo}/compare/{basehead}', params),
      isNotFound,
    );
  }
}
