/** Reads the agent's text as the value of a typed field, of an issue or of a project. */
import { Failure } from '../../lib/util/errors.js';
import { joinWithOr, quote } from '../../lib/util/text.js';

export interface Named {
  readonly id: string;
  readonly name: string;
}

/** Whether it is a day of the calendar, as YYYY-MM-DD. */
export function isDate(text: string): boolean {
  return /^\d{4}-\d\d-\d\d$/.test(text) && new Date(text).toJSON()?.startsWith(text) === true;
}

const loosely = (name: string): string =>
  name
    .toLowerCase()
    .replace(/[\s_-]+/g, ' ')
    .trim();

/** The entry of exactly this name, or else one that differs only in case, dashes and underscores. */
export function findNamed<T extends Named>(entries: readonly T[], name: string): T | undefined {
  return entries.find((one) => one.name === name) ?? entries.find((one) => loosely(one.name) === loosely(name));
}

function invalidValue(field: Named, form: string, value: string): Failure {
  return new Failure(`The field ${quote(field.name)} takes ${form}, not ${quote(value)}.`);
}

export function dateFor(field: Named, value: string): string {
  if (isDate(value)) return value;
  throw invalidValue(field, 'a date as YYYY-MM-DD', value);
}

export function numberFor(field: Named, value: string): number {
  if (/^-?\d+(\.\d+)?$/.test(value)) return Number(value);
  throw invalidValue(field, 'a number', value);
}

export function optionIdFor(field: Named, options: readonly Named[], value: string): string {
  const option = findNamed(options, value);
  if (option) return option.id;
  throw invalidValue(field, joinWithOr(options.map(({ name }) => quote(name))) || 'no value yet', value);
}

/** A multi-select value has commas between its options, unless it is the name of one. */
export function optionIdsFor(field: Named, options: readonly Named[], value: string): string[] {
  const names = findNamed(options, value) ? [value] : value.split(',');
  return [...new Set(names.map((name) => optionIdFor(field, options, name.trim())))].sort();
}
