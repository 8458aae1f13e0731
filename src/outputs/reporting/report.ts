import { list } from '../../lib/fields/composite.js';
import type { Values } from '../../lib/fields/field.js';
import { boolean, label, text } from '../../lib/fields/scalars.js';
import type { Permissions } from '../../lib/github/permissions.js';
import type { JsonObject } from '../../lib/util/json.js';
import { paragraphs } from '../../lib/util/markdown.js';
import type { ApplyContext, Outcome } from '../context.js';
import type { StepOutput } from '../definition.js';
import { FOOTER_OPTION } from '../options.js';
import type { Receipt } from '../receipt.js';
import { track } from '../shared/issue.js';

export const REPORT_OPTIONS = {
  'create-issue': boolean(
    'Also open an issue for the report. If this workflow already has an open one, add a comment to it.',
  ),
  'title-prefix': text(
    'Text to put before the name of the workflow in the title of that issue. This also turns on `create-issue`.',
  ),
  labels: list(label(), 'The labels of that issue. This also turns on `create-issue`.'),
  ...FOOTER_OPTION,
};

type ReportOptions = Values<typeof REPORT_OPTIONS>;

interface Report {
  readonly topic: string;
  /** Where the policy gives no `title-prefix`. */
  readonly prefix: string;
  /** What it is about, as a title. */
  readonly subject?: string;
  readonly reason?: string;
  /** Further Markdown, by heading. */
  readonly sections: Readonly<Record<string, string | undefined>>;
  /** The item's fields, for the receipt. */
  readonly data: JsonObject;
}

function wantsIssue(options: ReportOptions): boolean {
  return options['create-issue'] ?? Boolean(options['title-prefix'] ?? options.labels?.length);
}

export function reportPermissions(options: ReportOptions): Permissions {
  return wantsIssue(options) ? { issues: 'write' } : {};
}

/** What was reported, even where its tracking issue could not be written. */
export function reported(receipts: readonly Receipt[]): JsonObject[] {
  return receipts.flatMap(({ status, data, item = {} }): JsonObject[] => {
    const { type: _type, ...fields } = item;
    if (data) return [data];
    return status === 'failed' ? [fields] : [];
  });
}

export function reportedAsJson(description: string): StepOutput {
  return { description, value: (receipts) => JSON.stringify(reported(receipts)) };
}

/** The `apply` of every reporting type. */
export async function report(context: ApplyContext, options: ReportOptions, details: Report): Promise<Outcome> {
  const { topic, subject, reason, sections, data } = details;
  const others = Object.entries(sections).map(([heading, content]) => content && `**${heading}**\n\n${content}`);
  // A link definition in one part can change how another renders, so the parts are sanitized together.
  const body = context.clean(paragraphs(reason, ...others), 'markdown');
  context.preview({ title: subject, body });
  if (!wantsIssue(options)) return { reason: 'Reported in the summary; nothing is written to GitHub.', data };
  const text = subject ? context.clean(paragraphs(`### ${subject}`, body), 'markdown') : body;
  const { 'title-prefix': prefix = details.prefix, labels } = options;
  return { ...(await track(context, { topic, prefix, labels, text })), data };
}
