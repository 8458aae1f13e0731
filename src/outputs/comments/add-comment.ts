import { required } from '../../schema/field.js';
import { markdown } from '../../schema/scalars.js';
import { defineType } from '../definition.js';
import { FOOTER_OPTION } from '../options.js';
import { fromFirst } from '../step-outputs.js';
import { postComment } from './post-comment.js';

export const addComment = defineType({
  name: 'add-comment',
  description: 'Post a comment.',
  action: 'Comment on',
  max: 1,
  target: {
    kinds: ['issue', 'pull-request'],
    field: 'item_number',
    aliases: ['issue_number', 'pull_request_number', 'pr_number', 'pr'],
  },
  creates: 'comment',
  resumable: true,
  fields: { body: required(markdown('Markdown')) },
  options: FOOTER_OPTION,
  example: { item: { item_number: 1, body: 'This happens only with prices that have three decimals.' } },
  outputs: {
    comment_id: fromFirst('The id of the first comment posted.', (receipt) => receipt.id),
    comment_url: fromFirst('The address of the first comment posted.', (receipt) => receipt.url),
  },
  permissions: () => ({ issues: 'write', 'pull-requests': 'write' }),

  async apply(item, _options, context) {
    const body = context.body(item.body);
    context.preview({ body });
    return postComment(context, context.target, body);
  },
});
