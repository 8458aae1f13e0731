import { Refusal } from '../../lib/util/errors.js';
import type { JsonObject } from '../../lib/util/json.js';
import { count, quote } from '../../lib/util/text.js';
import type { StateChanges } from '../../outputs/definition.js';
import { areAlike, comparableTitle } from '../../outputs/shared/titles.js';
import type { Rule } from '../../policy/policy.js';
import { changesBy, conflict, targetKey } from './conflicts.js';
import { type Accepted, itemDigest } from './gate.js';
import { idDeclaredBy } from './temporary-ids.js';

const MAX_LISTED = 20;

/** What the budget needs to remember of an item. */
export interface Slot {
  /** An array on one line gives several items the same number. */
  readonly line: number;
  readonly rule: Rule;
  readonly identity: string;
  readonly target: string;
  readonly changes: StateChanges;
  readonly temporaryId?: string;
  readonly counters: readonly string[];
  /** Set for an item that creates something with a title. */
  readonly title?: string;
}

/** The limits over a whole recording. Items are admitted in order, so the first ones win. */
export class Budget {
  private readonly byLine = new Map<number, Slot>();
  private readonly byIdentity = new Map<string, Slot[]>();
  /** Only the items that set a state. */
  private readonly byTarget = new Map<string, Slot[]>();
  private readonly byTemporaryId = new Map<string, Slot>();
  /** Only the items that have a title, by type and repository. */
  private readonly titled = new Map<string, Slot[]>();
  private readonly used = new Map<string, number>();

  /** The slot of an earlier identical item, unless a later item has undone its change. A duplicate uses no slot. */
  repeatOf(item: Accepted): Slot | undefined {
    const previous = this.byIdentity.get(identityOf(item))?.at(-1);
    if (!previous) return undefined;
    const others = this.byTarget.get(previous.target) ?? [];
    const since = others.includes(previous) ? others.slice(others.lastIndexOf(previous) + 1) : [];
    return since.some(({ changes }) => conflict(changes, previous.changes)) ? undefined : previous;
  }

  /** The slot of an earlier item of this type whose title differs in at most this many characters. */
  namesakeOf(item: Accepted, edits = 0): Slot | undefined {
    const title = titleOf(item);
    if (title === undefined) return undefined;
    const others = this.titled.get(`${item.rule.type.name} ${targetKey(item)}`);
    return others?.find((other) => areAlike(title, other.title ?? '', edits));
  }

  /** The slot of the earlier item that `deduplicate-by-title` keeps in place of this one. */
  keptInPlaceOf(item: Accepted): Slot | undefined {
    const edits = item.rule.options['deduplicate-by-title'];
    return typeof edits === 'number' ? this.namesakeOf(item, edits) : undefined;
  }

  /** Throws a `Refusal` if the item does not fit. */
  check(item: Accepted): void {
    for (const { name, max } of limitsOf(item)) {
      if ((this.used.get(name) ?? 0) < max) continue;
      throw new Refusal(`The limit of ${count(max, `${name} item`)} per run ("max") is reached.`);
    }
    const earlier = this.byTemporaryId.get(idDeclaredBy(item) ?? '');
    if (earlier) {
      throw new Refusal(
        `The temporary id ${quote(earlier.temporaryId)} already names item ${earlier.line}. Choose another.`,
      );
    }
  }

  admit(line: number, item: Accepted): Slot {
    this.check(item);
    const temporaryId = idDeclaredBy(item);
    const counters = limitsOf(item).map(({ name }) => name);
    const [identity, target, changes] = [identityOf(item), targetKey(item), changesBy(item)];
    const slot = { line, rule: item.rule, identity, target, changes, temporaryId, counters, title: titleOf(item) };
    this.byLine.set(line, slot);
    addTo(this.byIdentity, identity, slot);
    if (Object.keys(changes).length > 0) addTo(this.byTarget, target, slot);
    if (slot.title !== undefined) addTo(this.titled, `${item.rule.type.name} ${target}`, slot);
    if (temporaryId) this.byTemporaryId.set(temporaryId, slot);
    this.adjustCounters(slot, 1);
    return slot;
  }

  /** The slot of the item on a line. Throws a `Refusal` if that line has no item to withdraw. */
  slotAt(line: number | undefined): Slot {
    const slot = this.byLine.get(line ?? 0);
    if (slot) return slot;
    const listed: string[] = [];
    for (const one of this.byLine.values()) {
      if (listed.push(`${one.line} (${one.rule.type.name})`) === MAX_LISTED) break;
    }
    if (this.byLine.size > MAX_LISTED) listed.push('and more');
    throw new Refusal(
      `"item" must be the number of a recorded item, not ${quote(line)}. Recorded: ${listed.join(', ') || 'none'}.`,
    );
  }

  withdraw(slot: Slot): void {
    if (this.byLine.get(slot.line) === slot) this.byLine.delete(slot.line);
    const titled = this.titled.get(`${slot.rule.type.name} ${slot.target}`);
    for (const slots of [this.byIdentity.get(slot.identity), this.byTarget.get(slot.target), titled]) {
      if (slots?.includes(slot)) slots.splice(slots.indexOf(slot), 1);
    }
    this.byTemporaryId.delete(slot.temporaryId ?? '');
    this.adjustCounters(slot, -1);
  }

  usedBy({ type }: Rule): number {
    return this.used.get(type.name) ?? 0;
  }

  declares(temporaryId: string): boolean {
    return this.byTemporaryId.has(temporaryId);
  }

  private adjustCounters({ counters }: Slot, amount: number): void {
    for (const name of counters) this.used.set(name, (this.used.get(name) ?? 0) + amount);
  }
}

function titleOf({ rule, fields: { title } }: Accepted): string | undefined {
  return rule.type.creates && typeof title === 'string'
    ? comparableTitle(title, rule.options['title-prefix'])
    : undefined;
}

function limitsOf({ rule, fields }: Accepted): { name: string; max: number }[] {
  const quota = rule.type.quota?.(fields, rule.options);
  return [
    { name: rule.type.name, max: rule.max },
    ...(quota ? [{ ...quota, name: `${rule.type.name} ${quota.name}` }] : []),
  ];
}

/** Equal for two items that ask for the same thing. Unlike the digest, it does not depend on how the target is spelt. */
function identityOf(item: Accepted): string {
  const { type } = item.rule;
  const targetFields = [type.target?.field, 'target-repo' in type.options && 'repo'];
  const namesTarget = targetFields.some((name) => name && Object.hasOwn(item.fields, name));
  const rest = (): JsonObject =>
    Object.fromEntries(Object.entries(item.fields).filter(([name]) => !targetFields.includes(name)));
  const digest = namesTarget ? itemDigest({ ...rest(), type: type.name }) : item.digest;
  return `${targetKey(item)} ${digest}`;
}

function addTo(lists: Map<string, Slot[]>, key: string, slot: Slot): void {
  const list = lists.get(key);
  if (list) list.push(slot);
  else lists.set(key, [slot]);
}
