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

/** What a preview calls the repository when it is not told one. */
export const UNKNOWN_REPO: Repo = { owner: 'OWNER', repo: 'REPO' };

/** An item with everything resolved and checked that needs the write job. */
export interface ResolvedItem {
  readonly item: Admitted;
  readonly fields: JsonObject;
  readonly payloads: Payloads;
  readonly key: string;
  readonly repo: Repo;
  readonly target?: Target;
  /** The target as it was looked up for the policy's filters. */
  readonly subject?: FetchedTarget;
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
  const creation = dependencies.get(reference);
  if (!creation || creation.kind === 'comment')
    throw new Refusal(`${reference} names a comment, which cannot be a target.`);
  const home = parseRepo(creation.repo) ?? repo;
  if (creation.number !== UNKNOWN_NUMBER || job.run.repo) checkRepo(item.rule, home, job.run);
  return { repo: home, number: creation.number, kind: creation.kind, existing: creation.existing };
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

/** Looks the target up where the policy filters it, or where an issue's route would take a pull request as well. */
async function checkTargetOnGitHub(
  target: Target,
  item: Admitted,
  staged: boolean,
  job: ApplyJob,
  warnings: string[],
): Promise<Pick<ResolvedItem, 'subject' | 'filteredOut'>> {
  const kinds = item.rule.type.target?.kinds ?? [];
  checkKind(target, kinds);
  const couldBeMistaken = !target.kind && kinds.includes('issue') && !kinds.includes('pull-request');
  if (!couldBeMistaken && !hasFilters(item.rule)) return {};
  let subject: FetchedTarget | undefined;
  try {
    subject = await fetchTarget(new StagedGitHub(job.github), target, kinds);
    if (hasFilters(item.rule)) checkFilters(await job.stateBeforeRun.fetch(subject), item.rule);
    return { subject };
  } catch (error) {
    if (subject && error instanceof Refusal) return { subject, filteredOut: error };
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
  const { subject, filteredOut } = target ? await checkTargetOnGitHub(target, item, staged, job, warnings) : {};
  if (item.targetRef && 'unknown' in item.targetRef && item.targetRef.claimed)
    warnings.push('There is no event, so the target was not checked against the policy.');

  const decided = (await job.mentions?.decide(item, repo, (message) => warnings.push(message))) ?? item;
  if (decided !== item) warnings.push(...decided.warnings);
  const fields = replaceIdsInText(
    decided,
    (id) => {
      const creation = dependencies.get(id);
      return creation?.number ? formatReference(creation, repo) : undefined;
    },
    // A number or an address can join the text around it into a mention or a link, so what changed is cleaned again.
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
    target: target && { ...target, kind: subject?.kind ?? target.kind },
    subject,
    filteredOut,
    warnings,
    written: [],
  };
}
