import { type Change, isEmpty, netFiles, sameVersion } from '../../../lib/git/format.js';
import { advanceBranch } from '../../../lib/git/publish/advance.js';
import { findByTree, publishBranch } from '../../../lib/git/publish/branch.js';
import { type Plan, planChange } from '../../../lib/git/publish/plan.js';
import { Remote } from '../../../lib/git/publish/remote.js';
import { checkProtection, fetchBranch } from '../../../lib/github/branch-rules.js';
import type { PullRequest } from '../../../lib/github/models.js';
import { Failure, Refusal } from '../../../lib/util/errors.js';
import { codeBlock } from '../../../lib/util/markdown.js';
import { fullName } from '../../../lib/util/repo.js';
import { excerpt, quote } from '../../../lib/util/text.js';
import type { ApplyContext, Outcome } from '../../context.js';
import { hasLanded } from '../../receipt.js';
import { asPullRequest } from '../../shared/pull-request.js';
import {
  heldForReview,
  noChanges,
  notCaptured,
  previewChange,
  readRecordedChange,
  suffixedBranch,
} from '../delivery.js';
import { openFallbackIssue, recoveryInstructions } from '../fallback-issue.js';
import {
  ensureReviewNotice,
  findEarlierPullRequest,
  openPullRequest,
  outcomeOf,
  pushFallbackLine,
  reviewNotice,
} from '../open-pull-request.js';
import { emptyCommitFacts, startChecks } from '../start-checks.js';
import type { PushItem, PushOptions } from './options.js';

export async function deliverPush(item: PushItem, options: PushOptions, context: ApplyContext): Promise<Outcome> {
  const suffix = options['commit-title-suffix'];
  const recorded = readRecordedChange(item, context);
  previewChange(recorded, context, { facts: { 'Commit title suffix': suffix, ...emptyCommitFacts(options, context) } });
  if (!recorded) return notCaptured(context, 'code change');
  if (isEmpty(recorded)) return noChanges(options, context);
  const change = withSuffix(recorded, suffix ?? '');
  const { inIssue, inDraft } = heldForReview(change, options, context);

  const pull = asPullRequest(await context.subject());
  refuseForkOrDefaultBranch(pull);
  // A sample shows only part of each file, so GitHub cannot confirm it.
  if (context.staged && !change.parent) return {};
  const remote = new Remote(context);
  const branch = await fetchBranch(context.github, context.repo, pull.head.ref);
  const lastPush = context.receiptsForTarget().findLast((receipt) => hasLanded(receipt) && receipt.data?.commit)?.data;
  const head = await fetchNewerHead(remote, branch?.commit.sha ?? pull.head.sha, lastPush?.commit);
  const { parent = head } = change;
  const pushed = (commit: string, status?: 'already-applied'): Outcome => {
    const url = commit ? `${context.run.serverUrl}/${fullName(context.repo)}/commit/${commit}` : undefined;
    return { status, number: pull.number, url, data: { commit, parent, branch: pull.head.ref } };
  };
  const message = change.commits.at(-1)?.message;
  const withChecks = async (commit: string): Promise<string> =>
    (await startChecks(context, options, { pull, branch: pull.head.ref, head: commit, message })) ?? commit;
  const found = async (commit: string): Promise<Outcome> =>
    pushed(commit === head && pull.state === 'open' ? await withChecks(commit) : commit, 'already-applied');
  if (!change.parent && (await containsChange(remote, head, change))) return found(head);

  const newCommits = await remote.fetchCommitsSince(parent, head);
  if (!newCommits) {
    throw new Failure(
      `The change starts from ${parent}, which is not in the history of ${quote(pull.head.ref)}. Either the agent ` +
        "worked on another branch than the pull request's, or that branch has been rewritten since.",
    );
  }
  const plan = await planChange(
    remote,
    parent,
    change,
    async () => (await remote.fetchHead(pull.base.ref)) ?? pull.base.sha,
  );
  const landed = findByTree(newCommits, plan.tree);
  if (landed) return found(landed.sha);
  const fallbackBranch = suffixedBranch(pull.head.ref, context);
  const explainFallback = async (): Promise<string> => inDraft ?? explainDivergence(remote, pull, parent);
  const earlier = head === parent && !inDraft ? undefined : await findEarlierPullRequest(context, fallbackBranch);
  if (earlier) {
    if (inDraft && earlier.state !== 'closed') await ensureReviewNotice(context, earlier, inDraft);
    if (!inDraft && earlier.state !== 'closed')
      await startChecks(context, options, { pull: earlier, branch: fallbackBranch, message });
    return { ...outcomeOf(earlier, true), fallback: 'pull-request', reason: await explainFallback() };
  }

  if (!branch) {
    const reason = `The branch ${quote(pull.head.ref)} has been deleted.`;
    if (options['ignore-missing-branch-failure']) return { status: 'skipped', reason };
    throw new Failure(`${reason} Restore it, or set ignore-missing-branch-failure.`);
  }
  if (pull.state !== 'open') throw new Failure(`Pull request #${pull.number} is closed. Reopen it to push to it.`);
  if (options['check-branch-protection'] && (await checkProtection(context.github, context.repo, branch))) {
    throw new Refusal(
      `The branch ${quote(pull.head.ref)} is protected, and check-branch-protection forbids a push to it.`,
    );
  }
  if (inDraft)
    return openFallbackPullRequest(item, pull, { plan, fallbackBranch, reason: inDraft, held: true }, context);
  if (inIssue) {
    const instructions = recoveryInstructions(context, change, plan, fallbackBranch);
    return openFallbackIssue(context, { ...fallbackText(item, pull, context), reason: inIssue, instructions });
  }
  const newCommitsAreOurs = lastPush?.commit === head && lastPush.parent === parent;
  const tip = await advanceBranch(
    remote,
    { name: pull.head.ref, head, newCommits, newCommitsAreOurs },
    plan,
    context.payloads,
  );
  if (tip !== undefined) return pushed(await withChecks(tip));
  const reason = await explainFallback();
  if (!options['fallback-as-pull-request']) {
    throw new Failure(`${reason} It is never force-pushed: run the agent again, or turn on fallback-as-pull-request.`);
  }
  const outcome = await openFallbackPullRequest(item, pull, { plan, fallbackBranch, reason, held: false }, context);
  await startChecks(context, options, { pull: { number: outcome.number ?? 0 }, branch: fallbackBranch, message });
  return outcome;
}

