import type { Repo } from '../util/repo.js';
import { isNotFound, orUndefined } from './errors.js';
import type { GitHubReader } from './port.js';

export interface Branch {
  readonly name: string;
  readonly commit: { readonly sha: string };
  /** True under any ruleset too, even one that only asks for signed commits. */
  readonly protected: boolean;
  readonly protection?: { readonly enabled?: boolean };
}

/** The ruleset rules that forbid a direct push to a branch. */
const PUSH_BLOCKING_RULES = ['update', 'pull_request', 'required_status_checks', 'required_deployments', 'merge_queue'];

export async function fetchDefaultBranch(github: GitHubReader, repo: Repo): Promise<string> {
  return (await github.read<{ default_branch: string }>('GET /repos/{owner}/{repo}', repo)).default_branch;
}

export function fetchBranch(github: GitHubReader, repo: Repo, branch: string): Promise<Branch | undefined> {
  return orUndefined(github.read('GET /repos/{owner}/{repo}/branches/{branch}', { ...repo, branch }), isNotFound);
}

/**
 * Whether a branch has classic protection, or a rule that guards it against updates.
 * https://docs.github.com/en/rest/repos/rules#get-rules-for-a-branch
 * @param extraRules more types of rule that count, such as `deletion`.
 */
export async function checkProtection(
  github: GitHubReader,
  repo: Repo,
  branch: Branch | undefined,
  extraRules: readonly string[] = [],
): Promise<boolean> {
  if (!branch?.protected) return false;
  if (branch.protection?.enabled !== false) return true;
  const route = 'GET /repos/{owner}/{repo}/rules/branches/{branch}';
  for await (const { type } of github.list<{ type: string }>(route, { ...repo, branch: branch.name })) {
    if (PUSH_BLOCKING_RULES.includes(type) || extraRules.includes(type)) return true;
  }
  return false;
}
