import type { Edit, EditReason } from './edits.js';

/** An edit, with the name of the field that it was made in. */
export interface FieldEdit extends Edit {
  field: string;
}

/** A text can hold thousands of distinct mentions. Past this many edits in one field, they are only counted. */
const MAX_LISTED = 100;
const PER_WARNING = 10;

const POLICY_KEYS: Partial<Record<EditReason, string>> = {
  mention: 'mentions',
  'closing-keyword': 'max-closing-keywords',
  reference: 'allowed-github-references',
  link: 'allowed-domains',
};

/** Hints on the policy keys that would have allowed the original text. Some edits have no such key. */
function policyHints({ reason, detail }: Edit): string[] {
  const key = POLICY_KEYS[reason];
  if (!key) return [];
  if (reason !== 'link') return [`"${key}" can allow a ${reason.replace('-', ' ')}`];
  return [
    detail.startsWith('non-HTTPS')
      ? `"${key}" allows an http:// link to a host that it lists exactly`
      : `"${key}" can allow a host`,
    ...(detail.endsWith('removed') ? ['"blocked-links: inert" keeps an address readable'] : []),
  ];
}

function describeGroup(field: string, edits: readonly Edit[]): string {
  const details = edits.slice(0, PER_WARNING).map(({ detail }) => detail);
  if (edits.length > PER_WARNING) details.push(`${edits.length - PER_WARNING} more`);
  const hints = new Set<string>();
  for (const edit of edits) for (const hint of policyHints(edit)) hints.add(hint);
  const advice = hints.size > 0 ? ` In the policy, ${[...hints].join('; ')}.` : '';
  return `"${field}" was changed: ${details.join('; ')}.${advice}`;
}

/** Warnings that list the edits by field, each with the policy's key that would allow what was written. */
export function describeEdits(edits: readonly FieldEdit[]): string[] {
  const byField = new Map<string, Map<string, Edit>>();
  for (const edit of edits) byField.set(edit.field, (byField.get(edit.field) ?? new Map()).set(edit.detail, edit));
  const warnings: string[] = [];
  byField.forEach((byDetail, field) => {
    const distinct = [...byDetail.values()];
    for (let start = 0; start < Math.min(distinct.length, MAX_LISTED); start += PER_WARNING) {
      const isLast = start + PER_WARNING >= MAX_LISTED;
      warnings.push(describeGroup(field, distinct.slice(start, isLast ? undefined : start + PER_WARNING)));
    }
  });
  return warnings;
}
