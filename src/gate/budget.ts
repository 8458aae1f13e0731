import { Refusal } from '../base/errors.js';
import { count, quote } from '../base/words.js';
import type { Rule } from '../policy/policy.js';
import type { Accepted } from './gate.js';
import { idDeclaredBy } from './temporary-ids.js';

/** What the budget needs to remember of an item. */
interface Slot {
  readonly line: number;
  readonly rule: Rule;
  readonly digest: string;
  readonly temporaryId?: string;
  readonly counters: readonly string[];
}

/** The limits over a whole recording. Items are admitted in order, so the first ones win. */
export class Budget {
  private readonly byLine = new Map<number, Slot>();
  private readonly byDigest = new Map<string, Slot>();
  private readonly byTemporaryId = new Map<string, Slot>();
  private readonly used = new Map<string, number>();

  /** The line of an admitted item that asks for the same thing. A repeat uses no slot. */
  repeatOf({ digest }: Accepted): number | undefined {
    return this.byDigest.get(digest)?.line;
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

  admit(line: number, item: Accepted): void {
    this.check(item);
    const { rule, digest } = item;
    const temporaryId = idDeclaredBy(item);
    const slot = { line, rule, digest, temporaryId, counters: limitsOf(item).map(({ name }) => name) };
    this.byLine.set(line, slot);
    this.byDigest.set(digest, slot);
    if (temporaryId) this.byTemporaryId.set(temporaryId, slot);
    this.add(slot, 1);
  }

  /** The rule and digest of the item on a line. Throws a `Refusal` where there is none to withdraw. */
  slotAt(line: unknown): Pick<Slot, 'line' | 'rule' | 'digest'> {
    return this.slot(line);
  }

  withdraw(line: unknown): void {
    const slot = this.slot(line);
    this.byLine.delete(slot.line);
    this.byDigest.delete(slot.digest);
    this.byTemporaryId.delete(slot.temporaryId ?? '');
    this.add(slot, -1);
  }

  usedBy({ type }: Rule): number {
    return this.used.get(type.name) ?? 0;
  }

  declares(temporaryId: string): boolean {
    return this.byTemporaryId.has(temporaryId);
  }

  private slot(line: unknown): Slot {
    const slot = this.byLine.get(Number(line));
    if (slot) return slot;
    const held = [...this.byLine.values()].slice(-20).map((one) => `${one.line} (${one.rule.type.name})`);
    throw new Refusal(
      `"item" must be the number of a recorded item, not ${quote(line)}. Recorded: ${held.join(', ') || 'none'}.`,
    );
  }

  private add({ counters }: Slot, amount: number): void {
    for (const name of counters) this.used.set(name, (this.used.get(name) ?? 0) + amount);
  }
}

function limitsOf({ rule, fields }: Accepted): { name: string; max: number }[] {
  const quota = rule.type.quota?.(fields, rule.options);
  return [
    { name: rule.type.name, max: rule.max },
    ...(quota ? [{ ...quota, name: `${rule.type.name} ${quota.name}` }] : []),
  ];
}
