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

/** A valid value for the field, to replace an Actions expression that only a run can evaluate. */
function placeholderFor(name: string, field: Field, { type, options }: Rule, needsValue: boolean): unknown {
  if (name === type.target?.field) return options.target === '*' ? 1 : undefined;
  if (!isRequired(field) && !needsValue) return undefined;
  const { type: kind, enum: choices } = field.schema;
  return type.example.item[name] ?? (Array.isArray(choices) ? choices[0] : kind === 'boolean' ? true : 1);
}

/** A sample as an item. A value that holds an Actions expression is assumed to be valid. */
function itemFrom(sample: unknown, rule: Rule): JsonObject {
  const given = Object.entries(isObject(sample) ? sample : { sample });
  // An item of optional fields, such as an update, needs one of them.
  const needsValue = given.every(([key, value]) => holdsExpression(value) || key === rule.type.target?.field);
  const entries = given.map(([key, value]) => {
    const name = nameIn(rule.type.fields, key) ?? key;
    const field = rule.type.fields[name];
    const isProse = field?.text !== undefined && field.text !== 'plain';
    return [
      key,
      field && holdsExpression(value) && !isProse && name !== 'patch'
        ? placeholderFor(name, field, rule, needsValue)
        : value,
    ];
  });
  return { ...Object.fromEntries(entries.filter(([, value]) => value !== undefined)), type: rule.type.name };
}

/** The policy's samples as the items of a recording, each with its path in the policy. */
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
  const withWorkspace = new Gate(policy, { run, workspace, trial: true });
  // A sample with a `patch` needs no checkout.
  const withoutWorkspace = new Gate(policy, { run, trial: true });
  // A type's own check would refuse an expression, or its placeholder, as missing from the policy's allowlists.
  const rules = policy.rules.map((rule) => ({ ...rule, type: { ...rule.type, check: undefined } }));
  const withoutTypeChecks = new Gate({ ...policy, rules }, { run, trial: true });
  const validator = new RecordingValidator(withWorkspace);
  const refused: { path: Path; reason: string }[] = [];
  for (const [index, { item, path, onTrust }] of samplesOf(policy).entries()) {
    try {
      const gate = onTrust ? withoutTypeChecks : 'patch' in item ? withoutWorkspace : withWorkspace;
      validator.admit(index + 1, await gate.validate(item, true));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      refused.push({ path, reason: error.message });
    }
  }
  return refused;
}
