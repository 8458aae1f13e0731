import { list, mapOf, object, readShape } from '../../lib/fields/composite.js';
import {
  type Field,
  isRequired,
  type Path,
  type Reading,
  required,
  type Shape,
  scalar,
  type Values,
  withDefault,
} from '../../lib/fields/field.js';
import { boolean, choice, decimal, integer, markdown, text, verbatim } from '../../lib/fields/scalars.js';
import { Refusal } from '../../lib/util/errors.js';
import { isObject, type JsonObject } from '../../lib/util/json.js';
import { count, didYouMean, quote } from '../../lib/util/text.js';
import type { CheckContext } from '../context.js';

const MAX_INPUT_LENGTH = 524_288;

const INPUT = {
  description: text('The description of the input, which the agent reads.'),
  type: withDefault(choice(['string', 'boolean', 'number', 'choice']), 'string'),
  required: boolean(),
  default: verbatim('The value to use if the agent gives none.'),
  options: list(
    text(),
    'The values that the agent can choose from. A `string` input with `options` works like a `choice`.',
  ),
  'max-length': integer('The maximum number of characters of a string. You can also write `maxLength`.', {
    max: MAX_INPUT_LENGTH,
  }),
};

type Input = Values<typeof INPUT>;

function baseField({ type, description, options = [], 'max-length': maxLength = MAX_INPUT_LENGTH }: Input): Field {
  if (type === 'boolean') return boolean(description);
  if (type === 'number') return decimal(description);
  if (options.length > 0) return choice(options, description);
  const string = markdown(description, { maxLength });
  return {
    ...string,
    text: 'data',
    // Asked for JSON in a string, a model often sends the value itself.
    read(value, path, reading) {
      if (typeof value !== 'object') return string.read(value, path, reading);
      reading.repaired(path, 'was written as JSON text');
      return JSON.stringify(value);
    },
  };
}

/** Reads an input's declaration as the field that it declares. */
function readInput(value: unknown, path: Path, reading: Reading): Field | undefined {
  const input = object(INPUT).read(value, path, reading);
  if (!input) return undefined;
  if (input.type === 'choice' && !input.options?.length) reading.invalid(path, 'is a choice, so it needs "options"');
  if ((input.type === 'boolean' || input.type === 'number') && input.options)
    reading.invalid(path, 'has "options", which only a choice takes. Remove them, or set "type: choice"');
  if (input['max-length'] && (input.type !== 'string' || input.options?.length))
    reading.invalid(path, 'has "max-length", which only a string without "options" takes. Remove it');
  const field = baseField(input);
  if (input.default !== undefined) return withDefault(field, field.read(input.default, [...path, 'default'], reading));
  return input.required ? required(field) : field;
}

/** Typed inputs, declared as for `workflow_dispatch`, and read as the shape of a tool's arguments. */
export const INPUTS_OPTION: Field<Shape, false> = mapOf(
  { ...object(INPUT), whenNull: {}, default: undefined, read: readInput },
  'The arguments of the tool, by name. Each can have `description`, `type` (`string`, `boolean`, `number` or `choice`), `required`, `default`, `options` and `max-length`.',
);

/** GitHub's limit on a dispatch's inputs, less room for what we add to them. */
const MAX_BYTES = 64_000;
const INPUT_NAME = /^[A-Za-z_][\w-]{0,99}$/;

function toValue(value: unknown): unknown {
  return isObject(value) || Array.isArray(value) ? JSON.stringify(value) : value;
}

/** An item's `inputs`. Each is a text, a number or a boolean; a list or a map is taken as JSON text. */
export const INPUTS_FIELD: Field<JsonObject, false> = {
  ...mapOf(scalar('', { type: ['string', 'number', 'boolean'] }, toValue, { text: 'data' }), 'Values by input name'),
  offered: { type: 'object', additionalProperties: { type: 'string' } },
};

/** Converts a name from the policy to a tool name that every model provider accepts. */
export function asToolName(name: string): string {
  return name
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, '_')
    .replace(/^(?![a-z])/, 'run_')
    .slice(0, 64);
}

/** Sanitizing can change a choice such as `@acme/web`, so this maps it back to the policy's value. */
function withChoicesRestored(given: JsonObject, declared: Shape, { clean }: CheckContext): JsonObject {
  const restore = (name: string, value: unknown): unknown => {
    const choices = Object.hasOwn(declared, name) ? declared[name]?.schema.enum : undefined;
    return (Array.isArray(choices) && choices.find((one) => clean(one, 'data') === value)) || value;
  };
  return Object.fromEntries(Object.entries(given).map(([name, value]) => [name, restore(name, value)]));
}

function readDeclaredInputs(given: JsonObject, declared: Shape, context: CheckContext): JsonObject {
  const values: JsonObject = readShape(declared, withChoicesRestored(given, declared, context), [], {
    repaired() {},
    invalid([name], problem) {
      throw new Refusal(`The input ${quote(name)} ${problem}.`);
    },
    unknownKey([name], known) {
      if (!context.duringToolCall)
        return context.warn(`The policy declares no input ${quote(name)}, so it was dropped.`);
      throw new Refusal(`The policy declares no input ${quote(name)}.${didYouMean(String(name), known)}`);
    },
  });
  for (const [name, field] of Object.entries(declared)) {
    const value = Object.hasOwn(values, name) ? values[name] : undefined;
    if (value === undefined && isRequired(field))
      throw new Refusal(`The input "${name}" is required. Give it a value.`);
    // Defaults are added after the gate has sanitized the item. Sanitize them too, so that a second pass changes
    // nothing.
    if (typeof value !== 'string' || !field.text) continue;
    const clean = context.clean(value, field.text);
    if (field.maxLength && clean.length > field.maxLength)
      throw new Refusal(`The input "${name}" is over the limit of ${count(field.maxLength, 'character')}. Shorten it.`);
    values[name] = clean;
  }
  return values;
}

/**
 * Validates an item's inputs against those that the policy declares. If it declares none, any valid name is allowed.
 */
export function checkInputs(given: JsonObject, declared: Shape | undefined, context: CheckContext): JsonObject {
  // The gate sanitizes values, not names.
  if (Object.keys(given).some((name) => context.clean(name, 'plain') !== name))
    throw new Refusal('The name of an input holds a secret or a control character. Use the names that the tool takes.');
  const inputs = declared ? readDeclaredInputs(given, declared, context) : given;
  const invalidName = declared ? undefined : Object.keys(inputs).find((name) => !INPUT_NAME.test(name));
  if (invalidName !== undefined)
    throw new Refusal(`${quote(invalidName)} cannot name an input. Use letters, digits, "-" and "_".`);
  const size = Buffer.byteLength(JSON.stringify(inputs));
  if (size <= MAX_BYTES) return inputs;
  throw new Refusal(
    `The inputs have ${count(size, 'byte')}, and the limit is ${count(MAX_BYTES, 'byte')}. Shorten them.`,
  );
}

/** The inputs as the facts of a preview. */
export function inputFacts(inputs: JsonObject): Record<string, string> {
  return Object.fromEntries(Object.entries(inputs).map(([name, value]) => [`Input ${name}`, String(value)]));
}
