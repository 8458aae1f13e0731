import { integer } from '../../lib/fields/scalars.js';
import type { DroppedLine } from '../../lib/recording/manifest.js';
import type { Recording } from '../../lib/recording/open.js';
import type { Entry } from '../../lib/recording/parse/index.js';
import { redactSecrets } from '../../lib/sanitize/secrets.js';
import { messageOf, Refusal } from '../../lib/util/errors.js';
import { sha256 } from '../../lib/util/hash.js';
import { asNumber, isObject, type JsonObject, parseJson } from '../../lib/util/json.js';
import { count, excerpt, normalizeName } from '../../lib/util/text.js';
import { type Rule, ruleFor } from '../../policy/policy.js';
import { Budget, type Slot } from './budget.js';
import { type Accepted, type Gate, itemOf } from './gate.js';
import { IdGraph } from './id-graph.js';
import { readFields } from './validate.js';

/** The `type` of the line that cancels an earlier item: `{"type":"withdraw","item":3}`. */
export const WITHDRAW = 'withdraw';

/** How much of a refused item is kept, in characters. */
const MAX_KEPT = 256 * 1024;
/** The same for all refused items together. After that, only the start of each is kept. */
const MAX_KEPT_TOTAL = 4 * 1024 * 1024;
const SHORT_EXCERPT = 80;

export const WITHDRAW_FIELDS = { item: integer('', { aliases: ['line', 'id', 'number'] }) };

export type Admitted = Accepted & { readonly line: number };

/** The gate and the budget over a whole recording: each line ends up admitted or dismissed. */
export class RecordingValidator {
  readonly budget = new Budget();
  readonly dismissed: DroppedLine[] = [];
  private readonly bySlot = new Map<Slot, Admitted>();
  private keptTotal = 0;

  constructor(
    private readonly gate: Gate,
    private readonly secrets: readonly string[] = [],
  ) {}

  /** In recorded order. An item that restores an undone state gets a new digest, so that its marker is distinct. */
  get admitted(): Admitted[] {
    const seen = new Map<string, number>();
    return [...this.bySlot.values()].map((item) => {
      const repeats = seen.get(item.digest) ?? 0;
      seen.set(item.digest, repeats + 1);
      return repeats === 0 ? item : { ...item, digest: sha256(`${item.digest} ${repeats}`) };
    });
  }

  async add(entry: Entry): Promise<void> {
    const { line } = entry;
    if ('error' in entry)
      return this.reject(line, undefined, entry.error, entry.excerpt ? { text: entry.excerpt } : undefined);
    const { value } = entry;
    try {
      if (typeof value.type === 'string' && normalizeName(value.type) === WITHDRAW) return this.withdraw(line, value);
      const item = await this.gate.validate(value);
      const repairs = entry.repairs.map((repair) => `The JSON was repaired: ${repair}.`);
      this.admit(line, repairs.length > 0 ? { ...item, warnings: [...repairs, ...item.warnings] } : item, entry.digest);
    } catch (error) {
      // An error in one line must not affect the others.
      const reason = error instanceof Refusal ? error.message : `The item could not be checked: ${messageOf(error)}`;
      const type = typeof value.type === 'string' ? ruleFor(this.gate.policy, value.type)?.type.name : undefined;
      this.reject(line, type ?? (typeof value.type === 'string' ? value.type.slice(0, 80) : undefined), reason, value);
    }
  }

  /** Adds an item that has passed the gate. Throws a `Refusal` if it exceeds the budget. */
  admit(line: number, item: Accepted, digest = item.digest): void {
    const identical = this.budget.repeatOf(item);
    const repeated = identical ?? this.budget.keptInPlaceOf(item);
    const first = repeated && this.bySlot.get(repeated);
    if (!first) {
      // `line` comes first because V8 gives each object its own shape when a new key follows a spread.
      this.bySlot.set(this.budget.admit(line, item), { line, ...item, digest });
      return;
    }
    const { temporary_id: id } = item.fields;
    const why = identical ? ': the same item is applied only once' : ', by its title ("deduplicate-by-title")';
    const reason = `A duplicate of line ${first.line}${why}.`;
    const alias =
      typeof id === 'string' && id !== first.fields.temporary_id ? { temporaryId: id, repeats: first.line } : {};
    this.dismissed.push({ line, type: item.rule.type.name, status: 'skipped', reason, ...alias });
  }

