import { GitHubError, NotLookedUp } from '../../lib/github/errors.js';
import { markerKey } from '../../lib/github/markers/marker.js';
import { StagedGitHub, UNKNOWN_NUMBER } from '../../lib/github/staged.js';
import type { Payloads } from '../../lib/recording/payloads.js';
import { describeEdits } from '../../lib/sanitize/describe.js';
import { Refusal } from '../../lib/util/errors.js';
import type { JsonObject } from '../../lib/util/json.js';
import { parseRepo, type Repo } from '../../lib/util/repo.js';
import type { FetchedTarget, Target } from '../../outputs/context.js';
import type { Rule } from '../../policy/policy.js';
import type { Admitted } from '../gate/recording-validator.js';
import { checkRepo, resolveTarget } from '../gate/target.js';
import { replaceIdsInText } from '../gate/temporary-ids.js';
import { cleanText } from '../gate/text-rules.js';
import { formatReference } from './created-refs.js';
import { checkFilters, checkKind, fetchTarget, hasFilters } from './fetch-target.js';
import type { ApplyJob, Dependencies } from './job.js';

/** The placeholder that a preview shows when the repository is unknown. */
export const UNKNOWN_REPO: Repo = { owner: 'OWNER', repo: 'REPO' };

/** An item after the steps that need the write job: its target, mentions and temporary ids are resolved and checked. */
export interface ResolvedItem {
  readonly item: Admitted;
  readonly fields: JsonObject;
  readonly payloads: Payloads;
  readonly key: string;
  readonly repo: Repo;
  readonly target?: Target;
  /** The target as it was looked up for the policy's filters. */
  readonly fetched?: FetchedTarget;
  /** Why the target does not pass the policy's filters. */
  readonly filteredOut?: Refusal;
  readonly staged: boolean;
  readonly dependencies: Dependencies;
  readonly warnings: string[];
  /** What has been written for it so far. */
  readonly written: string[];
}

/** What a number or a temporary id in one of the item's fields names. */
export function resolveReference(
  reference: number | string,
  { item, repo, dependencies }: Pick<ResolvedItem, 'item' | 'repo' | 'dependencies'>,
  job: ApplyJob,
): Target {
  if (typeof reference === 'number') return { repo, number: reference };
  const created = dependencies.get(reference);
  if (!created || created.kind === 'comment' || created.kind === 'project')
    throw new Refusal(`${reference} names a ${created?.kind ?? 'comment'}, which cannot be a target.`);
  const createdIn = parseRepo(created.repo) ?? repo;
  if (created.number !== UNKNOWN_NUMBER || job.run.repo) checkRepo(item.rule, createdIn, job.run);
  return { repo: createdIn, number: created.number, kind: created.kind, existing: created.existing };
}

function targetOf(
  base: Pick<ResolvedItem, 'item' | 'repo' | 'dependencies' | 'staged'>,
  job: ApplyJob,
): Target | undefined {
  const { item, repo, staged } = base;
  const { targetRef, rule } = item;
  if (!targetRef) return undefined;
  if ('number' in targetRef) return { repo, ...targetRef };
  if ('temporaryId' in targetRef) {
    const target = resolveReference(targetRef.temporaryId, base, job);
    // Only what this run created is exempt from the policy's `target`.
    if (target.existing && 'unknown' in resolveTarget(rule, target.number, target.repo, job.run) && !staged)
      throw noEvent(rule);
    return target;
  }
  if (staged) return { repo, number: targetRef.claimed ?? UNKNOWN_NUMBER };
  throw noEvent(rule);
}

export function noEvent({ type }: Rule): Refusal {
  return new Refusal(
    `The target is whatever triggered the run, and there is no event. Pass --event, or set the policy's "target" for ${type.name} to "*" or a number.`,
  );
}

/** In a preview, a look-up that cannot be made is a warning. Anything else is rethrown. */
export function notLookedUp(error: unknown, what: string, staged: boolean): string {
  if (!staged || !(error instanceof NotLookedUp || error instanceof GitHubError)) throw error;
  return `Could not look up ${what}: ${error.message.replace(/\.$/, '')}.`;
}

/** Fetches the target if the policy filters it, or if it must be an issue: the issues API accepts pull requests too. */
async function checkTargetOnGitHub(
  target: Target,
  item: Admitted,
  staged: boolean,
  job: ApplyJob,
  warnings: string[],
): Promise<Pick<ResolvedItem, 'fetched' | 'filteredOut'>> {
  const kinds = item.rule.type.target?.kinds ?? [];
  checkKind(target, kinds);
  const mayBePullRequest = !target.kind && kinds.includes('issue') && !kinds.includes('pull-request');
  if (!mayBePullRequest && !hasFilters(item.rule)) return {};
  let fetched: FetchedTarget | undefined;
  try {
    fetched = await fetchTarget(new StagedGitHub(job.github), target, kinds);
    if (hasFilters(item.rule)) checkFilters(await job.stateBeforeRun.fetch(fetched), item.rule);
    return { fetched };
  } catch (error) {
    if (fetched && error instanceof Refusal) return { fetched, filteredOut: error };
    warnings.push(notLookedUp(error, 'the target', staged));
    return {};
  }
}

export async function resolveItem(
  item: Admitted,
  dependencies: Dependencies,
  staged: boolean,
  job: ApplyJob,
): Promise<ResolvedItem> {
  const warnings: string[] = [];
  const base = { item, dependencies, staged, repo: item.repo ?? UNKNOWN_REPO };
  const target = targetOf(base, job);
  const repo = target?.repo ?? base.repo;
  if (target && item.targetRef && 'temporaryId' in item.targetRef) await job.stateBeforeRun.add(item, target);
  const { fetched, filteredOut } = target ? await checkTargetOnGitHub(target, item, staged, job, warnings) : {};
  if (item.targetRef && 'unknown' in item.targetRef && item.targetRef.claimed)
    warnings.push('There is no event, so the target was not checked against the policy.');

  const decided = (await job.mentions?.decide(item, repo, (message) => warnings.push(message))) ?? item;
  if (decided !== item) warnings.push(...decided.warnings);
  const fields = replaceIdsInText(
    decided,
    (id) => {
      const created = dependencies.get(id);
      return created?.number ? formatReference(created, repo) : undefined;
    },
    // A number or URL can combine with the text around it into a mention or link, so the result is sanitized again.
    (text, field, kind) => {
      const cleaned = cleanText(text, kind, job.textRules(repo));
      warnings.push(...describeEdits(cleaned.edits.map((edit) => ({ field, ...edit }))));
      return cleaned.text;
    },
  );
  const key = markerKey(job.run, item.digest);
  return {
    ...base,
    fields,
    payloads: decided.payloads,
    key,
    repo,
    target: target && { ...target, kind: fetched?.kind ?? target.kind },
    fetched,
    filteredOut,
    warnings,
    written: [],
  };
}
