import { list } from '../../lib/fields/composite.js';
import { required } from '../../lib/fields/field.js';
import { reference } from '../../lib/fields/references.js';
import { label, text } from '../../lib/fields/scalars.js';
import { Refusal } from '../../lib/util/errors.js';
import type { JsonObject } from '../../lib/util/json.js';
import { defineType } from '../definition.js';
import { linkSubIssue } from '../shared/issue.js';
import { checkTitleAndLabels, nameOf } from '../shared/targets.js';

const OWN_PARENT = 'An issue cannot be its own sub-issue. Name two different issues.';

export const linkSubIssueType = defineType({
  name: 'link-sub-issue',
  description: 'Make an issue a sub-issue of another.',
  action: 'Add a sub-issue to',
  max: 5,
  target: { kinds: ['issue'], field: 'parent_issue_number', aliases: ['parent'], default: '*' },
  resumable: true,
  fields: { sub_issue_number: required(reference('Number or temporary id')) },
  options: {
    'required-labels': list(label(), 'The parent must have all of these labels.', {
      aliases: ['parent-required-labels'],
    }),
    'required-title-prefix': text('The title of the parent must start with this text.', {
      aliases: ['parent-title-prefix'],
    }),
    'sub-required-labels': list(label(), 'The sub-issue must have all of these labels.'),
    'sub-title-prefix': text('The title of the sub-issue must start with this text.'),
  },
  example: { item: { parent_issue_number: 1, sub_issue_number: 4 } },
  permissions: () => ({ issues: 'write' }),
  limits: ({ 'sub-required-labels': labels = [], 'sub-title-prefix': prefix }) => [
    labels.length > 0 && `The sub-issue must be labelled ${labels.join(' and ')}.`,
    prefix && `The sub-issue's title must start with ${JSON.stringify(prefix)}.`,
  ],

  check(item) {
    if (item.sub_issue_number === (item as JsonObject).parent_issue_number) throw new Refusal(OWN_PARENT);
    return item;
  },

  async apply(item, options, context) {
    const child = await context.lookUp(context.resolve(item.sub_issue_number), ['issue']);
    if (nameOf(child) === nameOf(context.target)) throw new Refusal(OWN_PARENT);
    const isFiltered = options['sub-title-prefix'] || options['sub-required-labels']?.length;
    if (isFiltered)
      checkTitleAndLabels(await context.beforeRun(child), options, 'sub-title-prefix', 'sub-required-labels');
    const { alreadyLinked } = await linkSubIssue(context, context.target, child);
    const data = { sub_issue: nameOf(child) };
    return alreadyLinked
      ? { status: 'unchanged', reason: `${nameOf(child)} is its sub-issue already.`, data }
      : { data };
  },
});
