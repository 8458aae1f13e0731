import { choice, markdown, text } from '../../lib/fields/scalars.js';
import { Refusal } from '../../lib/util/errors.js';
import { includesName } from '../../lib/util/names.js';
import { quote } from '../../lib/util/text.js';
import { defineType } from '../definition.js';
import { FOOTER_OPTION } from '../options.js';
import { ALLOW_BODY_OPTION, closeTarget, withAllowedBody } from '../shared/close.js';
import { requireFields } from '../shared/field-rules.js';

export const closeDiscussion = defineType({
  name: 'close-discussion',
  description: 'Close a discussion.',
  action: 'Close',
  max: 1,
  target: { kinds: ['discussion'], field: 'discussion_number', aliases: ['item_number'] },
  resumable: true,
  fields: {
    body: markdown('Closing comment'),
    reason: choice(['RESOLVED', 'DUPLICATE', 'OUTDATED', 'ANSWERED']),
  },
  options: {
    'required-category': text('The discussion must be in this category. Give its name or its slug.'),
    ...ALLOW_BODY_OPTION,
    ...FOOTER_OPTION,
  },
  example: { item: { discussion_number: 3, body: 'Gift cards are on sale now.', reason: 'RESOLVED' } },
  changes: () => ({ state: 'closed' }),
  permissions: () => ({ discussions: 'write' }),
  limits: ({ 'required-category': category }) => [category && `It must be in the category ${quote(category)}.`],
  omits: (options) => (options['allow-body'] ? [] : ['body']),
  requires: () => ['body'],

  check(item, options, context) {
    if (options['allow-body']) requireFields(item, ['body']);
    return withAllowedBody(item, options, context);
  },

  apply: ({ body, reason = 'RESOLVED' }, { 'required-category': wanted }, context) =>
    closeTarget(context, {
      text: body,
      // gh-aw offers ANSWERED, which GitHub does not have.
      reason: reason === 'ANSWERED' ? 'RESOLVED' : reason,
      check({ number, category }) {
        if (!wanted || (category && includesName([category.name, category.slug], wanted))) return;
        throw new Refusal(
          `Discussion #${number} is in ${quote(category?.name)}, not in ${quote(wanted)} ("required-category").`,
        );
      },
    }),
});
