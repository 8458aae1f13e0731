import { kindName } from '../../lib/run-context/event.js';
import { count, quote } from '../../lib/util/text.js';
import { inline, Page } from '../../pipeline/render/page.js';
import type { ExpireResult, Expiry } from './expire.js';

const VERBS: Partial<Record<Expiry['status'], string>> = {
  applied: 'Closed',
  staged: 'Would close',
  skipped: 'Left open',
};

export function closedCount({ receipts }: ExpireResult): number {
  return receipts.filter(({ status }) => status === 'applied').length;
}

export function expireHeadline(result: ExpireResult): string {
  const { receipts, errors } = result;
  if (receipts.length > 0) return `${count(receipts.length, 'item')} due, ${closedCount(result)} closed.`;
  return errors.length > 0 ? 'Nothing was closed.' : 'Nothing is due.';
}

export function expiryLine({ status, kind, repo, number, title, expires, reason = '' }: Expiry): string {
  const what = `${kindName(kind)} ${repo}#${number} ${quote(title)}`;
  return `${VERBS[status] ?? 'Could not close'} ${what}, due on ${expires.slice(0, 10)}. ${reason}`.trim();
}

/** The step summary of the expire action. */
export function expireSummary(result: ExpireResult): string {
  const page = new Page();
  page.add(`## Safe outputs: expiry\n\n**${expireHeadline(result)}**\n\n`);
  for (const error of result.errors) page.add(`- ❌ ${inline(error)}\n`);
  for (const warning of result.warnings) page.add(`- ⚠️ ${inline(warning)}\n`);
  for (const receipt of result.receipts) page.add(`- ${inline(expiryLine(receipt))}\n`, 'items');
  return page.render("The step's log lists them all.");
}
