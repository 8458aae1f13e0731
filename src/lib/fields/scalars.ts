import { joinWithOr, normalizeName, quote } from '../util/text.js';
import { type Field, type FieldTraits, Invalid, scalar, type TextKind } from './field.js';

/** GitHub takes 65,536 UTF-16 units in a body; the rest is room for the footer and the marker. */
export const BODY_LIMIT = 65_000;

export function toText(value: unknown): string {
  if (typeof value === 'string') return value;
  if (typeof value === 'number') return String(value);
  throw new Invalid(`must be text, not ${quote(value)}`);
}

type TextField = (description?: string, traits?: FieldTraits) => Field<string, false>;

function textField(text: TextKind, maxLength: number): TextField {
  return (description = '', traits = {}) =>
    scalar(description, { type: 'string' }, toText, { text, maxLength, ...traits });
}

/** A body that GitHub renders. */
export const markdown: TextField = textField('markdown', BODY_LIMIT);
export const title: TextField = textField('title', 256);
export const label: TextField = textField('label', 50);
export const branch: TextField = textField('branch', 256);
export const commitMessage: TextField = textField('commit', BODY_LIMIT);
/** Text that is never rendered as Markdown: a path, a name, an id. */
export const text: TextField = textField('plain', 1024);

/** Text that must match a pattern. `form` describes it in the error message, such as `a commit SHA`. */
export function matching(
  pattern: RegExp | ((text: string) => boolean),
  form: string,
  description = '',
  traits?: FieldTraits,
): Field<string, false> {
  const convert = (value: unknown): string => {
    const given = toText(value).trim();
    if (!(typeof pattern === 'function' ? pattern(given) : pattern.test(given)))
      throw new Invalid(`must be ${form}, not ${quote(value)}`);
    return given;
  };
  return scalar(description, { type: 'string' }, convert, { text: 'plain', ...traits });
}

export function login(description = '', traits?: FieldTraits): Field<string, false> {
  const name = matching(/^[\w-]{1,39}(\[bot\])?$/, 'a GitHub login', description, traits);
  return {
    ...name,
    read: (value, ...rest) => name.read(typeof value === 'string' ? value.replace(/^@/, '') : value, ...rest),
  };
}

/** A whole number, also as `"12"` or `"#12"`. */
export function toWholeNumber(value: unknown): number | undefined {
  const given = typeof value === 'string' && /^\s*#?-?\d+\s*$/.test(value) ? Number(value.replace('#', '')) : value;
  return typeof given === 'number' && Number.isSafeInteger(given) ? given : undefined;
}

export function integer(
  description = '',
  { min = 1, max = Number.MAX_SAFE_INTEGER, ...traits }: FieldTraits & { min?: number; max?: number } = {},
): Field<number, false> {
  const range = max === Number.MAX_SAFE_INTEGER ? `of at least ${min}` : `from ${min} to ${max}`;
  const convert = (value: unknown): number => {
    const number = toWholeNumber(value);
    if (number === undefined || number < min || number > max) {
      throw new Invalid(`must be a whole number ${range}, not ${quote(value)}`);
    }
    return number;
  };
  return scalar(description, { type: 'integer', minimum: min }, convert, { offered: { type: 'integer' }, ...traits });
}

export function decimal(description = '', traits?: FieldTraits): Field<number, false> {
  const convert = (value: unknown): number => {
    const number = typeof value === 'string' && /^\s*-?\d+(\.\d+)?\s*$/.test(value) ? Number(value) : value;
    if (typeof number !== 'number' || !Number.isFinite(number))
      throw new Invalid(`must be a number, not ${quote(value)}`);
    return number;
  };
  return scalar(description, { type: 'number' }, convert, traits);
}

export function toBoolean(value: unknown): boolean | undefined {
  const word = typeof value === 'object' ? '' : String(value).trim().toLowerCase();
  if (word !== 'true' && word !== 'false') return undefined;
  return word === 'true';
}

export function boolean(description = '', traits?: FieldTraits): Field<boolean, false> {
  const convert = (value: unknown): boolean => {
    const flag = toBoolean(value);
    if (flag === undefined) throw new Invalid(`must be true or false, not ${quote(value)}`);
    return flag;
  };
  return scalar(description, { type: 'boolean' }, convert, traits);
}

/** One of a few words, in any case. */
export function choice<const T extends string>(
  choices: readonly T[],
  description = '',
  traits?: FieldTraits,
): Field<T, false> {
  const convert = (value: unknown): T => {
    const word = typeof value === 'object' ? '' : String(value);
    const found =
      choices.find((name) => name === word) ?? choices.find((name) => normalizeName(name) === normalizeName(word));
    if (found === undefined) throw new Invalid(`must be ${joinWithOr(choices.map(quote))}, not ${quote(value)}`);
    return found;
  };
  return scalar(description, { type: 'string', enum: choices }, convert, traits);
}

/** A value that another program reads, such as a job's steps. */
export function verbatim(description: string, traits?: FieldTraits): Field<unknown, false> {
  return scalar(description, {}, (value) => value, { verbatim: true, ...traits });
}
