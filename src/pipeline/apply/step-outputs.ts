import { dig, isObject, type JsonObject } from '../../lib/util/json.js';
import { hasLanded, type Receipt } from '../../outputs/receipt.js';
import type { Policy } from '../../policy/policy.js';
import { printableJson } from '../render/printable.js';

/** The outputs that the enabled types declare, computed from the receipts alone. */
export function typeOutputs(policy: Policy, receipts: readonly Receipt[]): Record<string, string | number | undefined> {
  const pairs = policy.rules.flatMap(({ type }) => {
    const own = receipts.filter((receipt) => receipt.type === type.name);
    return Object.entries(type.outputs ?? {}).map(([name, output]) => [name, output.value(own)]);
  });
  return { ...Object.fromEntries(pairs), processed_count: receipts.filter(hasLanded).length };
}

/** The files that types ask to have saved, by the name of the output that is to hold each one's path. */
export function outputFiles(receipts: readonly Receipt[]): Map<string, { name: string; content: string }> {
  const files = receipts.flatMap(({ data }) => (isObject(data?.files) ? Object.entries(data.files) : []));
  return new Map(
    files.map(([output, file]) => [output, { name: String(dig(file, 'name')), content: String(dig(file, 'content')) }]),
  );
}

/** The items for the steps of a custom job, as gh-aw gives them: with underscores in `type`. */
export function handedOver(receipts: readonly Receipt[]): JsonObject[] {
  return receipts.flatMap(({ data }) => (isObject(data?.handedOver) ? [data.handedOver] : []));
}

/** One character of each text that the runner would take for a secret: `Bearer x`, `Password=x`, `://a:b@`, a JWT. */
const LOOKS_SECRET = /(?<=bearer|basic|token|pass|password|pwd) |[=@]|(?<=ey)J/gi;

/**
 * The output `receipts`. The runner drops a job's output that looks as if it held a secret, and a reason may quote any
 * text. So those places get JSON's escapes, which leave the value as it is.
 */
export function receiptsOutput(receipts: readonly Receipt[]): string {
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return printableJson(briefReceipts(receipts)).replace(LOOKS_SECRET, escaped);
}

/** The receipts without their texts, which may be too large for an output. */
export function briefReceipts(receipts: readonly Receipt[]): Receipt[] {
  return receipts.map(({ preview: _preview, item: _item, data, ...brief }) => {
    const { files: _files, handedOver: _handedOver, ...facts } = data ?? {};
    return Object.keys(facts).length > 0 ? { ...brief, data: facts } : brief;
  });
}
