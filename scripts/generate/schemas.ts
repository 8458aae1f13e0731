import { schemaOf } from '../../src/lib/fields/composite.js';
import type { JsonSchema, Shape } from '../../src/lib/fields/field.js';
import { isObject } from '../../src/lib/util/json.js';
import type { OutputType } from '../../src/outputs/definition.js';
import { REGISTRY } from '../../src/outputs/registry.js';
import { SETTINGS } from '../../src/policy/settings.js';

const DRAFT = 'http://json-schema.org/draft-07/schema#';
const UNSET = { $ref: '#/definitions/unset' };

/** What an author may write where a schema describes the value once read: also an expression, or one value for a list. */
function lenient(schema: JsonSchema): JsonSchema {
  const { description, default: _default, ...rest } = schema;
  const strict = { ...rest };
  if (Array.isArray(rest.anyOf)) strict.anyOf = rest.anyOf.map(lenient);
  if (isObject(rest.items)) strict.items = lenient(rest.items);
  if (isObject(rest.additionalProperties)) strict.additionalProperties = lenient(rest.additionalProperties);
  if (isObject(rest.properties)) {
    strict.properties = Object.fromEntries(
      Object.entries(rest.properties).map(([name, one]) => [name, lenient(one as JsonSchema)]),
    );
  }
  const words = Array.isArray(rest.enum) ? rest.enum.filter((word) => typeof word === 'string') : [];
  if (words.length > 0)
    strict.enum = [...new Set([...(rest.enum as unknown[]), ...words.map((word) => word.toLowerCase())])];
  const anyOf = [strict, ...(isObject(rest.items) ? [rest.items] : []), UNSET];
  return Object.keys(rest).length === 0 ? { description } : { description, anyOf };
}

function withAliases(shape: Shape): Shape {
  const aliases = Object.values(shape).flatMap((field) =>
    (field.aliases ?? []).map((alias) => [alias, { ...field, present: false }]),
  );
  return { ...shape, ...Object.fromEntries(aliases) };
}

function ruleSchema({ description, options, shorthand }: OutputType): JsonSchema {
  const { required, ...long } = schemaOf(withAliases(options));
  const rest = shorthand?.rest && options[shorthand.rest]?.schema.additionalProperties;
  const forms = [rest ? { ...long, additionalProperties: rest } : { ...long, required }, { type: 'boolean' }];
  return lenient({ description, anyOf: [...forms, ...(shorthand?.list ? [options[shorthand.list]?.schema] : [])] });
}

function policySchema(): JsonSchema {
  const settings = Object.entries(schemaOf(SETTINGS).properties as Record<string, JsonSchema>);
  return {
    type: 'object',
    properties: Object.fromEntries([
      ...REGISTRY.map((type) => [type.name, ruleSchema(type)]),
      ...settings.map(([name, schema]) => [name, lenient(schema)]),
    ]),
    additionalProperties: false,
  };
}

function itemSchema({ name, description, fields }: OutputType): JsonSchema {
  const { properties, required = [], ...rest } = schemaOf(fields) as { properties: object; required?: string[] };
  return {
    title: name,
    description,
    ...rest,
    properties: { type: { const: name }, ...properties },
    required: ['type', ...required],
  };
}

/** The files of schemas/, by name. */
export function schemas(frontmatter: JsonSchema): Record<string, JsonSchema> {
  const definitions = { unset: { anyOf: [{ type: 'null' }, { type: 'string', pattern: '\\$\\{' }] } };
  const properties = {
    ...(frontmatter.properties as object),
    'safe-outputs': { anyOf: [{ $ref: 'policy.json' }, { type: 'null' }] },
  };
  return {
    ...Object.fromEntries(REGISTRY.map((type) => [`${type.name}.json`, { $schema: DRAFT, ...itemSchema(type) }])),
    'policy.json': { $schema: DRAFT, title: 'A safe-outputs policy', ...policySchema(), definitions },
    'workflow.json': { $schema: DRAFT, title: "A Markdown workflow's frontmatter", ...frontmatter, properties },
  };
}
