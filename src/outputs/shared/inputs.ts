import { list, mapOf, object } from '../../lib/fields/composite.js';
import {
  type Field,
  type Path,
  type Reading,
  required,
  type Shape,
  type Values,
  withDefault,
} from '../../lib/fields/field.js';
import { boolean, choice, decimal, markdown, text, verbatim } from '../../lib/fields/scalars.js';

const INPUT = {
  description: text('What the agent is told of it.'),
  type: withDefault(choice(['string', 'boolean', 'number', 'choice']), 'string'),
  required: boolean(),
  default: verbatim('The value where the agent gives none.'),
  options: list(text(), 'The values of a `choice`. They make a string one too.'),
};

type Input = Values<typeof INPUT>;

const MAX_INPUT_LENGTH = 524_288;

function baseField({ type, description, options = [] }: Input): Field {
  if (type === 'boolean') return boolean(description);
  if (type === 'number') return decimal(description);
  if (options.length > 0) return choice(options, description);
  const string = markdown(description, { maxLength: MAX_INPUT_LENGTH });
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
  const field = baseField(input);
  if (input.default !== undefined) return withDefault(field, field.read(input.default, [...path, 'default'], reading));
  return input.required ? required(field) : field;
}

/** Typed inputs, declared as for `workflow_dispatch`, and read as the shape of a tool's arguments. */
export const INPUTS_OPTION: Field<Shape, false> = mapOf(
  { ...object(INPUT), whenNull: {}, default: undefined, read: readInput },
  'The arguments: `description`, `type` (string, boolean, number or choice), `required`, `default` and `options`.',
);
