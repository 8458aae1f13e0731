import type { Field } from '../lib/fields/field.js';
import type { Policy, Rule } from './policy.js';

/** A field's maximum length, minus the prefix, header and footer that apply adds to it. */
export function lengthLimit(name: string, field: Field, { options }: Rule, { settings }: Policy): number | undefined {
  const { footer = '', 'footer-install': install = '', 'body-header': header = '' } = settings.messages ?? {};
  const around = [
    settings.messages?.['disclosure-header'],
    header,
    settings['body-footer'],
    options['body-footer'],
    footer,
    install,
  ];
  const added = name === 'title' ? options['title-prefix'] : name === 'body' ? around.join('') : '';
  return field.maxLength && Math.max(Math.min(20, field.maxLength), field.maxLength - (added?.length ?? 0));
}
