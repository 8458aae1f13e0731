import { splitTrailer } from '../../lib/github/markers/marker.js';
import { renameLabels } from '../../lib/sanitize/labels.js';
import { sha256 } from '../../lib/util/hash.js';
import { codeBlock, fillTemplate } from '../../lib/util/markdown.js';
import { excerpt } from '../../lib/util/text.js';
import type { Receipt, Status } from '../../outputs/receipt.js';
import {
  factsOf,
  headline,
  isUndelivered,
  itemAsText,
  namesWritten,
  placeOf,
  type Reported,
  statusName,
} from './outcome.js';
import { inline, Page } from './page.js';
import { visible } from './printable.js';

interface SummaryOptions {
  /** The policy's `staged-title` and `staged-description`. */
  readonly messages?: { readonly 'staged-title'?: string; readonly 'staged-description'?: string };
  readonly replayCommand?: string;
}

const ICONS: Readonly<Record<Status, string>> = {
  applied: '✅',
  'already-applied': '✅',
  staged: '👁️',
  skipped: '➖',
  rejected: '🚫',
  failed: '❌',
};

function link({ url, number, repo }: Receipt): string {
  if (!url || !/^https?:\/\/[^\s<>|\\]+$/.test(url)) return '';
  return `[${inline(number ? `${repo ?? ''}#${number}` : 'open')}](<${url}>)`;
}

function row(receipt: Receipt): string {
  const { line, type = 'unreadable', status, reason, preview, warnings = [] } = receipt;
  const details = [placeOf(receipt), ...namesWritten(receipt), reason ?? preview?.action].filter(Boolean).join('; ');
  const result = [link(receipt), inline(excerpt(details, 2000))].filter(Boolean).join(' ');
  const description = [`<b>${inline(type)}</b>`, result].filter(Boolean).join(': ');
  const notes = warnings.map((warning) => `⚠️ ${inline(excerpt(warning, 1000))}`);
  const state = `${ICONS[status]} ${statusName(receipt)}`.replace(' ', '&nbsp;');
  return `| ${line} | ${state} | ${[description, ...notes].filter(Boolean).join('<br>')} |\n`;
}

/** Sanitized Markdown inside a quote. The prefix is four columns wide, so that a tab still indents code. */
function quoted(markdown: string): string {
  return markdown
    .split(/\r\n|\r|\n/)
    .map((line) => `  > ${line}`)
    .join('\n');
}

function previewSection(receipt: Receipt, { messages = {} }: SummaryOptions, labelPrefix: string): string {
  const { action = '', title, body = '', diff } = receipt.preview ?? {};
  const fill = (template?: string): string | undefined =>
    template && receipt.status === 'staged' ? fillTemplate(template, { operation: inline(action) }) : undefined;
  const heading = fill(messages['staged-title']) ?? inline(action);
  const facts = factsOf(receipt);
  const short = facts.filter(([, value]) => !value.includes('\n'));
  const long = facts.filter(([, value]) => value.includes('\n'));
  const text = renameLabels(splitTrailer(body).text, labelPrefix);
  const post = [title && `### ${inline(title)}`, text].filter(Boolean).join('\n\n');
  const parts = [
    heading.startsWith('#') ? heading : `### Line ${receipt.line}: ${heading}`,
    fill(messages['staged-description']),
    short.map(([name, value]) => `**${inline(name)}:** ${inline(value)}`).join(' · '),
    ...long.map(([name, value]) => `**${inline(name)}:**\n\n${codeBlock(visible(value))}`),
    post && quoted(post),
    diff && codeBlock(visible(diff), 'diff'),
  ];
  return `\n${parts.filter(Boolean).join('\n\n')}\n`;
}

function undeliveredSection({ line, type = 'unreadable', status, item = {} }: Receipt): string {
  return `\n### Line ${line}: ${inline(type)}, not written (${status})\n\n${codeBlock(visible(itemAsText(item)), 'text')}\n`;
}

/** The step summary of an apply, from its receipts alone. Failures come first, so that the size limit omits them last. */
export function applySummary({ receipts, errors, warnings, staged }: Reported, options: SummaryOptions = {}): string {
  const page = new Page();
  const withStatus = (...statuses: Status[]): Receipt[] => receipts.filter(({ status }) => statuses.includes(status));
  const failed = withStatus('failed');
  const isPreview =
    (staged && failed.length > 0) || (withStatus('staged').length > 0 && withStatus('applied', 'failed').length === 0);

  page.add(
    `## Safe outputs${isPreview ? ': staged preview' : ''}\n\n**${headline({ receipts, warnings, staged })}**\n`,
  );
  for (const error of errors) page.add(`\n❌ ${inline(error)}\n`, 'errors', 0.05);
  for (const warning of warnings) page.add(`\n⚠️ ${inline(warning)}\n`, 'warnings', 0.05);
  if (failed.length > 0 && options.replayCommand) {
    page.add(
      `\nOnce the cause is fixed, re-run this job, or replay it. Nothing is written twice.\n\n${codeBlock(options.replayCommand, 'sh')}\n`,
    );
  }
  if (receipts.length > 0) page.add('\n| Line | Status | Result |\n|--:|:--|:--|\n');
  const rest = receipts.filter(({ status }) => status !== 'failed');
  for (const receipt of receipts.length > 100 ? [...failed, ...rest] : receipts)
    page.add(row(receipt), 'rows of the table', 0.3);

  for (const receipt of failed) page.add(undeliveredSection(receipt), 'texts of failed items');
  const previewed = rest.filter(({ preview }) => preview);
  // Link labels are global to the page, so each preview's get a prefix. A hash of the texts is one that no text can predict.
  const hash = sha256(previewed.map(({ preview }) => sha256(preview?.body ?? '')).join()).slice(0, 12);
  for (const [index, receipt] of previewed.entries())
    page.add(previewSection(receipt, options, `${hash}-${index}`), 'previews');
  for (const receipt of rest.filter(isUndelivered))
    page.add(undeliveredSection(receipt), 'texts of items that were not written');
  return page.render("The job's log lists every line, and the recording holds every text.");
}
