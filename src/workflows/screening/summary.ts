import { FIGURE_HEADINGS, figureCells } from '../../operations/run-status/usage.js';
import { inline, Page } from '../../pipeline/render/page.js';
import { visible } from '../../pipeline/render/printable.js';
import type { Screening } from './screen.js';

export function screeningSummary({ items, verdicts, usage, lastLines }: Screening): string {
  const page = new Page();
  page.add('## Screening\n\n');
  if (items.length === 0) page.add('Nothing would be written, so no model was asked.\n');
  else page.add('| Line | Type | Threat | Reason |\n|--:|---|---|---|\n');
  for (const { item, verdict } of items) {
    const threat = verdict ? verdict.threat.replace('_', ' ') : 'no verdict';
    page.add(
      `| ${item.line} | ${inline(item.rule.type.name)} | ${threat} | ${inline(verdict?.reason ?? '')} |\n`,
      'verdicts',
    );
  }
  if (verdicts.failure) {
    page.add(`\n❌ Screening did not finish. This says nothing about the items. ${inline(verdicts.failure)}\n`);
    // Indented, since no text can close such a block.
    if (lastLines.length > 0)
      page.add(`\nThe engine's last lines:\n\n${lastLines.map((line) => `    ${visible(line)}\n`).join('')}`);
  }
  if (usage) {
    const rows = [
      ['Model', ...FIGURE_HEADINGS],
      ['---', ...FIGURE_HEADINGS.map(() => '--:')],
      [inline(usage.model ?? usage.engine ?? ''), ...figureCells(usage)],
    ];
    page.add(`\n${rows.map((cells) => `| ${cells.join(' | ')} |\n`).join('')}`);
  }
  return page.render("The step's log has them all.");
}