function withSuffix(change: Change, suffix: string): Change {
  const suffixed = (message: string): string => message.replace(/^.*/, (title) => title + suffix);
  return { ...change, commits: change.commits.map((commit) => ({ ...commit, message: suffixed(commit.message) })) };
}

function refuseForkOrDefaultBranch({ number, head, base }: PullRequest): void {
  if (!head.repo || head.repo.full_name !== base.repo.full_name) {
    throw new Refusal(`Pull request #${number} comes from a fork, which is never pushed to. Use create-pull-request.`);
  }
  if (head.ref === head.repo.default_branch) {
    throw new Refusal(`Pull request #${number} comes from the default branch, which is never pushed to.`);
  }
}

/** GitHub may briefly return the old head of a branch that has just moved. */
async function fetchNewerHead(remote: Remote, read: string, written: unknown): Promise<string> {
  return typeof written === 'string' && (await remote.fetchMergeBase(read, written)) === read ? written : read;
}

/** A sample has no parent to count commits from, so it counts as applied if the commit has its files. */
async function containsChange(remote: Remote, commit: string, change: Change): Promise<boolean> {
  const files = await remote.fetchSnapshot(await remote.fetchTreeId(commit));
  return netFiles(change).every(({ path, after }) => sameVersion(files.get(path), after));
}

/** Tells apart a change that was made on the base branch from one whose branch has moved since. */
async function explainDivergence(remote: Remote, { head, base }: PullRequest, parent: string): Promise<string> {
  const branch = `The branch ${quote(head.ref)}`;
  return parent !== head.sha && (await remote.fetchMergeBase(parent, base.sha)) === parent
    ? `${branch} has commits that the change lacks: the agent started from ${quote(base.ref)}.`
    : `${branch} has moved on since the agent read it.`;
}

/** The item's message was sanitized as a commit message, which is not enough for a title or a Markdown body. */
function fallbackText(
  { message }: PushItem,
  pull: PullRequest,
  context: ApplyContext,
): { title: string; text: string } {
  return {
    title: context.clean(excerpt(message.split('\n', 1)[0] || 'A change', 200), 'title'),
    text: `${pushFallbackLine(pull)}\n\n${codeBlock(message)}`,
  };
}

async function openFallbackPullRequest(
  item: PushItem,
  pull: PullRequest,
  { plan, fallbackBranch, reason, held }: { plan: Plan; fallbackBranch: string; reason: string; held: boolean },
  context: ApplyContext,
): Promise<Outcome> {
  const { title, text } = fallbackText(item, pull, context);
  const behind = 'That branch has commits that this change lacks, so it could not be pushed there.';
  const body = context.body(text, { after: held ? reviewNotice(context, reason) : behind });
  context.preview({ action: `Open a pull request against the branch of #${pull.number} instead`, title, body });
  await publishBranch(new Remote(context), fallbackBranch, plan, context.payloads);
  const opened = await openPullRequest(context, {
    title,
    body,
    head: fallbackBranch,
    base: pull.head.ref,
    draft: held,
  });
  if (held) await ensureReviewNotice(context, opened, reason);
  return { ...outcomeOf(opened, false), fallback: 'pull-request', reason };
}
