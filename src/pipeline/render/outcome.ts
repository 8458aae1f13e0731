import { isRefusedCall } from '../../lib/recording/call-log.js';
import { hasLanded, type Receipt, STATUSES } from '../../outputs/receipt.js';

/** The input of a report. */
export interface Reported {
  readonly receipts: readonly Receipt[];
  readonly errors: readonly string[];
  readonly warnings: readonly string[];
  /** Every item was only previewed, including any that failed. */
  readonly staged?: boolean;
}

export const NO_OUTPUT =
  'No output: the agent recorded nothing, not even a noop. Check that it ran, and that it could reach the collector.';

/** The headline of a recording that has no lines. */
export function noOutput(warnings: readonly string[]): string {
  return warnings.some(isRefusedCall) ? 'No output: the collector refused every call that the agent made.' : NO_OUTPUT;
}

export function statusName({ status, fallback }: Pick<Receipt, 'status' | 'fallback'>): string {
  return `${status.replace('-', ' ')}${fallback ? ` as a fallback ${fallback.replace('-', ' ')}` : ''}`;
}

/** One or two sentences on what happened. */
export function headline({ receipts, warnings, staged }: Omit<Reported, 'errors'>): string {
  if (receipts.length === 0) return noOutput(warnings);
  if (receipts.every(({ type, status }) => type === 'noop' && status === 'skipped')) {
    return 'Nothing to do: the agent recorded a noop, and nothing was written.';
  }
  // A report that only appears in the step summary has the status `applied`, but no repository.
  const isReport = (receipt: Receipt): boolean => hasLanded(receipt) && !receipt.repo && receipt.preview !== undefined;
  const names = receipts.map((receipt) => (isReport(receipt) ? 'reported' : statusName({ status: receipt.status })));
  const counts = [...STATUSES.map((status) => statusName({ status })), 'reported'].flatMap((name) => {
    const amount = names.filter((other) => other === name).length;
    return amount > 0 ? [`${amount} ${name}`] : [];
  });
  // A failed item may have been written in part, so only a run with none can say this.
  const wroteNothing =
    staged || !receipts.some((receipt) => (hasLanded(receipt) && !isReport(receipt)) || receipt.status === 'failed');
  return `${counts.join(', ')}.${wroteNothing ? ' Nothing was written.' : ''}`;
}

/** The issue or the like that a written item changed, where it has no address to show. */
export function placeOf(receipt: Receipt): string | undefined {
  const { url, preview, repo = '', number } = receipt;
  return hasLanded(receipt) && !url && !preview && number ? `${repo}#${number}` : undefined;
}

/** The names that a written item added or removed, such as `labels: bug, docs`. */
export function namesWritten(receipt: Receipt): string[] {
  if (!hasLanded(receipt) || receipt.preview) return [];
  return Object.entries(receipt.data ?? {}).flatMap(([key, value]) =>
    Array.isArray(value) && value.length > 0 && value.every((name) => typeof name === 'string')
      ? `${key}: ${value.join(', ')}`
      : [],
  );
}

/** Whether the item was not written, so that a person needs its full text to act on it. */
export function isUndelivered({ status, item }: Receipt): boolean {
  return item !== undefined && status !== 'staged';
}

/** An item's fields as a text that is easy to read and to copy from. */
export function itemAsText(item: Readonly<Record<string, unknown>>): string {
  const lines = Object.entries(item).map(([name, value]) => {
    const text = typeof value === 'string' ? value : JSON.stringify(value);
    return text.includes('\n') ? `${name}:\n${text}` : `${name}: ${text}`;
  });
  return lines.join('\n');
}

/** The facts of a preview that have a value. */
export function factsOf({ preview }: Receipt): [string, string][] {
  return Object.entries(preview?.facts ?? {}).flatMap(([name, value]): [string, string][] =>
    value ? [[name, value]] : [],
  );
}
