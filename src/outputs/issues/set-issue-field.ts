import { required } from '../../lib/fields/field.js';
import { matching, text } from '../../lib/fields/scalars.js';
import { Refusal } from '../../lib/util/errors.js';
import { includesName } from '../../lib/util/names.js';
import { fullName } from '../../lib/util/repo.js';
import { quote } from '../../lib/util/text.js';
import { defineType } from '../definition.js';
import { allowList } from '../options.js';
import {
  checkIntent,
  INTENT_FIELDS,
  INTENT_OPTION,
  intentFacts,
  intentOf,
  intentOmits,
  intentRequires,
  suggested,
} from '../shared/intent.js';
import { describeLists } from '../shared/names.js';
import {
  allowedField,
  fetchFieldValues,
  fetchIssueFields,
  hasValue,
  noSuchField,
  setFieldValues,
  toFieldValue,
} from './issue-fields.js';

export const setIssueField = defineType({
  name: 'set-issue-field',
  description: 'Set a custom field of an issue, such as Priority.',
  action: 'Set a field of',
  max: 5,
  target: { kinds: ['issue'], field: 'issue_number', aliases: ['item_number'] },
  resumable: true,
  fields: {
    field_name: text("The field's name", { maxLength: 128 }),
    value: required(text('Text, a number, a date as YYYY-MM-DD, or options with commas between', { maxLength: 256 })),
    field_node_id: matching(
      /^[\w=+/-]{1,256}$/,
      "a field's node id",
      'The node id of the field, which can be given instead of `field_name`',
      { hidden: true },
    ),
    ...INTENT_FIELDS,
  },
  options: {
    'allowed-fields': allowList(text(), 'The only fields that the agent may set. `*` is a wildcard.'),
    ...INTENT_OPTION,
  },
  example: { item: { issue_number: 1, field_name: 'Priority', value: 'High' } },
  permissions: () => ({ issues: 'write' }),
  changes: (item) => ({ [`field:${item.field_name?.toLowerCase() ?? item.field_node_id}`]: item.value }),
  limits: (options) => describeLists({ allowed: options['allowed-fields'] }, 'Fields'),
  omits: intentOmits,
  requires: (options) => ['field_name', ...intentRequires(options)],

  check(given, options, context) {
    const item = checkIntent(given, options, context);
    if (item.field_name)
      return { ...item, field_name: allowedField(item.field_name.trim(), options['allowed-fields']) };
    if (item.field_node_id) return item;
    throw new Refusal('"field_name" is required, and is missing or empty. Give it a value.');
  },

  async apply(item, options, context) {
    const { field_name: name = '', field_node_id: id } = item;
    context.preview({ facts: { Field: name || id, Value: item.value, ...intentFacts(item) } });
    const fields = await fetchIssueFields(context);
    if (fields.length === 0)
      return {
        status: 'skipped',
        reason: `${fullName(context.repo)} has no issue fields; an organization defines them.`,
      };
    const field = fields.find((one) => (id ? one.id === id : includesName([one.name], name)));
    if (!field) throw noSuchField(context, fields, id ?? name);
    if (name && !includesName([field.name], name))
      throw new Refusal(`"field_node_id" is the field ${quote(field.name)}, and "field_name" is ${quote(name)}.`);
    allowedField(field.name, options['allowed-fields']);
    const value = toFieldValue(context, field, item.value.trim());
    const { nodeId, url } = await context.subject();
    if (hasValue(await fetchFieldValues(context, nodeId), value))
      return { status: 'unchanged', reason: `Its ${field.name} has this value already.`, url };
    const intent = intentOf(item);
    await setFieldValues(context, nodeId, [{ ...value, ...intent }]);
    const isHeld = intent && !context.staged && !hasValue(await fetchFieldValues(context, nodeId), value);
    return isHeld ? suggested(`${quote(item.value)} for ${field.name}`, url) : { url };
  },
});
