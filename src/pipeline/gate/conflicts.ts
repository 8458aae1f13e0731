import { canonicalJson } from '../../lib/util/json.js';
import { fullName } from '../../lib/util/repo.js';
import type { StateChanges } from '../../outputs/definition.js';
import type { Accepted } from './gate.js';

/** Equal for two items with the same target, however each spells it. */
export function targetKey({ repo, targetRef }: Pick<Accepted, 'repo' | 'targetRef'>): string {
  if (targetRef && 'temporaryId' in targetRef) return targetRef.temporaryId;
  const number = targetRef && ('number' in targetRef ? targetRef.number : targetRef.claimed);
  return `${repo ? fullName(repo).toLowerCase() : ''}#${number ?? ''}`;
}

/** The state that an item sets on its target. */
export function changesBy({ rule, fields }: Accepted): StateChanges {
  const changes = Object.entries(rule.type.changes?.(fields, rule.options) ?? {});
  return Object.fromEntries(changes.filter(([, value]) => value !== undefined));
}

/** Whether two sets of changes give the same state different values. */
export function conflict(first: StateChanges, second: StateChanges): boolean {
  // `labels` replaces every `label:NAME`, and so on.
  const replaces = (all: StateChanges, one: StateChanges): boolean =>
    Object.keys(one).some((name) => name.includes(':') && `${name.split(':')[0]}s` in all);
  const differs = ([name, value]: [string, unknown]): boolean =>
    name in second && canonicalJson(value) !== canonicalJson(second[name]);
  return Object.entries(first).some(differs) || replaces(first, second) || replaces(second, first);
}
