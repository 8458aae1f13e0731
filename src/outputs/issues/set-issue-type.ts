import { required } from '../../lib/fields/field.js';
import { text } from '../../lib/fields/scalars.js';
import { isNotFound, isStatus, orUndefined } from '../../lib/github/errors.js';
import { Failure } from '../../lib/util/errors.js';
import { asArray, asString, dig } from '../../lib/util/json.js';
import { fullName } from '../../lib/util/repo.js';
import { quote } from '../../lib/util/text.js';
import type { ApplyContext } from '../context.js';
import { defineType } from '../definition.js';
import {
  checkIntent,
  INTENT_FIELDS,
  INTENT_OPTION,
  intentFacts,
  intentOmits,
  intentRequires,
  restIntent,
  suggested,
} from '../shared/intent.js';
import { allowedName, describeLists, nameListOptions } from '../shared/names.js';

function hasType(issue: unknown, name: string): boolean {
  return (asString(dig(issue, 'type', 'name')) ?? '').toLowerCase() === name.toLowerCase();
}

async function explainTypeNotSet({ github, repo }: ApplyContext, name: string): Promise<Failure> {
  const types = await orUndefined(
    github.read<{ name: string }[]>('GET /repos/{owner}/{repo}/issue-types', repo),
    isNotFound,
  );
  const known = types?.length
    ? `The types in ${fullName(repo)} are: ${types.map((type) => type.name).join(', ')}.`
    : `${fullName(repo)} has no issue types; an organization defines them.`;
  return new Failure(`GitHub did not set the type to ${quote(name)}. ${known} Setting one needs push access.`);
}

export const setIssueType = defineType({
  name: 'set-issue-type',
  description: "Set an issue's type.",
  action: 'Set the type of',
  max: 5,
  target: { kinds: ['issue'], field: 'issue_number', aliases: ['item_number'] },
  resumable: true,
  fields: {
    issue_type: required(text('Such as Bug; "" clears it', { maxLength: 128, allowEmpty: true })),
    ...INTENT_FIELDS,
  },
  options: { ...nameListOptions('types'), ...INTENT_OPTION },
  example: { item: { issue_number: 1, issue_type: 'Bug' } },
  permissions: () => ({ issues: 'write' }),
  changes: ({ issue_type: type, suggest }) => (suggest ? {} : { type }),
  omits: intentOmits,
  requires: intentRequires,
  limits: (options) => describeLists(options),

  check(given, options, context) {
    const item = checkIntent(given, options, context);
    const name = item.issue_type.trim();
    return { ...item, issue_type: name && allowedName(name, options, 'issue type') };
  },

  async apply(item, _options, context) {
    const { issue_type: name } = item;
    const intent = restIntent(item);
    context.preview({ facts: { Type: name || 'none', ...intentFacts(item) } });
    const { raw, number, url } = await context.subject();
    if (hasType(raw, name)) return { status: 'unchanged', reason: `Its type is ${name || 'none'} already.`, url };
    const after = await context.github
      .write('PATCH /repos/{owner}/{repo}/issues/{issue_number}', {
        ...context.repo,
        issue_number: number,
        type: intent ? { value: name || null, ...intent } : name || null,
      })
      .catch((error: unknown) =>
        isStatus(error, 422) && error.facts.fields?.includes('type') ? raw : Promise.reject(error),
      );
    if (context.staged || hasType(after, name)) return { url };
    const isPending = asArray(dig(after, 'suggestions', 'type')).some((one) => !dig(one, 'ignored'));
    if (isPending) return suggested(`the type ${name || 'none'}`, url);
    throw await explainTypeNotSet(context, name);
  },
});
