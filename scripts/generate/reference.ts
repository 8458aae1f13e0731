import { stringify } from 'yaml';
import { schemaOf } from '../../src/lib/fields/composite.js';
import type { JsonSchema, Shape } from '../../src/lib/fields/field.js';
import { isVerdict } from '../../src/lib/fields/gh-aw.js';
import { permissionsYaml } from '../../src/lib/github/permissions.js';
import { kindName } from '../../src/lib/run-context/event.js';
import { isObject } from '../../src/lib/util/json.js';
import { joinWithOr } from '../../src/lib/util/text.js';
import { MEMORY } from '../../src/outputs/code/push-repo-memory/memory.js';
import { CUSTOM_JOB } from '../../src/outputs/custom/custom-job.js';
import type { OutputType } from '../../src/outputs/definition.js';
import { COMMON_OPTIONS, REPO_OPTIONS, targetOptions } from '../../src/outputs/options.js';
import { REGISTRY } from '../../src/outputs/registry.js';
import { GATEWAY_FIELDS } from '../../src/pipeline/gate/validate.js';
import { loadPolicy } from '../../src/policy/load.js';
import { JOB_SETTINGS, SETTINGS } from '../../src/policy/settings.js';
import { THREAT_DETECTION_KEYS } from '../../src/policy/threat-detection.js';
import { fieldTexts, summaryOf } from './item-wording.js';

const SHARED_OPTIONS: Shape = { ...COMMON_OPTIONS, ...targetOptions(), ...REPO_OPTIONS };
const KINDS: Record<string, string> = { string: 'text', integer: 'number', array: 'list', object: 'map' };

function kindOf(schema: JsonSchema): string {
  if (isVerdict(schema)) return '';
  if (Array.isArray(schema.enum)) return schema.enum.map((word) => `\`${word}\``).join(', ');
  if (Array.isArray(schema.anyOf)) return [...new Set(schema.anyOf.map(kindOf))].filter(Boolean).join(' or ');
  return 'const' in schema ? `\`${schema.const}\`` : (KINDS[String(schema.type)] ?? String(schema.type ?? ''));
}

function rows(schema: JsonSchema, prefix = ''): string[] {
  const nested = Array.isArray(schema.anyOf) ? schema.anyOf.find((one) => one.properties) : schema;
  return Object.entries<JsonSchema>(isObject(nested?.properties) ? nested.properties : {}).flatMap(([name, one]) => {
    if (isVerdict(one)) return [];
    const note = nested.required?.includes(name)
      ? 'Required.'
      : one.default === undefined
        ? ''
        : `Default: \`${JSON.stringify(one.default).replace(/^"|"$/g, '')}\`.`;
    const description = String(one.description ?? '').replace(/(?<=[^.])$/, '.');
    const cells = [`\`${prefix}${name}\``, kindOf(one), `${description} ${note}`.trim()];
    return [`| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`, ...rows(one, `${prefix}${name}.`)];
  });
}

function table(heading: string, shape: Shape): string {
  const lines = rows(schemaOf(Object.fromEntries(Object.entries(shape).filter(([, { hidden }]) => !hidden))));
  return lines.length === 0 ? '' : [`| ${heading} | Value | Meaning |`, '|---|---|---|', ...lines].join('\n');
}

/** Every field that an item may have, with its other names. Those that no tool offers are marked. */
function fieldTable(type: OutputType): string {
  const texts = fieldTexts(type);
  const described = Object.entries(type.fields).map(([name, field]) => {
    const aliases = field.aliases?.map((alias) => `\`${alias}\``) ?? [];
    const sentences = [
      texts[name]?.replace(/(?<=[^.])$/, '.'),
      aliases.length > 0 && `It can also be written as ${joinWithOr(aliases)}.`,
      field.hidden && "The agent's tool does not have this field.",
    ];
    return [name, { ...field, hidden: false, description: sentences.filter(Boolean).join(' ') }];
  });
  // The texts already describe what is inside a map.
  return table('Field', Object.fromEntries(described)).replace(/\n\| `\w+\..*/g, '');
}

const without = (shape: Shape, others: Shape): Shape =>
  Object.fromEntries(Object.entries(shape).filter(([name]) => !(name in others)));

function defaults({ name, example }: OutputType): { max: number; permissions: string } {
  const [rule] = loadPolicy(stringify({ [name]: example.options ?? {} })).rules;
  if (!rule) throw new Error(`The example of ${name} does not enable it.`);
  return {
    max: rule.max,
    permissions: permissionsYaml(rule.type.permissions(rule.options)).replace(/^permissions: \{ ?| ?\}$/g, ''),
  };
}

function section(type: OutputType): string {
  const { name, target, options, example } = type;
  const targets =
    target &&
    `The target is ${joinWithOr(target.kinds.map((kind) => `${kind === 'issue' ? 'an' : 'a'} ${kindName(kind)}`))}.${target.default ? ` The default \`target\` is \`"${target.default}"\`.` : ''}`;
  const repo = !target && 'target-repo' in options && 'It also has the options `target-repo` and `allowed-repos`.';
  const outputs = Object.keys(type.outputs ?? {}).map((output) => `\`${output}\``);
  // A shared option is shown again where it means something else for this type.
  const ownOptions = Object.entries(options).filter(
    ([key, one]) => one.description !== SHARED_OPTIONS[key]?.description,
  );
  const parts = [
    `## ${name}`,
    [
      summaryOf(type),
      targets,
      repo,
      outputs.length > 0 &&
        `The apply action sets ${outputs.length > 1 ? 'these outputs' : 'this output'}: ${outputs.join(', ')}.`,
    ]
      .filter(Boolean)
      .join(' '),
    `\`\`\`json\n${JSON.stringify({ type: name, ...example.item })}\n\`\`\``,
    fieldTable(type),
    table('Option', Object.fromEntries(ownOptions)),
  ];
  return parts.filter(Boolean).join('\n\n');
}

/** The generated parts of the manual, by the name in their `<!-- generated: NAME -->` marks. */
export function reference(): Record<string, string> {
  const overview = REGISTRY.map((type) => {
    const { max, permissions } = defaults(type);
    return `| [\`${type.name}\`](#${type.name}) | ${max} | ${permissions || 'none'} |`;
  });
  return {
    settings: table('Key', without(SETTINGS, JOB_SETTINGS)),
    'job-settings': table('Key', JOB_SETTINGS).replace(/\n\| `threat-detection\..*/g, ''),
    'screening-options': table('Key', THREAT_DETECTION_KEYS),
    'shared-options': table('Option', SHARED_OPTIONS),
    'memory-options': table('Key', MEMORY),
    'custom-jobs': table('Key', without(CUSTOM_JOB, COMMON_OPTIONS)),
    types: [
      ['| Type | Default `max` | Permissions, with default options |', '|---|--:|---|', ...overview].join('\n'),
      `In the name of a field, case, dashes and underscores do not matter. A tool call with an unknown field is refused. In a recording, an unknown field is removed with a warning. The exception is a field named ${joinWithOr(GATEWAY_FIELDS.map((name) => `\`${name}\``))}, which is meant for gh-aw's gateway and is ignored.`,
      ...REGISTRY.map(section),
    ].join('\n\n'),
  };
}
