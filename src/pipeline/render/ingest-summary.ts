import { count } from '../../lib/util/text.js';
import { noOutput } from './outcome.js';
import { inline, Page } from './page.js';

interface IngestReport {
  readonly items: readonly Readonly<Record<string, unknown>>[];
  readonly errors: readonly string[];
  readonly warnings: readonly string[];
}

export function ingestHeadline({ items, errors, warnings }: IngestReport): string {
  const hadLines = [...errors, ...warnings].some((message) => message.startsWith('Line '));
  if (items.length === 0 && !hadLines) return noOutput(warnings);
  if (errors.length === 0 && items.length > 0 && items.every(({ type }) => type === 'noop')) {
    return 'Nothing to do: the agent recorded a noop.';
  }
  return `${count(items.length, 'item')} accepted, ${count(errors.length, 'error')}.`;
}

/** The step summary of an ingest. */
export function ingestSummary(result: IngestReport): string {
  const page = new Page();
  page.add(`## Safe outputs: recording\n\n**${ingestHeadline(result)}**\n\n`);
  const counts = new Map<unknown, number>();
  for (const { type } of result.items) counts.set(type, (counts.get(type) ?? 0) + 1);
  for (const [type, amount] of counts) page.add(`- ${type}: ${amount}\n`);
  for (const error of result.errors) page.add(`- 🚫 ${inline(error)}\n`, 'errors', 0.7);
  for (const warning of result.warnings) page.add(`- ⚠️ ${inline(warning)}\n`, 'warnings');
  return page.render("The clean recording's manifest.json lists them all.");
}