  /** Rejects the items whose temporary ids could never be resolved. Call it after the last line. */
  rejectUnresolvable(): void {
    const problems = new IdGraph(this.admitted, this.dismissed).problems(this.gate.run);
    if (problems.length === 0) return;
    const slots = new Map([...this.bySlot].map(([slot, { fields }]) => [fields, slot]));
    for (const { item, reason } of problems) {
      const slot = slots.get(item.fields);
      if (!slot || !this.bySlot.delete(slot)) continue;
      this.budget.withdraw(slot);
      this.reject(item.line, item.rule.type.name, reason, itemOf(item));
    }
  }

  private withdraw(line: number, { type: _type, ...fields }: JsonObject): void {
    const { item } = readFields(WITHDRAW_FIELDS, fields, false, () => {});
    const slot = this.budget.slotAt(asNumber(item));
    this.budget.withdraw(slot);
    this.bySlot.delete(slot);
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

  /** Keeps a line that an earlier ingest dropped. That one may not have known the secrets. */
  carryOver(dropped: DroppedLine): void {
    if (this.secrets.length === 0 || dropped.status !== 'rejected') this.dismissed.push(dropped);
    else this.reject(dropped.line, dropped.type, dropped.reason, dropped.item);
  }

  /** A rejected item is shown in reports, so its secrets are redacted too. */
  private reject(line: number, type: string | undefined, reason: string, item: JsonObject | undefined): void {
    const redact = (text: string): string => redactSecrets(text, this.secrets);
    const copy = item && this.redactedCopy(item, redact);
    this.dismissed.push({
      line,
      type: type && redact(type),
      status: 'rejected',
      reason: redact(reason),
      item: copy,
    });
  }

  private redactedCopy(item: JsonObject, redact: (text: string) => string): JsonObject {
    let json: string;
    try {
      json = JSON.stringify(item, (_key, value: unknown) => (typeof value === 'string' ? redact(value) : value));
    } catch (error) {
      // An item from a library caller may be circular or too deeply nested.
      return { text: `The item is not JSON: ${excerpt(messageOf(error))}` };
    }
    // The replacer does not see keys, and a key can hold a secret too.
    const redacted = redact(json);
    const limit = this.keptTotal < MAX_KEPT_TOTAL ? MAX_KEPT : SHORT_EXCERPT;
    this.keptTotal += Math.min(redacted.length, limit);
    const kept = redacted.length > limit ? undefined : parseJson(redacted);
    // Copied through a Buffer, because in V8 a slice keeps the whole string in memory.
    return isObject(kept) ? kept : { text: Buffer.from(excerpt(redacted, limit)).toString() };
  }
}

/** Validates every line of a recording, and carries over the lines that an earlier ingest dropped. */
export async function validateRecording(
  recording: Recording,
  gate: Gate,
  secrets?: readonly string[],
): Promise<RecordingValidator> {
  const validator = new RecordingValidator(gate, secrets);
  for (const dropped of recording.dismissed) validator.carryOver(dropped);
  for (const entry of recording.entries) await validator.add(entry);
  validator.rejectUnresolvable();
  return validator;
}

/** A sentence for each rule whose `min` is not met. */
export function unmetMinimums(
  rules: readonly Rule[],
  have: (rule: Rule) => number,
  where = 'the recording has',
): string[] {
  return rules.flatMap((rule) => {
    const { min = 0 } = rule.options;
    if (have(rule) >= min) return [];
    return [`The policy needs at least ${count(min, `${rule.type.name} item`)} ("min"), and ${where} ${have(rule)}.`];
  });
}
