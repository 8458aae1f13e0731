import { kindName, type TargetKind } from '../../lib/run-context/event.js';
import type { Run } from '../../lib/run-context/run.js';
import { Refusal } from '../../lib/util/errors.js';
import type { JsonObject } from '../../lib/util/json.js';
import { matchesAny } from '../../lib/util/names.js';
import { fullName, parseRepo, type Repo, sameRepo } from '../../lib/util/repo.js';
import { joinWithOr, quote } from '../../lib/util/text.js';
import type { Rule } from '../../policy/policy.js';

/** Which target an item is for, as far as that is known without an API request. */
export type TargetRef =
  | { readonly number: number; readonly kind?: TargetKind }
  | { readonly temporaryId: string }
  /** The target is the triggering one, but no event is available. */
  | { readonly unknown: true; readonly claimed?: number };

function defaultRepo({ options }: Rule, run: Run): Repo | undefined {
  return parseRepo(options['target-repo'] ?? '') ?? run.repo;
}

/** Refuses a repository that the policy does not allow for this type. If the run's repository is unknown, apply checks later. */
export function checkRepo(rule: Rule, repo: Repo, run: Run): void {
  const fallback = defaultRepo(rule, run);
  if (!fallback || rule.options['target-repo'] === '*' || sameRepo(repo, fallback)) return;
  const allowed = (rule.options['allowed-repos'] ?? []).map((name) =>
    name.includes('/') || name === '*' ? name : `${fallback.owner}/${name}`,
  );
  if (matchesAny(fullName(repo), allowed)) return;
  throw new Refusal(
    `The repository ${fullName(repo)} is not allowed ("allowed-repos"). Use ${joinWithOr([fullName(fallback), ...allowed])}.`,
  );
}

/** The repository that an item is for. */
export function repoOf(rule: Rule, item: JsonObject, run: Run): Repo | undefined {
  const fallback = defaultRepo(rule, run);
  const named = 'target-repo' in rule.type.options ? item.repo : undefined;
  if (typeof named !== 'string' || (!fallback && !named.includes('/'))) return fallback;
  const repo = parseRepo(named.includes('/') ? named : `${fallback?.owner}/${named}`);
  if (!repo) throw new Refusal(`"repo" must be OWNER/NAME, not ${quote(named)}.`);
  checkRepo(rule, repo, run);
  return repo;
}

function triggeringTarget(rule: Rule, repo: Repo | undefined, run: Run): TargetRef {
  const kinds = rule.type.target?.kinds ?? [];
  const wanted = joinWithOr(kinds.map(kindName));
  const hint = `Set the policy's "target" for ${rule.type.name} to "*" or a number.`;
  if (repo && run.repo && !sameRepo(repo, run.repo)) {
    throw new Refusal(
      `The target is the triggering ${wanted}, but ${fullName(repo)} is not where the run was triggered. ${hint}`,
    );
  }
  if (!run.event) return { unknown: true };
  const { target, name } = run.event;
  if (target && kinds.includes(target.kind)) return target;
  const about = target ? `is about ${kindName(target.kind)} #${target.number}` : 'has none';
  throw new Refusal(`The target is the triggering ${wanted}, and this ${name} event ${about}. ${hint}`);
}

/** Resolves every item's target. It refuses a number that the policy does not allow, and never guesses one. */
export function resolveTarget(rule: Rule, given: unknown, repo: Repo | undefined, run: Run): TargetRef {
  if (typeof given === 'string') return { temporaryId: given };
  const claimed = typeof given === 'number' ? given : undefined;
  const { target = 'triggering' } = rule.options;
  const field = rule.type.target?.field;
  if (target === '*') {
    if (claimed === undefined)
      throw new Refusal(`"${field}" is required, since the policy's target is "*". Give the number.`);
    return { number: claimed };
  }
  const targetRef = target === 'triggering' ? triggeringTarget(rule, repo, run) : { number: target };
  if (!('number' in targetRef)) return { unknown: true, claimed };
  if (claimed === undefined || claimed === targetRef.number) return targetRef;
  const hint = field ? ` Leave out "${field}" to use it.` : '';
  throw new Refusal(
    `#${claimed} is not allowed: the policy's "target" is ${target === 'triggering' ? 'the triggering ' : ''}#${targetRef.number}.${hint}`,
  );
}
