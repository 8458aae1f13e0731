import { quote } from '../util/text.js';
import { type Field, type FieldTraits, Invalid, scalar } from './field.js';
import { toWholeNumber } from './scalars.js';

const PATTERN = '^aw_[a-z0-9_]{3,12}$';

/** Matches a reference to a temporary id in text, such as `#aw_bug1`. */
export const TEMPORARY_ID_IN_TEXT = /(?<![\w/&])#aw_[A-Za-z0-9_]{3,12}(?!\w)/gi;

/** Normalizes a temporary id: lower case, with no `#`. */
export function toTemporaryId(value: unknown): string | undefined {
  const id = typeof value === 'string' ? value.trim().replace(/^#/, '').toLowerCase() : '';
  return new RegExp(PATTERN).test(id) ? id : undefined;
}

export function temporaryId(description: string): Field<string, false> {
  const convert = (value: unknown): string => {
    const id = toTemporaryId(value);
    if (!id) throw new Invalid(`must be "aw_" and 3 to 12 letters or digits, such as "aw_bug1", not ${quote(value)}`);
    return id;
  };
  return scalar(description, { type: 'string', pattern: PATTERN }, convert, { offered: { type: 'string' } });
}

/** The number of an issue, pull request or discussion, or the temporary id of one that this run creates. */
export function reference(description = '', traits?: FieldTraits): Field<number | string, false> {
  const convert = (value: unknown): number | string => {
    const found = toTemporaryId(value) ?? toWholeNumber(value);
    if (found === undefined || (typeof found === 'number' && found < 1)) {
      throw new Invalid(`must be a number such as 12, or a temporary id such as "aw_bug1", not ${quote(value)}`);
    }
    return found;
  };
  const schema = {
    anyOf: [
      { type: 'integer', minimum: 1 },
      { type: 'string', pattern: PATTERN },
    ],
  };
  return scalar(description, schema, convert, { offered: { type: 'string' }, reference: true, ...traits });
}
