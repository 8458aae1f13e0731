import { derivedKey } from '../../lib/github/markers/key.js';
import { issuesIn } from '../../lib/github/markers/post-sources.js';
import type { Issue } from '../../lib/github/models.js';
import { escapeMarkdown } from '../../lib/util/markdown.js';
import type { ApplyContext, Outcome } from '../context.js';
import { openIssue } from '../shared/issue.js';
import { linkSubIssue } from './sub-issue.js';

const GROUP_SIZE = 64;

const FAMILY = `query ($owner: String!, $repo: String!, $number: Int!) {
  repository(owner: $owner, name: $repo) { issue(number: $number) { parent { id } subIssuesSummary { total } } }
}`;

interface Family {
  readonly parent: unknown;
  readonly subIssuesSummary: { readonly total: number };
}

async function familyOf({ github, repo }: ApplyContext, number: number): Promise<Family> {
  return (await github.query<{ repository: { issue: Family } }>(FAMILY, { ...repo, number })).repository.issue;
}

/** The workflow's newest open parent that is newer than a full one, which is opened where there is none. */
async function parentAfter(context: ApplyContext, full: number, labels?: readonly string[]): Promise<Outcome> {
  const { run, repo, history } = context;
  const parents = await history.ours(
    issuesIn(repo),
    ({ role, workflow }) => role === 'group' && workflow === run.workflowId,
  );
  const newest = parents.find(({ raw }) => raw.state === 'open' && raw.number > full);
  if (newest) return { number: newest.raw.number };
  const name = run.workflow ?? 'safe-outputs';
  const key = derivedKey(context.key, 'group', String(full));
  const body = context.body(`The issues that ${escapeMarkdown(name)} opens are filed under this one.`, {
    key,
    role: 'group',
  });
  return (await openIssue(context, { title: context.title(`${name}: issue group`), body, key, labels })).outcome;
}

/** Files an issue under the workflow's parent issue, unless it has a parent. Safe to repeat. */
export async function fileInGroup(context: ApplyContext, child: Issue, labels?: readonly string[]): Promise<void> {
  if (child.number && (await familyOf(context, child.number)).parent) return;
  for (let full = 0; ; ) {
    const { number } = await context.shared(`group after ${full}`, () => parentAfter(context, full, labels));
    // A parent that a preview only pretended to open cannot be looked up.
    if (!number) return;
    if ((await familyOf(context, number)).subIssuesSummary.total < GROUP_SIZE) {
      await linkSubIssue(context, { repo: context.repo, number }, child);
      return;
    }
    full = number;
  }
}
