import { isKnownError } from '../../lib/github/known-errors.js';
import type { Run } from '../../lib/run-context/run.js';
import { Refusal } from '../../lib/util/errors.js';
import type { JsonObject } from '../../lib/util/json.js';
import { fullName } from '../../lib/util/repo.js';
import { LEFT_TO_ANOTHER_JOB, type Preview, type Receipt } from '../../outputs/receipt.js';
import { itemOf } from '../gate/gate.js';
import type { Admitted } from '../gate/recording-validator.js';
import { idDeclaredBy } from '../gate/temporary-ids.js';
import { explain } from './explain.js';
import { type ResolvedItem, UNKNOWN_REPO } from './resolve-item.js';
import type { ItemResult } from './run-item.js';

/** Where an item goes, for a person. */
function describeDestination({ item, target, repo }: ResolvedItem): string {
  const { type } = item.rule;
  const repoName = repo === UNKNOWN_REPO ? '' : fullName(repo);
  if (target?.number) return `${repoName}#${target.number}`;
  if (item.targetRef && 'temporaryId' in item.targetRef) return `#${item.targetRef.temporaryId}`;
  if (target) return 'whatever triggered the run';
  return type.reporting || item.rule.custom ? '' : repoName || 'the repository';
}

/** The default preview, for a type that provides none: the item's fields as they are. */
function fieldsAsPreview({ item, fields }: ResolvedItem): Partial<Preview> {
  const { title, body, ...rest } = fields;
  const shown = Object.entries(rest).filter(
    ([name]) => ![item.rule.type.target?.field, 'repo', 'temporary_id'].includes(name),
  );
  const text = (value: unknown): string =>
    typeof value === 'string' ? value : Array.isArray(value) ? value.join(', ') : JSON.stringify(value);
  const isMarkdown = typeof body === 'string' && item.rule.type.fields.body?.text === 'markdown';
  return {
    title: title === undefined ? undefined : text(title),
    body: isMarkdown ? body : undefined,
    facts: Object.fromEntries(
      [...shown, ...(isMarkdown || body === undefined ? [] : [['body', body] as const])].map(([name, value]) => [
        name,
        text(value),
      ]),
    ),
  };
}

function previewOf(resolved: ResolvedItem, given: Partial<Preview>): Preview {
  const action = `${resolved.item.rule.type.action} ${describeDestination(resolved)}`.trim();
  const { requests, action: customAction, ...content } = given;
  const shown = Object.keys(content).length > 0 ? content : fieldsAsPreview(resolved);
  const pending = [...resolved.dependencies].flatMap(([id, { number }]) => (number ? [] : `#${id}`));
  const facts =
    pending.length > 0 ? { ...shown.facts, 'Temporary ids, replaced when written': pending.join(', ') } : shown.facts;
  return { action: customAction ?? action, ...shown, facts, requests };
}

function lineAndType(item: Admitted): Pick<Receipt, 'line' | 'type'> {
  return { line: item.line, type: item.rule.type.name };
}

export function receiptOfOutcome(resolved: ResolvedItem, { outcome, preview }: ItemResult): Receipt {
  const { item, staged, repo, target } = resolved;
  const { type } = item.rule;
  const { status: reported, number = target?.number, id, url, ...written } = outcome;
  const status = reported === 'unchanged' ? 'skipped' : (reported ?? (staged ? 'staged' : 'applied'));
  const onGitHub = !type.reporting && !item.rule.custom;
  return {
    ...lineAndType(item),
    status,
    // Something that was only previewed has no number or URL.
    number: number || undefined,
    id: id || undefined,
    url: url || undefined,
    repo: repo !== UNKNOWN_REPO && (onGitHub || url) ? fullName(repo) : undefined,
    ...written,
    temporary_id: idDeclaredBy(item),
    preview: status === 'staged' || !onGitHub ? previewOf(resolved, preview) : undefined,
  };
}

export function receiptOfError(item: Admitted, error: unknown, run: Run, resolved?: ResolvedItem): Receipt {
  const { type, options } = item.rule;
  const fullItem: JsonObject = itemOf(item);
  const repo = resolved?.repo ?? item.repo;
  const where = {
    number:
      resolved?.target?.number || (item.targetRef && 'number' in item.targetRef ? item.targetRef.number : undefined),
    repo: repo && repo !== UNKNOWN_REPO ? fullName(repo) : undefined,
  };
  if (isKnownError(error, 'conversationLocked')) {
    return {
      ...lineAndType(item),
      status: 'skipped',
      ...where,
      reason: 'The conversation is locked. Unlock it, then apply the recording again.',
      item: fullItem,
    };
  }
  const why = explain(error, { run, repo, permissions: type.permissions(options) });
  const written = [...new Set(resolved?.written)];
  const reason = written.length > 0 ? `${why}\nAlready written for this item: ${written.join(', ')}` : why;
  return {
    ...lineAndType(item),
    status: error instanceof Refusal ? 'rejected' : 'failed',
    ...where,
    reason,
    item: fullItem,
  };
}

export function receiptOfOtherJob(item: Admitted): Receipt {
  return { ...lineAndType(item), status: 'skipped', reason: LEFT_TO_ANOTHER_JOB };
}
