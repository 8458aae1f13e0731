import { type Change, isEmpty } from '../../../lib/git/format.js';
import { publishBranch } from '../../../lib/git/publish/branch.js';
import { type Plan, planChange } from '../../../lib/git/publish/plan.js';
import { Remote, WorkflowsForbidden } from '../../../lib/git/publish/remote.js';
import { checkProtection, fetchBranch } from '../../../lib/github/branch-rules.js';
import { isStatus } from '../../../lib/github/errors.js';
import { isKnownError } from '../../../lib/github/known-errors.js';
import type { PullRequest } from '../../../lib/github/models.js';
import { withClosingPhrase } from '../../../lib/sanitize/closing-phrase.js';
import { Failure, messageOf } from '../../../lib/util/errors.js';
import { codeSpan, paragraphs } from '../../../lib/util/markdown.js';
import { mergeNames } from '../../../lib/util/names.js';
import { fullName } from '../../../lib/util/repo.js';
import { quote } from '../../../lib/util/text.js';
import type { ApplyContext, Outcome } from '../../context.js';
import { closeOlder } from '../../shared/close.js';
import { ensureAssignees, ensureLabels } from '../../shared/issue.js';
import { requestReviews } from '../../shared/pull-request.js';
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
  ensureAutoMerge,
  ensureReviewNotice,
  findEarlierPullRequest,
  isPushFallback,
  openPullRequest,
  outcomeOf,
  pullRequestsFrom,
  reviewNotice,
} from '../open-pull-request.js';
import { emptyCommitFacts, startChecks } from '../start-checks.js';
import { branchName, defaultBase, issueToClose, type PullRequestItem, type PullRequestOptions } from './options.js';

const FORBIDDEN_BY_SETTING =
  'GitHub Actions may not create pull requests in this repository. Turn on "Allow GitHub Actions to create and ' +
  'approve pull requests" under Settings > Actions > General.';

export async function deliverPullRequest(
  item: PullRequestItem,
  given: PullRequestOptions,
  context: ApplyContext,
): Promise<Outcome> {
  const recorded = readRecordedChange(item, context);
  const { inIssue, inDraft } = heldForReview(recorded, given, context);
  const options = inDraft ? { ...given, draft: true, 'auto-merge': false } : given;
  const title = context.title(item.title);
  const body = pullRequestBody(item.body, inDraft && reviewNotice(context, inDraft), options, context);
  const labels = mergeNames(options.labels, item.labels);
  const namedBase = item.base ?? defaultBase(options, context);
  const head = headBranch(item, options, context);
  const facts = {
    Branch: `${head} into ${namedBase ?? 'the default branch'}${options.draft ? ', as a draft' : ''}`,
    Labels: labels.join(', '),
    Reviewers: mergeNames(options.reviewers, options['team-reviewers']).join(', '),
    Assignees: options.assignees?.join(', '),
    'Auto-merge': options['auto-merge'] === true ? 'on' : options['auto-merge'] || undefined,
    'Then closes': options['close-older-pull-requests'] ? 'the open pull requests of earlier runs' : undefined,
    ...(!inDraft && !inIssue && emptyCommitFacts(options, context)),
  };
  previewChange(recorded, context, { title, body, facts });
  if (!recorded && !options['allow-empty']) return notCaptured(context, 'code change');
  if (recorded && isEmpty(recorded) && !options['allow-empty']) return noChanges(options, context);
  const change = recorded?.commits.length ? recorded : emptyCommit(context.clean(item.title, 'commit'), recorded);
  // A sample shows only part of each file, so GitHub cannot confirm it.
  if (context.staged && recorded && !recorded.parent) return {};

  const wanted = { labels, inDraft, branch: head, message: change.commits.at(-1)?.message };
  const earlier = await findEarlierPullRequest(context, head);
  if (earlier) return finish(earlier, true, wanted, options, context);

  const remote = new Remote(context);
  const base = namedBase ?? (await remote.fetchDefaultBranch());
  const plan = await planOnBase(remote, change, base);
  const fallBack = (
    reason: string,
    instructions = recoveryInstructions(context, change, plan, head),
  ): Promise<Outcome> => {
    const issue = { title, labels: options['fallback-labels'] ?? labels, assignees: options.assignees };
    return openFallbackIssue(context, { ...issue, text: item.body, reason, instructions });
  };
  if (inIssue) return fallBack(inIssue);
  if (head === base) throw new Failure(`The branch ${quote(head)} is the base. Turn preserve-branch-name off.`);

  try {
    const deleteExisting = (old: string): Promise<void> => deleteOldBranch(context, remote, head, old);
    await publishBranch(remote, head, plan, context.payloads, options['recreate-ref'] ? deleteExisting : undefined);
  } catch (error) {
    // The fallback issue shows the diff, so it would publish the secret that push protection has just stopped.
    // https://docs.github.com/en/code-security/secret-scanning/introduction/about-push-protection
    const canFallBack = error instanceof WorkflowsForbidden || (isStatus(error, 422) && !error.facts.secretDetected);
    if (!options['fallback-as-issue'] || !canFallBack) throw error;
    return fallBack(error.message);
  }
  let pull: PullRequest;
  try {
    pull = await openPullRequest(context, { title, body, head, base, draft: options.draft });
  } catch (error) {
    const isForbiddenBySetting = isKnownError(error, 'actionsMayNotCreatePulls');
    if (!isForbiddenBySetting && !isStatus(error, 422)) throw error;
    const reason = isForbiddenBySetting ? FORBIDDEN_BY_SETTING : `GitHub refused the pull request: ${messageOf(error)}`;
    const link = compareLink(context, base, head);
    if (!options['fallback-as-issue']) throw new Failure(`${reason} The change is on the branch ${head}: ${link}`);
    return fallBack(reason, `It is on the branch ${codeSpan(head)}: [open the pull request](<${link}>).`);
  }
  return finish(pull, false, wanted, options, context);
}

