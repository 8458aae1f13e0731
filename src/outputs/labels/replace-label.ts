import { object } from '../../lib/fields/composite.js';
import { required } from '../../lib/fields/field.js';
import { label, text } from '../../lib/fields/scalars.js';
import { orUndefined } from '../../lib/github/errors.js';
import { isKnownError } from '../../lib/github/known-errors.js';
import { Refusal } from '../../lib/util/errors.js';
import { includesName } from '../../lib/util/names.js';
import { quote } from '../../lib/util/text.js';
import { defineType } from '../definition.js';
import { allowList } from '../options.js';
import { allowedName, describeLists, nameListOptions, namesSetTo } from '../shared/names.js';
import { kindFromEvent, kindLimits, refuseKind } from '../shared/target-kinds.js';
import { LABELLED, LABELLED_OPTIONS } from './labelled.js';

const LABELS = '/repos/{owner}/{repo}/issues/{issue_number}/labels';

function describeTransitions(transitions: readonly { from: string; to: string }[] = []): string | false {
  const pairs = transitions.map(({ from, to }) => `${quote(from)} to ${quote(to)}`);
  return pairs.length > 0 && `Allowed changes: ${pairs.join(', ')}.`;
}

export const replaceLabel = defineType({
  name: 'replace-label',
  description: 'Replace one label with another.',
  action: 'Replace a label of',
  max: 5,
  ...LABELLED,
  resumable: true,
  fields: { label_to_remove: required(label()), label_to_add: required(label()) },
  options: {
    'allowed-add': allowList(text(), 'The only labels that the agent may add. `*` is a wildcard.'),
    'allowed-remove': allowList(text(), 'The only labels that the agent may remove. `*` is a wildcard.'),
    blocked: nameListOptions('labels').blocked,
    'allowed-transitions': allowList(
      object({ from: required(label()), to: required(label()) }),
      'The only replacements that the agent may make. Write each as `{ from: LABEL, to: LABEL }`.',
    ),
    ...LABELLED_OPTIONS,
  },
  example: { item: { item_number: 1, label_to_remove: 'bug', label_to_add: 'enhancement' } },
  changes: (item) => ({
    ...namesSetTo('label', [item.label_to_remove], false),
    ...namesSetTo('label', [item.label_to_add], true),
  }),
  limits: (options) => [
    ...describeLists({ allowed: options['allowed-remove'] }, 'May remove'),
    ...describeLists({ allowed: options['allowed-add'], blocked: options.blocked }, 'May add'),
    describeTransitions(options['allowed-transitions']),
    ...kindLimits(options),
  ],

  check(item, options, context) {
    refuseKind(kindFromEvent(item, options, context), options);
    const { blocked, 'allowed-transitions': transitions = [] } = options;
    const old = allowedName(item.label_to_remove, { allowed: options['allowed-remove'], blocked }, 'label to remove');
    const added = allowedName(item.label_to_add, { allowed: options['allowed-add'], blocked }, 'label to add');
    if (includesName([old], added)) throw new Refusal('The two labels are the same. Name two different ones.');
    const isListed = transitions.some(({ from, to }) => includesName([from], old) && includesName([to], added));
    if (transitions.length > 0 && !isListed) {
      throw new Refusal(
        `The change from ${quote(old)} to ${quote(added)} is not allowed ("allowed-transitions"). ${describeTransitions(transitions)}`,
      );
    }
    return { ...item, label_to_remove: old, label_to_add: added };
  },

  async apply({ label_to_remove: old, label_to_add: added }, options, context) {
    const { github, repo } = context;
    context.preview({ facts: { Remove: old, Add: added } });
    const { kind, labels, number, url } = await context.subject();
    refuseKind(kind, options);
    const [hasOld, hasNew] = [includesName(labels, old), includesName(labels, added)];
    if (hasNew && !hasOld) return { status: 'unchanged', reason: 'The label is replaced already.', url };
    // Setting the whole list in one request would lose a label that someone adds after the look-up.
    const issue = { ...repo, issue_number: number };
    if (!hasNew) await github.write(`POST ${LABELS}`, { ...issue, labels: [added] });
    if (hasOld) {
      const removal = github.write(`DELETE ${LABELS}/{name}`, { ...issue, name: old });
      await orUndefined(removal, (error) => isKnownError(error, 'labelAbsent'));
    } else context.warn(`It did not have the label ${quote(old)}, so ${quote(added)} was only added.`);
    return { url, data: { added, removed: hasOld ? old : undefined } };
  },
});
