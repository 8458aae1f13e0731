import { nameIn } from '../../lib/fields/composite.js';
import { type Field, isRequired, type Path } from '../../lib/fields/field.js';
import type { Run } from '../../lib/run-context/run.js';
import type { Workspace } from '../../lib/run-context/workspace.js';
import { Refusal } from '../../lib/util/errors.js';
import { isObject, type JsonObject } from '../../lib/util/json.js';
import type { Policy, Rule } from '../../policy/policy.js';
import { holdsExpression } from '../../policy/problems.js';
import { Gate } from './gate.js';
import { RecordingValidator } from './recording-validator.js';

/** Something that the field takes, in place of a value that only a run will know. */
function standIn(name: string, field: Field, { type, options }: Rule, isAlone: boolean): unknown {
  if (name === type.target?.field) return options.target === '*' ? 1 : undefined;
  if (!isRequired(field) && !isAlone) return undefined;
  const { type: kind, enum: choices } = field.schema;
  return type.example.item[name] ?? (Array.isArray(choices) ? choices[0] : kind === 'boolean' ? true : 1);
}

/** A sample as an item. A value that holds an Actions expression is taken on trust. */
function itemFrom(sample: unknown, rule: Rule): JsonObject {
  const given = Object.entries(isObject(sample) ? sample : { sample });
  // An item of optional fields, such as an update, needs one of them.
  const isAlone = given.every(([key, value]) => holdsExpression(value) || key === rule.type.target?.field);
  const entries = given.map(([key, value]) => {
    const name = nameIn(rule.type.fields, key) ?? key;
    const field = rule.type.fields[name];
    const isProse = field?.text !== undefined && field.text !== 'plain';
    return [
      key,
      field && holdsExpression(value) && !isProse && name !== 'patch' ? standIn(name, field, rule, isAlone) : value,
    ];
  });
  return { ...Object.fromEntries(entries.filter(([, value]) => value !== undefined)), type: rule.type.name };
}

/** The policy's samples as the items of a recording, each with its place in the policy. */
export function samplesOf(policy: Policy): { item: JsonObject; path: Path; onTrust: boolean }[] {
  return policy.rules.flatMap((rule) =>
    (rule.options.samples ?? []).map((sample, index) => ({
      item: itemFrom(sample, rule),
      path: [...(rule.path ?? []), 'samples', index],
      onTrust:
        !rule.type.fields.patch &&
        isObject(sample) &&
        Object.entries(sample).some(([key, value]) => key !== 'body' && holdsExpression(value)),
    })),
  );
}

/** Each sample that the collector would refuse as a call, and why. */
export async function refusedSamples(
  policy: Policy,
  run: Run,
  workspace: Workspace,
): Promise<{ path: Path; reason: string }[]> {
  const inCheckout = new Gate(policy, { run, workspace, trial: true });
  // A sample's `patch` stands for the checkout.
  const withPatch = new Gate(policy, { run, trial: true });
  // A type's own check would hold an expression, or its stand-in, against the policy's lists.
  const rules = policy.rules.map((rule) => ({ ...rule, type: { ...rule.type, check: undefined } }));
  const trusting = new Gate({ ...policy, rules }, { run, trial: true });
  const screening = new RecordingValidator(inCheckout);
  const refused: { path: Path; reason: string }[] = [];
  for (const [index, { item, path, onTrust }] of samplesOf(policy).entries()) {
    try {
      const gate = onTrust ? trusting : 'patch' in item ? withPatch : inCheckout;
      screening.admit(index + 1, await gate.validate(item, true));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      refused.push({ path, reason: error.message });
    }
  }
  return refused;
}
