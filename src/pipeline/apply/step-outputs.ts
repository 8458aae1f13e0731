import { dig, isObject, type JsonObject } from '../../lib/util/json.js';
import { hasLanded, type Receipt } from '../../outputs/receipt.js';
import type { Policy } from '../../policy/policy.js';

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

/** The receipts without their texts, which may be too large for an output. */
export function briefReceipts(receipts: readonly Receipt[]): Receipt[] {
  return receipts.map(({ preview: _preview, item: _item, data, ...brief }) => {
    const { files: _files, handedOver: _handedOver, ...facts } = data ?? {};
    return Object.keys(facts).length > 0 ? { ...brief, data: facts } : brief;
  });
}
