import { isNotFound, isStatus } from '../../lib/github/errors.js';
import { assigneeLogins, type Issue, labelNames, type PullRequest } from '../../lib/github/models.js';
import type { GitHubReader } from '../../lib/github/port.js';
import { kindName, type TargetKind } from '../../lib/run-context/event.js';
import { Failure, Refusal } from '../../lib/util/errors.js';
import { joinWithOr } from '../../lib/util/text.js';
import type { FetchedTarget, Target } from '../../outputs/context.js';
import { checkTitleAndLabels, nameOf } from '../../outputs/shared/targets.js';
import type { Rule } from '../../policy/policy.js';

interface Discussion {
  readonly id: string;
  readonly databaseId: number;
  readonly url: string;
  readonly title: string;
  readonly body: string;
  readonly closed: boolean;
  readonly category: { readonly name: string; readonly slug: string };
  readonly labels: { readonly nodes: readonly { readonly name: string }[] } | null;
}

const DISCUSSION = `query ($owner: String!, $repo: String!, $number: Int!) {
  repository(owner: $owner, name: $repo) {
    discussion(number: $number) {
      id databaseId url title body closed category { name slug } labels(first: 100) { nodes { id name } }
    }
  }
}`;

async function fetchDiscussion(github: GitHubReader, target: Target): Promise<FetchedTarget> {
  const reply = await github.query<{ repository: { discussion: Discussion | null } | null }>(DISCUSSION, {
    ...target.repo,
    number: target.number,
  });
  const raw = reply.repository?.discussion;
  if (!raw) throw new Failure(`There is no discussion ${nameOf(target)}. Check the number.`);
  const { databaseId: id, id: nodeId, url, title, body, category } = raw;
  const labels = raw.labels?.nodes.map(({ name }) => name) ?? [];
  return {
    ...target,
    kind: 'discussion',
    id,
    nodeId,
    url,
    title,
    body,
    open: !raw.closed,
    labels,
    assignees: [],
    category,
    raw,
  };
}

async function fetchIssueOrPull(github: GitHubReader, target: Target, onlyPulls: boolean): Promise<FetchedTarget> {
  const { repo, number } = target;
  const pullRequest = onlyPulls
    ? await github.read<PullRequest>('GET /repos/{owner}/{repo}/pulls/{pull_number}', { ...repo, pull_number: number })
    : undefined;
  const raw: Issue =
    pullRequest ??
    (await github.read<Issue>('GET /repos/{owner}/{repo}/issues/{issue_number}', { ...repo, issue_number: number }));
  // GitHub redirects from a transferred issue to its new repository, which the policy may not allow.
  if (raw.number !== number) throw new Failure(`${nameOf(target)} has been transferred to ${raw.html_url}.`);
  return {
    ...target,
    kind: onlyPulls || raw.pull_request ? 'pull-request' : 'issue',
    id: raw.id,
    nodeId: raw.node_id,
    url: raw.html_url,
    title: raw.title,
    body: raw.body ?? '',
    open: raw.state === 'open',
    labels: labelNames(raw),
    assignees: assigneeLogins(raw),
    milestone: raw.milestone?.number,
    pullRequest,
    raw,
  };
}

export function checkKind(target: Target, kinds: readonly TargetKind[]): void {
  if (!target.kind || kinds.includes(target.kind)) return;
  const wanted = joinWithOr(kinds.map((kind) => `${kindName(kind)}s`));
  throw new Refusal(`This type is for ${wanted}, and the target is the ${kindName(target.kind)} ${nameOf(target)}.`);
}

/** Fetches a target whose kind may be unknown. Issues, pull requests and discussions share one sequence of numbers. */
export async function fetchTarget(
  github: GitHubReader,
  target: Target,
  kinds: readonly TargetKind[],
): Promise<FetchedTarget> {
  checkKind(target, kinds);
  if (target.kind === 'discussion' || kinds.every((kind) => kind === 'discussion'))
    return fetchDiscussion(github, target);
  const fetched = await fetchIssueOrPull(
    github,
    target,
    kinds.every((kind) => kind === 'pull-request'),
  ).catch((error: unknown) => {
    if (target.kind || !kinds.includes('discussion') || !(isNotFound(error) || isStatus(error, 410))) throw error;
    return fetchDiscussion(github, target).catch((second: unknown) =>
      Promise.reject(isNotFound(second) || second instanceof Failure ? error : second),
    );
  });
  checkKind(fetched, kinds);
  return fetched;
}

export function hasFilters({ options }: Rule): boolean {
  return Boolean(options['required-labels']?.length || options['required-title-prefix']);
}

export function checkFilters(fetched: FetchedTarget, { options }: Rule): void {
  checkTitleAndLabels(fetched, options, 'required-title-prefix', 'required-labels');
}
