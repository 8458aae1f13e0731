import type { ErrorObject, ValidateFunction } from 'ajv';
import { readShape } from '../../lib/fields/composite.js';
import type { Path, Shape } from '../../lib/fields/field.js';
import { Refusal } from '../../lib/util/errors.js';
import { isTooDeep, type JsonObject, MAX_DEPTH } from '../../lib/util/json.js';
import { didYouMean, formatNumber, nearestName, quote } from '../../lib/util/text.js';
import type { OutputType } from '../../outputs/definition.js';
import { REGISTRY } from '../../outputs/registry.js';
import { isUnsupportedField } from '../../policy/unsupported.js';
import { PRECOMPILED } from './precompiled.js';

/** gh-aw's tools take these for its own gateway. They say nothing about the item. */
export const GATEWAY_FIELDS = ['secrecy', 'integrity'];
const MAX_PROBLEMS = 5;
/** Far more than any type keeps. Each entry is sanitized, so a longer list is refused unread. */
const MAX_LIST_ENTRIES = 1000;

const validators = new WeakMap<OutputType, ValidateFunction>();

function refuseIfAny(problems: readonly string[]): void {
  if (problems.length > 0) throw new Refusal(problems.slice(0, MAX_PROBLEMS).join(' '));
}

/** An item's fields, normalized. An unknown field is refused during a tool call, and dropped with a warning later. */
export function readFields(
  fields: Shape,
  given: JsonObject,
  duringToolCall: boolean,
  warn: (message: string) => void,
): JsonObject {
  if (isTooDeep(given)) throw new Refusal(`The item is over the limit of ${MAX_DEPTH} levels of nesting. Flatten it.`);
  const problems: string[] = [];
  const dropped: Path[] = [];
  const name = (path: Path): string => quote(path.join('.'));
  const values = readShape(fields, given, [], {
    maxEntries: MAX_LIST_ENTRIES,
    repaired(path, how) {
      // A tool's schema has no unions, so it asks for a number as a string. That deserves no warning.
      if (!duringToolCall) warn(`${name(path)} ${how}.`);
    },
    invalid: (path, problem) => problems.push(`${name(path)} ${problem}.`),
    unknownKey(path, known) {
      const key = String(path.at(-1));
      if (GATEWAY_FIELDS.includes(key)) return;
      if (path.length === 1 && fields.body && isUnsupportedField(key)) {
        const problem = `${name(path)} belongs to a gh-aw feature that is not supported`;
        if (duringToolCall) problems.push(`${problem}. Leave it out.`);
        else warn(`${problem}, and was dropped.`);
      } else if (!duringToolCall) dropped.push(path);
      else if (problems.length < MAX_PROBLEMS)
        problems.push(
          `Unknown field ${name(path)}.${nearestName(key, known) ? didYouMean(key, known) : ''} The fields are: ${known.join(', ') || 'none'}.`,
        );
    },
  });
  refuseIfAny(problems);
  // One warning for them all: one for each could take more memory than the recording does.
  const listed = dropped.slice(0, MAX_PROBLEMS).map(name).join(', ');
  const others = dropped.length > MAX_PROBLEMS ? ` and ${formatNumber(dropped.length - MAX_PROBLEMS)} more` : '';
  if (dropped.length === 1) warn(`The unknown field ${listed} was dropped.`);
  if (dropped.length > 1) warn(`The unknown fields ${listed}${others} were dropped.`);
  return values;
}

function describeSchemaError({ keyword, params, instancePath, message }: ErrorObject): string {
  if (keyword === 'required')
    return `"${params.missingProperty}" is required, and is missing or empty. Give it a value.`;
  const name = instancePath.slice(1).replaceAll('/', '.');
  return keyword === 'maxItems'
    ? `"${name}" takes at most ${params.limit} entries. Send fewer.`
    : `"${name}" ${message}.`;
}

async function loadValidator(type: OutputType): Promise<ValidateFunction> {
  const precompiled = REGISTRY.includes(type) ? PRECOMPILED[type.name] : undefined;
  return precompiled?.() ?? (await import('./compile-validator.js')).compileValidator(type.fields);
}

/** Validates clean fields against the type's JSON Schema, which is the one in `schemas/`. */
export async function validateFields(type: OutputType, values: JsonObject): Promise<void> {
  const validate = validators.get(type) ?? (await loadValidator(type));
  validators.set(type, validate);
  if (!validate(values)) refuseIfAny((validate.errors ?? []).map(describeSchemaError));
}
