/** What GitHub works out about a pull request from git, its reviews and its checks. */
import { type ChangedFile, changedFiles, mergeBase, mergesCleanly } from './history.js';
import type { Protection, Pull } from './model.js';
import type { FakeRepo } from './repo.js';

/** The base's tip and the head, unless the pull request was seeded without branches. */
export function pullEnds(repo: FakeRepo, pull: Pull): { base: string; head: string } | undefined {
  const [base, head] = [repo.git.tip(pull.base), repo.resolve(repo.headSha(pull))];
  return base && head ? { base, head } : undefined;
}

export function pullFiles(repo: FakeRepo, pull: Pull, commit?: string): ChangedFile[] {
  const ends = pullEnds(repo, pull);
  const start = ends && mergeBase(repo.git, ends.base, commit ?? ends.head);
  return start ? changedFiles(repo.git, start, commit ?? ends.head) : [];
}

export function isMergeable(repo: FakeRepo, pull: Pull): boolean | null {
  if (pull.mergeable !== undefined) return pull.mergeable;
  const ends = pullEnds(repo, pull);
  return !ends || mergesCleanly(repo.git, ends.base, ends.head);
}

export function protectionOf(repo: FakeRepo, branch: string): Protection | undefined {
  const [classic, rules] = [repo.settings.protectedBranches[branch], repo.settings.rules[branch]];
  return (classic ?? rules) && { ...classic, ...rules };
}

export function onCommit<T extends { ref: string }>(repo: FakeRepo, all: T[], sha: string): T[] {
  const pulls = repo.pulls.filter((pull) => pull.headSha === sha);
  return all.filter(({ ref }) => (repo.git.tip(ref) ?? ref) === sha || pulls.some(({ head }) => head === ref));
}

export function reviewDecision(repo: FakeRepo, pull: Pull): string | null {
  const verdicts = pull.reviews.filter(({ state }) => state !== 'COMMENTED' && state !== 'PENDING');
  const latest = [...new Map(verdicts.map(({ author, state }) => [author, state])).values()];
  if (latest.includes('CHANGES_REQUESTED')) return 'CHANGES_REQUESTED';
  const approvals = latest.filter((state) => state === 'APPROVED').length;
  if (approvals < (protectionOf(repo, pull.base)?.requiredApprovals ?? 0)) return 'REVIEW_REQUIRED';
  return approvals > 0 ? 'APPROVED' : null;
}

/** REST's `mergeable_state`. */
export function mergeState(repo: FakeRepo, pull: Pull): string {
  const mergeable = isMergeable(repo, pull);
  if (!mergeable) return mergeable === null ? 'unknown' : 'dirty';
  if (pull.draft) return 'draft';
  const sha = repo.headSha(pull);
  const passed = new Map([
    ...onCommit(repo, repo.checks, sha).map(
      ({ name, conclusion }) => [name, /^(success|neutral|skipped)$/.test(`${conclusion}`)] as const,
    ),
    ...onCommit(repo, repo.statuses, sha).map(({ context, state }) => [context, state === 'success'] as const),
  ]);
  const { requiredChecks = [], requiredApprovals = 0 } = protectionOf(repo, pull.base) ?? {};
  if (requiredChecks.some((name) => !passed.get(name))) return 'blocked';
  if (requiredApprovals > 0 && reviewDecision(repo, pull) !== 'APPROVED') return 'blocked';
  return [...passed.values()].every(Boolean) ? 'clean' : 'unstable';
}
