/** What screening tells the write jobs. It travels as a job's output, which no other job can change. */
import { UsageError } from '../../lib/util/errors.js';
import { sha256 } from '../../lib/util/hash.js';
import { asArray, asString, canonicalJson, dig, isObject, parseJson } from '../../lib/util/json.js';
import { needsToken, type Rule } from '../../policy/policy.js';
import { type Accepted, itemOf } from './gate.js';

const VERSION = 1;

export interface Verdicts {
  /** The content hashes of the items in which the model found no threat. */
  readonly passed: readonly string[];
  /** The model's reason for each of the others, by content hash. */
  readonly flagged: Readonly<Record<string, string>>;
  /** Why some items have no verdict. */
  readonly failure?: string;
}

/** An item names its files by their hashes, so this covers them too. */
export function contentHash(item: Accepted): string {
  return sha256(canonicalJson(itemOf(item))).slice(0, 40);
}

/** Whether the rule's items lead to a write, by us, by a custom job or by a called workflow. */
export function needsVerdict(rule: Rule): boolean {
  return !rule.options.staged && (needsToken(rule) || Boolean(rule.custom || rule.type.calls));
}

/** The text is in hex, because the runner drops a job's output that looks as if it held a credential. */
export function encodeVerdicts({ passed, flagged, failure }: Verdicts): string {
  const hex = (text: string): string => Buffer.from(text).toString('hex');
  const reasons = Object.fromEntries(Object.entries(flagged).map(([hash, reason]) => [hash, hex(reason)]));
  return JSON.stringify({ version: VERSION, passed, flagged: reasons, failure: failure && hex(failure) });
}

/** An empty text is what a job gives that ended before it screened. */
export function decodeVerdicts(text: string): Verdicts | undefined {
  if (!text.trim()) return undefined;
  const value = parseJson(text);
  const flagged = dig(value, 'flagged');
  if (dig(value, 'version') !== VERSION || !isObject(flagged)) {
    throw new UsageError(
      'The input "verdicts" must be the output "verdicts" of the screen action. Use the same release for both actions.',
    );
  }
  const fromHex = (hex: unknown): string => Buffer.from(asString(hex) ?? '', 'hex').toString();
  return {
    passed: asArray(dig(value, 'passed')).map(String),
    flagged: Object.fromEntries(Object.entries(flagged).map(([hash, reason]) => [hash, fromHex(reason)])),
    failure: fromHex(dig(value, 'failure')) || undefined,
  };
}