function headBranch(item: PullRequestItem, options: PullRequestOptions, context: ApplyContext): string {
  const wanted = branchName(item, options, context);
  return (options['preserve-branch-name'] && context.clean(wanted, 'branch')) || suffixedBranch(wanted, context);
}

function emptyCommit(message: string, recorded: Change | undefined): Change {
  return { parent: recorded?.parent, commits: [{ message, files: [] }] };
}

/**
 * The agent's closing keyword is restored here, not in the gate, because the marker's key comes from the sanitized
 * text.
 * https://docs.github.com/en/issues/tracking-your-work-with-issues/using-issues/linking-a-pull-request-to-an-issue
 */
function pullRequestBody(
  text: string,
  notice: string | undefined,
  options: PullRequestOptions,
  context: ApplyContext,
): string {
  const series = options['close-older-key'];
  const body = context.body(text, { series, after: notice });
  const issue = issueToClose(options, context);
  if (!issue) return body;
  return (
    withClosingPhrase(body, issue, fullName(context.repo)) ??
    context.body(text, { series, after: paragraphs(notice, `Fixes ${issue}`) })
  );
}

function compareLink({ run, repo }: ApplyContext, base: string, head: string): string {
  const range = encodeURIComponent(`${base}...${head}`).replaceAll('%2F', '/');
  return `${run.serverUrl}/${fullName(repo)}/compare/${range}?expand=1`;
}

/** The parent must be on the base branch. Commits between the two would enter the pull request unchecked. */
async function planOnBase(remote: Remote, change: Change, base: string): Promise<Plan> {
  const baseHead = await remote.fetchHead(base);
  if (!baseHead) {
    throw new Failure(
      `There is no branch ${quote(base)} in ${fullName(remote.repo)}. Set base-branch to one that exists.`,
    );
  }
  const { parent = baseHead } = change;
  if ((await remote.fetchMergeBase(parent, baseHead)) !== parent) {
    throw new Failure(
      `The change starts from ${parent}, which is not in the history of ${quote(base)}. Check out that branch for the ` +
        'agent, fetch its history too (fetch-depth: 0), or set base-branch to the branch that is checked out.',
    );
  }
  return planChange(remote, parent, change, async () => baseHead);
}

async function finish(
  pull: PullRequest,
  resumed: boolean,
  { labels, inDraft, branch, message }: { labels: string[]; inDraft?: string; branch: string; message?: string },
  options: PullRequestOptions,
  context: ApplyContext,
): Promise<Outcome> {
  if (pull.state !== 'closed') {
    const { reviewers: people = [], 'team-reviewers': teams = [], assignees = [] } = options;
    await ensureLabels(context, pull, labels);
    await ensureAssignees(context, pull, assignees);
    await context.followUp('request the reviews', () => requestReviews(context, pull, { people, teams, resumed }));
    // The checks would run the protected files before anybody has read them.
    if (inDraft) await ensureReviewNotice(context, pull, inDraft);
    else await startChecks(context, options, { pull, branch, message });
    if (options['auto-merge']) await ensureAutoMerge(context, pull, options['auto-merge']);
    if (options['close-older-pull-requests']) {
      const { number, created_at: createdAt } = pull;
      const series = options['close-older-key'];
      const wanted = (body: string): boolean => !isPushFallback(body);
      await closeOlder(context, { kind: 'pull-request', number, createdAt, series, wanted });
    }
  }
  return outcomeOf(pull, resumed);
}

/**
 * `recreate-ref`: deletes the existing branch of that name, and closes this workflow's earlier pull request from it.
 * The agent chooses the name, so a branch that is protected or used by another pull request is never deleted.
 */
async function deleteOldBranch(context: ApplyContext, remote: Remote, name: string, head: string): Promise<void> {
  const { github, repo, history } = context;
  const refuse = (why: string): never => {
    throw new Failure(`recreate-ref does not delete the branch ${quote(name)}: ${why}.`);
  };
  if (name === (await remote.fetchDefaultBranch())) refuse('it is the default branch');
  if (
    await checkProtection(github, repo, await fetchBranch(github, repo, name), [
      'deletion',
      'non_fast_forward',
      'creation',
    ])
  )
    refuse('it is protected');
  const open = (side: object): Promise<PullRequest[]> =>
    github.read('GET /repos/{owner}/{repo}/pulls', { ...repo, state: 'open', per_page: 100, ...side });
  const pulls = [...(await open({ base: name })), ...(await open({ head: `${repo.owner}:${name}` }))];
  const ours = await history.earlier(pullRequestsFrom(repo, name));
  const other = pulls.find(({ number }) => !ours.some(({ raw }) => raw.number === number));
  if (other) refuse(`the open pull request #${other.number} uses it, and is not from an earlier run of this workflow`);

  for (const { number } of pulls) {
    const params = { ...repo, pull_number: number, state: 'closed' };
    await github.write('PATCH /repos/{owner}/{repo}/pulls/{pull_number}', params, { repeatable: true });
    context.warn(`recreate-ref closes #${number}, which came from the same branch.`);
  }
  context.warn(`recreate-ref replaces the branch ${quote(name)}, which was at ${head}.`);
  await remote.deleteBranch(name);
}
