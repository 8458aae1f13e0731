/** The inputs of an import: checked against the file's `import-schema`, and put into its frontmatter and text. */

import { list, mapOf, object } from '../../lib/fields/composite.js';
import type { Field, Path, Values } from '../../lib/fields/field.js';
import { boolean, choice, text, verbatim } from '../../lib/fields/scalars.js';
import { dig, isObject, type JsonObject } from '../../lib/util/json.js';
import { didYouMean, joinWithOr, quote } from '../../lib/util/text.js';
import { holdsExpression, type Problems } from '../problems.js';

const VALUE = {
  type: choice(['string', 'number', 'boolean', 'choice', 'array', 'object']),
  description: verbatim(''),
  required: boolean(),
  default: verbatim('', { allowEmpty: true }),
  options: list(text(), 'The values of a `choice`.'),
};

const INPUT = { ...VALUE, items: object(VALUE), properties: mapOf({ ...object(VALUE), whenNull: {} }) };

type Input = Values<typeof INPUT>;
export type Inputs = Record<string, Input>;

export const IMPORT_SCHEMA: Field<Inputs, false> = mapOf(
  { ...object(INPUT), whenNull: {} },
  'The inputs that this file accepts when another file imports it.',
);

const KINDS: Readonly<Record<string, [name: string, test: (value: unknown) => boolean]>> = {
  string: ['text', (value) => typeof value !== 'object'],
  number: ['a number', (value) => typeof value === 'number'],
  boolean: ['true or false', (value) => typeof value === 'boolean'],
  array: ['a list', Array.isArray],
  object: ['a map', isObject],
};

function readInput(input: Input, value: unknown, path: Path, problems: Problems): unknown {
  // Only the run knows the value of an expression.
  if (typeof value === 'string' && holdsExpression(value)) return value;
  const { type = '', options, items, properties } = input;
  const [name, test] = KINDS[type] ?? [];
  if (test && !test(value)) problems.invalid(path, `must be ${name}, not ${quote(value)}`);
  else if (type === 'choice' && options && !options.includes(String(value)))
    problems.invalid(path, `must be ${joinWithOr(options.map(quote))}, not ${quote(value)}`);
  else if (items && Array.isArray(value)) return value.map((one, at) => readInput(items, one, [...path, at], problems));
  else if (properties && isObject(value)) return readInputs(properties, value, path, problems);
  return type === 'string' ? String(value) : value;
}

/** The value of each declared input. One that is not given and has no default is empty. */
export function readInputs(declared: Inputs, given: JsonObject, path: Path, problems: Problems): JsonObject {
  const names = Object.keys(declared);
  for (const name of Object.keys(given).filter((key) => !names.includes(key))) {
    problems.error([...path, name], `The imported file has no input ${quote(name)}.${didYouMean(name, names)}`);
  }
  const values = Object.entries(declared).map(([name, input]) => {
    const value = dig(given, name);
    if (value != null) return [name, readInput(input, value, [...path, name], problems)];
    if (input.required && input.default === undefined)
      problems.error(path, `The imported file needs the input ${quote(name)}. Give it under "with".`);
    return [
      name,
      input.default ?? (input.properties ? readInputs(optional(input.properties), {}, path, problems) : ''),
    ];
  });
  return Object.fromEntries(values);
}

function optional(inputs: Inputs): Inputs {
  return Object.fromEntries(Object.entries(inputs).map(([name, input]) => [name, { ...input, required: false }]));
}

const REFERENCE = String.raw`github\.aw\.(?:import-)?inputs\.([\w-]+(?:\.[\w-]+)*)`;
const ALONE = new RegExp(String.raw`^\$\{\{\s*${REFERENCE}\s*\}\}$`);
/** An expression, or a condition of the prompt. */
const EVALUATED = /(?:(?<!\\)\$\{\{|\{\{#?(?:if|else[ _-]?if)\s(?!\s*\$\{\{))(?:'[^']*'|[^'])*?\}\}/g;

const asText = (value: unknown): string => (typeof value === 'object' ? JSON.stringify(value) : String(value));

/** A value as it is written inside an Actions expression. */
function asOperand(value: unknown): string {
  if (typeof value === 'number' || typeof value === 'boolean') return String(value);
  const inner = /^\$\{\{((?:(?!\$\{\{).)*)\}\}$/s.exec(asText(value))?.[1];
  const literal = `'${asText(value).replaceAll("'", "''")}'`;
  if (typeof value === 'object') return `fromJSON(${literal})`;
  return inner === undefined ? literal : `(${inner.trim()})`;
}

/** The value of an input, by its dotted name and the place that uses it. */
type Lookup = (name: string, path: Path) => unknown;

function fillOperands(source: string, path: Path, lookUp: Lookup): string {
  const reference = new RegExp(`'[^']*'|${REFERENCE}`, 'g');
  return source.replace(reference, (match, name?: string) => (name ? asOperand(lookUp(name, path)) : match));
}

export function fillText(text: string, path: Path, lookUp: Lookup): string {
  if (!text.includes('github.aw.')) return text;
  const inCondition = new RegExp(String.raw`(\{\{#?(?:if|else[ _-]?if)\s+)\$\{\{\s*(${REFERENCE})\s*\}\}`, 'g');
  return text.replace(inCondition, '$1$2').replace(EVALUATED, (match) => {
    const name = ALONE.exec(match)?.[1];
    return name ? asText(lookUp(name, path)) : fillOperands(match, path, lookUp);
  });
}

/** Works on parsed values, so that an input cannot add YAML. An input that stands alone keeps its type. */
export function fillValue(value: unknown, path: Path, lookUp: Lookup): unknown {
  if (Array.isArray(value)) {
    return value.flatMap((entry, index) => {
      const filled = fillValue(entry, [...path, index], lookUp);
      return typeof entry === 'string' ? filled : [filled];
    });
  }
  if (isObject(value)) {
    const entries = Object.entries(value);
    return Object.fromEntries(
      entries.map(([key, one]) => [fillText(key, path, lookUp), fillValue(one, [...path, key], lookUp)]),
    );
  }
  if (typeof value !== 'string') return value;
  const name = ALONE.exec(value)?.[1];
  if (path.at(-1) === 'if' && (name || !value.includes('${{'))) {
    const filled = fillOperands(name ? value.slice(3, -2).trim() : value, path, lookUp);
    return filled === value ? value : `\${{ ${filled} }}`;
  }
  return name ? lookUp(name, path) : fillText(value, path, lookUp);
}
