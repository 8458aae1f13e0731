import { Invalid, scalar } from '../../lib/fields/field.js';
import { toBoolean } from '../../lib/fields/scalars.js';
import { quote } from '../../lib/util/text.js';

export type Footer = boolean | 'if-body';

const WORDS = new Map<string, Footer>([
  ['always', true],
  ['none', false],
  ['if-body', 'if-body'],
]);

function toFooter(value: unknown): Footer {
  const footer = toBoolean(value) ?? WORDS.get(String(value).trim().toLowerCase());
  if (footer === undefined) throw new Invalid(`must be always, none, if-body, true or false, not ${quote(value)}`);
  return footer;
}

export function reviewFooter(whose: string) {
  return scalar(
    `Whether ${whose} gets the footer: \`always\` (the default), \`none\`, or \`if-body\` for only under a text.`,
    { anyOf: [{ enum: [...WORDS.keys()] }, { type: 'boolean' }] },
    toFooter,
  );
}
