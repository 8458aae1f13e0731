import { type Change, isEmpty, netFiles, sameVersion } from '../../../lib/git/format.js';
import { advanceBranch } from '../../../lib/git/publish/advance.js';
import { publishBranch, withTree } from '../../../lib/git/publish/branch.js';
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
import { heldForReview, noChanges, notCaptured, previewChange, recordedChange, suffixedBranch } from '../delivery.js';
import { openFallbackIssue, rebuildSteps } from '../fallback-issue.js';
import {
  earlierPullRequest,
  ensureReviewNotice,
  openPullRequest,
  outcomeOf,
  reviewNotice,
} from '../open-pull-request.js';
import type { PushItem, PushOptions } from './options.js';

export async function deliverPush(item: PushItem, options: PushOptions, context: ApplyContext): Promise<Outcome> {
  const suffix = options['commit-title-suffix'];
  const recorded = recordedChange(item, context);
  previewChange(recorded, context, { facts: { 'Commit title suffix': suffix } });
  if (!recorded) return notCaptured(context, 'code change');
  if (isEmpty(recorded)) return noChanges(options, context);
  const change = withSuffix(recorded, suffix ?? '');
  const { inIssue, inDraft } = heldForReview(change, options, context);

  const pull = asPullRequest(await context.subject());
  refuseForeignBranch(pull);
  // A sample shows only part of each file, so GitHub cannot confirm it.
  if (context.staged && !change.parent) return {};
  const remote = new Remote(context);
  const branch = await fetchBranch(context.github, context.repo, pull.head.ref);
  const lastPush = context.receiptsForTarget().findLast((receipt) => hasLanded(receipt) && receipt.data?.commit)?.data;
  const head = await newer(remote, branch?.commit.sha ?? pull.head.sha, lastPush?.commit);
  const { parent = head } = change;
  const pushed = (commit: string, status?: 'already-applied'): Outcome => {
    const url = commit ? `${context.run.serverUrl}/${fullName(context.repo)}/commit/${commit}` : undefined;
    return { status, number: pull.number, url, data: { commit, parent, branch: pull.head.ref } };
  };
  if (!change.parent && (await holds(remote, head, change))) return pushed(head, 'already-applied');

  const gained = await remote.fetchCommitsSince(parent, head);
  if (!gained) {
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
  const landed = withTree(gained, plan.tree);
  if (landed) return pushed(landed.sha, 'already-applied');
  const sideBranch = suffixedBranch(pull.head.ref, context);
  const whyNot = async (): Promise<string> => inDraft ?? notOnHead(remote, pull, parent);
  const earlier = head === parent && !inDraft ? undefined : await earlierPullRequest(context, sideBranch);
  if (earlier) {
    if (inDraft && earlier.state !== 'closed') await ensureReviewNotice(context, earlier, inDraft);
    return { ...outcomeOf(earlier, true), fallback: 'pull-request', reason: await whyNot() };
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
  if (inDraft) return proposeInstead(item, pull, { plan, sideBranch, reason: inDraft, held: true }, context);
  if (inIssue) {
    const wayOut = rebuildSteps(context, change, plan, sideBranch);
    return openFallbackIssue(context, { ...proposal(item, pull, context), reason: inIssue, wayOut });
  }
  const gainedIsOurs = lastPush?.commit === head && lastPush.parent === parent;
  const tip = await advanceBranch(remote, { name: pull.head.ref, head, gained, gainedIsOurs }, plan, context.payloads);
  if (tip !== undefined) return pushed(tip);
  const reason = await whyNot();
  if (!options['fallback-as-pull-request']) {
    throw new Failure(`${reason} It is never force-pushed: run the agent again, or turn on fallback-as-pull-request.`);
  }
  return proposeInstead(item, pull, { plan, sideBranch, reason, held: false }, context);
}

function withSuffix(change: Change, suffix: string): Change {
  const suffixed = (message: string): string => message.replace(/^.*/, (title) => title + suffix);
  return { ...change, commits: change.commits.map((commit) => ({ ...commit, message: suffixed(commit.message) })) };
}

function refuseForeignBranch({ number, head, base }: PullRequest): void {
  if (!head.repo || head.repo.full_name !== base.repo.full_name) {
    throw new Refusal(`Pull request #${number} comes from a fork, which is never pushed to. Use create-pull-request.`);
  }
  if (head.ref === head.repo.default_branch) {
    throw new Refusal(`Pull request #${number} comes from the default branch, which is never pushed to.`);
  }
}

/** A branch that has just moved may still be read at its old head. */
async function newer(remote: Remote, read: string, written: unknown): Promise<string> {
  return typeof written === 'string' && (await remote.fetchMergeBase(read, written)) === read ? written : read;
}

/** A sample has no parent to count commits from, so it has landed when its files are there. */
async function holds(remote: Remote, commit: string, change: Change): Promise<boolean> {
  const files = await remote.fetchSnapshot(await remote.fetchTreeId(commit));
  return netFiles(change).every(({ path, after }) => sameVersion(files.get(path), after));
}

/** A change that starts on the base branch was never made on the pull request's, whether that has moved or not. */
async function notOnHead(remote: Remote, { head, base }: PullRequest, parent: string): Promise<string> {
  const branch = `The branch ${quote(head.ref)}`;
  return parent !== head.sha && (await remote.fetchMergeBase(parent, base.sha)) === parent
    ? `${branch} has commits that the change lacks: the agent started from ${quote(base.ref)}.`
    : `${branch} has moved on since the agent read it.`;
}

/** The item's message was cleaned for a commit, which is not how a title or a body is read. */
function proposal({ message }: PushItem, pull: PullRequest, context: ApplyContext): { title: string; text: string } {
  return {
    title: context.clean(excerpt(message.split('\n', 1)[0] || 'A change', 200), 'title'),
    text: `A change for #${pull.number}.\n\n${codeBlock(message)}`,
  };
}

async function proposeInstead(
  item: PushItem,
  pull: PullRequest,
  { plan, sideBranch, reason, held }: { plan: Plan; sideBranch: string; reason: string; held: boolean },
  context: ApplyContext,
): Promise<Outcome> {
  const { title, text } = proposal(item, pull, context);
  const behind = 'That branch has commits that this change lacks, so it could not be pushed there.';
  const body = context.body(text, { after: held ? reviewNotice(context, reason) : behind });
  context.preview({ action: `Open a pull request against the branch of #${pull.number} instead`, title, body });
  await publishBranch(new Remote(context), sideBranch, plan, context.payloads);
  const opened = await openPullRequest(context, { title, body, head: sideBranch, base: pull.head.ref, draft: held });
  if (held) await ensureReviewNotice(context, opened, reason);
  return { ...outcomeOf(opened, false), fallback: 'pull-request', reason };
}
