import { Refusal } from '../base/errors.js';
import { isObject, type JsonObject, parseJson } from '../base/json.js';
import { count, excerpt } from '../base/words.js';
import { type Rule, ruleFor } from '../policy/policy.js';
import type { Dismissal } from '../recording/manifest.js';
import type { Recording } from '../recording/open.js';
import type { Entry } from '../recording/read.js';
import { redactSecrets } from '../sanitize/secrets.js';
import { Budget } from './budget.js';
import type { Accepted, Gate } from './gate.js';

/** The `type` of the line that takes an earlier item back: `{"type":"withdraw","item":3}`. */
export const WITHDRAW = 'withdraw';

/** How much of a refused item is kept, in characters. */
const MAX_KEPT = 256 * 1024;

export type Admitted = Accepted & { readonly line: number };

/** The gate and the budget over a whole recording: each line ends up admitted or dismissed. */
export class Screening {
  readonly budget = new Budget();
  readonly dismissed: Dismissal[] = [];
  private readonly byDigest = new Map<string, Admitted>();

  constructor(
    private readonly gate: Gate,
    private readonly secrets: readonly string[] = [],
  ) {}

  /** In recorded order. */
  get admitted(): Admitted[] {
    return [...this.byDigest.values()];
  }

  async add(entry: Entry): Promise<void> {
    const { line } = entry;
    if ('error' in entry)
      return this.reject(line, undefined, entry.error, entry.excerpt ? { text: entry.excerpt } : undefined);
    const { value } = entry;
    try {
      if (value.type === WITHDRAW) return this.withdraw(line, value.item);
      const item = await this.gate.judge(value);
      const repairs = entry.repairs.map((repair) => `The JSON was repaired: ${repair}.`);
      this.admit(line, { ...item, digest: entry.digest ?? item.digest, warnings: [...repairs, ...item.warnings] });
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      const type = typeof value.type === 'string' ? ruleFor(this.gate.policy, value.type)?.type.name : undefined;
      this.reject(
        line,
        type ?? (typeof value.type === 'string' ? value.type.slice(0, 80) : undefined),
        error.message,
        value,
      );
    }
  }

  /** Takes in an item that has passed the gate. Throws a `Refusal` where the budget has no room for it. */
  admit(line: number, item: Accepted): void {
    const first = this.byDigest.get(item.digest);
    if (!first) {
      this.budget.admit(line, item);
      this.byDigest.set(item.digest, { ...item, line });
      return;
    }
    const { temporary_id: id } = item.fields;
    const reason = `A duplicate of line ${first.line}: the same item is applied only once.`;
    const alias =
      typeof id === 'string' && id !== first.fields.temporary_id ? { temporaryId: id, repeats: first.line } : {};
    this.dismissed.push({ line, type: item.rule.type.name, status: 'skipped', reason, ...alias });
  }

  private withdraw(line: number, which: unknown): void {
    const slot = this.budget.slotAt(which);
    this.budget.withdraw(which);
    this.byDigest.delete(slot.digest);
    this.dismissed.push(
      {
        line: slot.line,
        type: slot.rule.type.name,
        status: 'skipped',
        reason: `Withdrawn by the agent, on line ${line}.`,
      },
      { line, type: WITHDRAW, status: 'skipped', reason: `Withdraws line ${slot.line}.` },
    );
  }

  /** A refused item is kept for people to read, so its secrets go as a clean one's do. */
  private reject(line: number, type: string | undefined, reason: string, item: JsonObject | undefined): void {
    const redact = (text: string): string => redactSecrets(text, this.secrets);
    const json = JSON.stringify(item ?? null, (_key, value: unknown) =>
      typeof value === 'string' ? redact(value) : value,
    );
    // Keys are not values, so the JSON is searched once more as a whole.
    const whole = redact(json);
    const kept = whole.length > MAX_KEPT ? undefined : parseJson(whole);
    const remains = isObject(kept) ? kept : item && { text: excerpt(whole, MAX_KEPT) };
    this.dismissed.push({
      line,
      type: type && redact(type),
      status: 'rejected',
      reason: redact(reason),
      item: remains,
    });
  }
}

/** Screens every line of a recording, and takes over what an earlier ingest dismissed. */
export async function screen(recording: Recording, gate: Gate, secrets?: readonly string[]): Promise<Screening> {
  const screening = new Screening(gate, secrets);
  for (const dismissal of recording.dismissed) screening.dismissed.push(dismissal);
  for (const entry of recording.entries) await screening.add(entry);
  return screening;
}

/** A sentence for each rule whose `min` is not met. */
export function shortfalls(rules: readonly Rule[], have: (rule: Rule) => number): string[] {
  return rules.flatMap((rule) => {
    const { min = 0 } = rule.options;
    if (have(rule) >= min) return [];
    return [
      `The policy needs at least ${count(min, `${rule.type.name} item`)} ("min"), and the recording has ${have(rule)}.`,
    ];
  });
}
