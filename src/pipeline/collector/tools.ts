import { type Field, isRequired, type Shape } from '../../lib/fields/field.js';
import { kindName } from '../../lib/run-context/event.js';
import type { Run } from '../../lib/run-context/run.js';
import type { JsonObject } from '../../lib/util/json.js';
import { joinWithOr } from '../../lib/util/text.js';
import { type ToolVariant, toolName } from '../../outputs/definition.js';
import { lengthLimit } from '../../policy/lengths.js';
import type { Policy, Rule } from '../../policy/policy.js';

export interface ToolDefinition {
  readonly name: string;
  readonly description: string;
  readonly inputSchema: { type: 'object'; properties: Record<string, object>; required?: string[] };
}

export interface Tool {
  readonly definition: ToolDefinition;
  readonly rule: Rule;
  /** Set where the arguments are not the item's fields. */
  readonly variant?: ToolVariant;
}

const WITHDRAW_TOOL: ToolDefinition = {
  name: 'withdraw',
  description: 'Take back an item that you recorded, and free its slot.',
  inputSchema: {
    type: 'object',
    properties: { item: { type: 'integer', description: 'Its number, from the reply to that call' } },
    required: ['item'],
  },
};

function targetLimits({ type, options }: Rule, run: Run): (string | false | undefined)[] {
  if (!type.target) return [];
  const kinds = joinWithOr(type.target.kinds.map(kindName));
  const trigger = run.event?.target ? ` (#${run.event.target.number})` : '';
  const { target, 'required-labels': labels = [], 'required-title-prefix': prefix } = options;
  return [
    target === 'triggering'
      ? `Only on the triggering ${kinds}${trigger}.`
      : target === '*'
        ? `On any ${kinds}.`
        : target !== undefined && `Only on #${target}.`,
    labels.length > 0 && `It must be labelled ${labels.join(' and ')}.`,
    prefix && `Its title must start with ${JSON.stringify(prefix)}.`,
  ];
}

function repoLimit({ options }: Rule): string | false {
  const repos = [options['target-repo'] ?? 'this one', ...(options['allowed-repos'] ?? [])];
  return (
    (repos.length > 1 || Boolean(options['target-repo'])) && `Repository: ${joinWithOr(repos).replace(/^\*$/, 'any')}.`
  );
}

/** A description costs tokens on every turn, so it adds only the limits on the call. */
function describe(summary: string, rule: Rule, run: Run): string {
  const { type, options, max } = rule;
  const sentences = [
    /[.!?]$/.test(summary) ? summary : `${summary}.`,
    Number.isFinite(max) && `Max ${max} per run${options.min ? `, min ${options.min}` : ''}.`,
    ...targetLimits(rule, run),
    repoLimit(rule),
    options['title-prefix'] && `${JSON.stringify(options['title-prefix'])} is put before the title.`,
    ...(type.limits?.(options, run) ?? []),
    options.staged
      ? 'Calls are only previewed, after you finish.'
      : 'Calls are real, and carried out after you finish.',
  ];
  return sentences.filter(Boolean).join(' ');
}

/** The fields that have an effect under this policy. */
function offeredFields({ type, options }: Rule, policy: Policy): Shape {
  const { target, 'target-repo': repo, 'allowed-repos': repos = [] } = options;
  const field = type.target?.field;
  const canBeCreated = policy.rules.some((other) => type.target?.kinds.some((kind) => kind === other.type.creates));
  const omitted = [
    ...(type.omits?.(options) ?? []),
    'target-repo' in type.options && repo !== '*' && repos.length === 0 && 'repo',
    target !== '*' && !canBeCreated && field,
  ];
  const offered = Object.entries(type.fields).filter(([name, { hidden }]) => !hidden && !omitted.includes(name));
  const needed = [...(type.requires?.(options) ?? []), target === '*' && field];
  return Object.fromEntries(
    offered.map(([name, one]) => [name, needed.includes(name) ? { ...one, present: true } : one]),
  );
}

function property(name: string, field: Field, rule: Rule, policy: Policy): JsonObject {
  const schema = field.offered ?? field.schema;
  const isProse = schema.type === 'string' && (field.text === 'markdown' || field.text === 'title');
  return {
    ...schema,
    ...(isProse && { maxLength: lengthLimit(name, field, rule, policy) }),
    ...(field.description && { description: field.description }),
    ...(field.default !== undefined && { default: field.default }),
  };
}

/** The tools of the enabled types. Their schemas are flat, which every model provider accepts. */
export function toolsOf(policy: Policy, run: Run): Tool[] {
  return policy.rules.flatMap((rule) => {
    const { type, options } = rule;
    const define = (name: string, description: string, fields: Shape): ToolDefinition => {
      const entries = Object.entries(fields);
      const required = entries.filter(([, field]) => isRequired(field)).map(([key]) => key);
      const properties = Object.fromEntries(entries.map(([key, field]) => [key, property(key, field, rule, policy)]));
      return {
        name,
        description: describe(description, rule, run),
        inputSchema: { type: 'object', properties, ...(required.length > 0 && { required }) },
      };
    };
    const variants = type.tools?.(options);
    if (!variants)
      return [{ rule, definition: define(toolName(type.name), type.description, offeredFields(rule, policy)) }];
    return variants.map((variant) => ({
      rule,
      variant,
      definition: define(variant.name, variant.description, variant.fields),
    }));
  });
}

/** What the collector lists. */
export function toolList(policy: Policy, run: Run): ToolDefinition[] {
  return [...toolsOf(policy, run).map(({ definition }) => definition), WITHDRAW_TOOL];
}
