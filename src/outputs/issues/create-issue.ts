import { mergeNames } from '../../base/names.js';
import { list } from '../../schema/compounds.js';
import { required } from '../../schema/field.js';
import { label, login, markdown, title } from '../../schema/scalars.js';
import { defineType } from '../definition.js';
import { CREATE_OPTIONS } from '../options.js';
import { fromFirst } from '../step-outputs.js';
import { openIssue } from './open-issue.js';

export const createIssue = defineType({
  name: 'create-issue',
  description: 'Open a GitHub issue.',
  action: 'Create an issue in',
  max: 1,
  crossRepo: true,
  creates: 'issue',
  resumable: true,
  fields: {
    title: required(title()),
    body: required(markdown('Markdown')),
    labels: list(label(), '', { maxItems: 10 }),
  },
  options: {
    ...CREATE_OPTIONS,
    assignees: list(login(), 'Assigned to the issue.'),
  },
  example: {
    item: {
      title: 'Cart total is off by a cent',
      body: 'Each line is rounded before the sum is taken.',
      labels: ['bug'],
    },
  },
  outputs: {
    created_issue_number: fromFirst('The number of the first issue created.', (receipt) => receipt.number),
    created_issue_url: fromFirst('The address of the first issue created.', (receipt) => receipt.url),
  },
  permissions: () => ({ issues: 'write' }),

  async apply(item, options, context) {
    const issue = {
      title: context.title(item.title),
      body: context.body(item.body),
      labels: mergeNames(options.labels, item.labels),
      assignees: options.assignees ?? [],
    };
    const facts = { Labels: issue.labels.join(', '), Assignees: issue.assignees.join(', ') };
    context.preview({ title: issue.title, body: issue.body, facts });
    return (await openIssue(context, issue)).outcome;
  },
});
