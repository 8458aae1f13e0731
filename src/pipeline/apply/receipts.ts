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
function placeOf({ item, target, repo }: ResolvedItem): string {
  const { type } = item.rule;
  const repoName = repo === UNKNOWN_REPO ? '' : fullName(repo);
  if (target?.number) return `${repoName}#${target.number}`;
  if (item.targetRef && 'temporaryId' in item.targetRef) return `#${item.targetRef.temporaryId}`;
  if (target) return 'whatever triggered the run';
  return type.reporting || item.rule.custom ? '' : repoName || 'the repository';
}

/** The preview of a type that says nothing of its own: the item's fields as they are. */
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

function previewOf(prepared: ResolvedItem, given: Partial<Preview>): Preview {
  const action = `${prepared.item.rule.type.action} ${placeOf(prepared)}`.trim();
  const { requests, action: own, ...looks } = given;
  const shown = Object.keys(looks).length > 0 ? looks : fieldsAsPreview(prepared);
  const pending = [...prepared.dependencies].flatMap(([id, { number }]) => (number ? [] : `#${id}`));
  const facts = pending.length > 0 ? { ...shown.facts, 'Filled in once created': pending.join(', ') } : shown.facts;
  return { action: own ?? action, ...shown, facts, requests };
}

function head(item: Admitted): Pick<Receipt, 'line' | 'type'> {
  return { line: item.line, type: item.rule.type.name };
}

export function receiptOfOutcome(prepared: ResolvedItem, { outcome, preview }: ItemResult): Receipt {
  const { item, staged, repo, target } = prepared;
  const { type } = item.rule;
  const { status: told, number = target?.number, id, url, ...written } = outcome;
  const status = told === 'unchanged' ? 'skipped' : (told ?? (staged ? 'staged' : 'applied'));
  const onGitHub = !type.reporting && !item.rule.custom;
  return {
    ...head(item),
    status,
    // What a preview only pretended to create has neither a number nor an address.
    number: number || undefined,
    id: id || undefined,
    url: url || undefined,
    repo: repo !== UNKNOWN_REPO && (onGitHub || url) ? fullName(repo) : undefined,
    ...written,
    temporary_id: idDeclaredBy(item),
    preview: status === 'staged' || !onGitHub ? previewOf(prepared, preview) : undefined,
  };
}

export function receiptOfError(item: Admitted, error: unknown, run: Run, prepared?: ResolvedItem): Receipt {
  const { type, options } = item.rule;
  const whole: JsonObject = itemOf(item);
  const repo = prepared?.repo ?? item.repo;
  const where = {
    number:
      prepared?.target?.number || (item.targetRef && 'number' in item.targetRef ? item.targetRef.number : undefined),
    repo: repo && repo !== UNKNOWN_REPO ? fullName(repo) : undefined,
  };
  if (isKnownError(error, 'conversationLocked')) {
    return {
      ...head(item),
      status: 'skipped',
      ...where,
      reason: 'The conversation is locked. Unlock it, then apply the recording again.',
      item: whole,
    };
  }
  const why = explain(error, { run, repo, permissions: type.permissions(options) });
  const written = [...new Set(prepared?.written)];
  const reason = written.length > 0 ? `${why}\nAlready written for this item: ${written.join(', ')}` : why;
  return { ...head(item), status: error instanceof Refusal ? 'rejected' : 'failed', ...where, reason, item: whole };
}

export function receiptOfOtherJob(item: Admitted): Receipt {
  return { ...head(item), status: 'skipped', reason: LEFT_TO_ANOTHER_JOB };
}
