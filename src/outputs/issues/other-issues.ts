/** Issues that an item names besides its target, such as those that block it. */
import { type Field, type FieldTraits, Invalid, scalar } from '../../lib/fields/field.js';
import { toTemporaryId } from '../../lib/fields/references.js';
import { toWholeNumber } from '../../lib/fields/scalars.js';
import type { Issue } from '../../lib/github/models.js';
import { Refusal } from '../../lib/util/errors.js';
import { dig } from '../../lib/util/json.js';
import { matchesAny } from '../../lib/util/names.js';
import { fullName, parseRepo, sameRepo } from '../../lib/util/repo.js';
import { quote } from '../../lib/util/text.js';
import type { ApplyContext, CheckContext, Target } from '../context.js';

type IssueReference = number | string;

const ELSEWHERE = /^(?:([\w-]+\/[\w.-]+)#|https:\/\/[\w.:-]+\/([\w-]+\/[\w.-]+)\/issues\/)([1-9]\d{0,9})\/?$/;

function toIssueReference(value: unknown): IssueReference {
  const [, named, inUrl, number] = (typeof value === 'string' && ELSEWHERE.exec(value.trim())) || [];
  const repo = parseRepo(named ?? inUrl ?? '');
  const found = repo ? `${fullName(repo)}#${number}` : (toTemporaryId(value) ?? toWholeNumber(value));
  if (found !== undefined && (typeof found === 'string' || found > 0)) return found;
  throw new Invalid(`must be a number, a temporary id, OWNER/NAME#NUMBER or an issue's address, not ${quote(value)}`);
}

export function issueReference(description = '', traits?: FieldTraits): Field<IssueReference, false> {
  const schema = { anyOf: [{ type: 'integer', minimum: 1 }, { type: 'string' }] };
  return scalar(description, schema, toIssueReference, { offered: { type: 'string' }, reference: true, ...traits });
}

function inOtherRepo(reference: IssueReference): Target | undefined {
  const [name = '', number] = String(reference).split('#');
  const repo = number ? parseRepo(name) : undefined;
  return repo && { repo, number: Number(number) };
}

/** GitHub shows the link on the other issue too, so that one must be in a repository that the policy allows. */
export function allowedIssues(
  references: readonly IssueReference[],
  options: object,
  { repo, run, duringToolCall, warn }: CheckContext,
): IssueReference[] {
  const owner = (repo ?? run.repo)?.owner;
  const allowed = [dig(options, 'target-repo') ?? [], dig(options, 'allowed-repos') ?? []]
    .flat()
    .map(String)
    .map((name) => (name === '*' || name.includes('/') ? name : `${owner}/${name}`));
  return [...new Set(references)].filter((reference) => {
    const other = inOtherRepo(reference)?.repo;
    if (!other || sameRepo(other, repo) || matchesAny(fullName(other), allowed)) return true;
    const problem = `${quote(reference)} is in a repository that the policy does not allow ("allowed-repos")`;
    if (duringToolCall) throw new Refusal(`${problem}. Leave it out.`);
    warn(`${problem}, and was dropped.`);
    return false;
  });
}

export function resolveIssue(context: ApplyContext, reference: IssueReference): Target {
  return inOtherRepo(reference) ?? context.resolve(reference);
}

/** For a preview or a warning. */
export function describeIssue(reference: IssueReference): string {
  return inOtherRepo(reference) ? String(reference) : `#${reference}`;
}

const BLOCKED_BY = '/repos/{owner}/{repo}/issues/{issue_number}/dependencies/blocked_by';

/** Marks an issue as blocked by others, each as a follow-up. Safe to repeat. */
export async function addBlockers(
  context: ApplyContext,
  issue: Issue,
  references: readonly IssueReference[],
): Promise<void> {
  const params = { ...context.repo, issue_number: issue.number };
  for (const reference of references) {
    await context.followUp(`mark it as blocked by ${describeIssue(reference)}`, async () => {
      const target = resolveIssue(context, reference);
      // One that this run creates later is linked in a second pass.
      if (!target.number) return;
      const { id } = await context.lookUp(target, ['issue']);
      for await (const known of issue.number ? context.github.list<Issue>(`GET ${BLOCKED_BY}`, params) : []) {
        if (known.id === id) return;
      }
      await context.github.write(`POST ${BLOCKED_BY}`, { ...params, issue_id: id });
    });
  }
}
