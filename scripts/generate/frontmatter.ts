/** The manual's tables of a workflow's keys. */
import { schemaOf } from '../../src/lib/fields/composite.js';
import type { Field, JsonSchema } from '../../src/lib/fields/field.js';
import { VERDICTS } from '../../src/lib/fields/gh-aw.js';
import { asArray, isObject } from '../../src/lib/util/json.js';
import { COMMON_OPTIONS } from '../../src/outputs/options.js';
import { REGISTRY } from '../../src/outputs/registry.js';
import { SETTINGS } from '../../src/policy/settings.js';
import { FRONTMATTER, FRONTMATTER_SCHEMA } from '../../src/workflows/parse/frontmatter.js';
import type { Importable } from '../../src/workflows/parse/merge-rules.js';

const row = (...cells: string[]): string => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;

function keyTable(): string {
  const rows = Object.entries<Field & Partial<Importable>>(FRONTMATTER)
    .filter(([, { hidden }]) => !hidden)
    .map(([name, { description, merge }]) => row(`\`${name}\``, description, merge?.words ?? ''));
  return [row('Key', 'Meaning', 'In an import'), '|---|---|---|', ...rows].join('\n');
}

interface Found {
  readonly name: string;
  readonly verdict: unknown;
  readonly reason: string;
}

function findVerdicts(schema: JsonSchema, name: string, description = ''): Found[] {
  const reason = String(schema.description ?? description);
  if (VERDICTS.some((verdict) => verdict === schema.$comment))
    return [{ name: 'const' in schema ? `${name}: ${schema.const}` : name, verdict: schema.$comment, reason }];
  const inside = (key: string): string => (name ? `${name}.${key}` : key);
  const children: [unknown, string][] = [
    ...[...asArray(schema.anyOf), schema.items].map((one): [unknown, string] => [one, name]),
    ...Object.entries(schema.properties ?? {}).map(([key, one]): [unknown, string] => [one, inside(key)]),
    [schema.additionalProperties, inside('*')],
  ];
  return children.flatMap(([one, path]) => (isObject(one) ? findVerdicts(one, path, reason) : []));
}

/** Keys with the same reason share a row. */
function verdictTable(verdict: string, heading: string): string {
  const found = [
    ...findVerdicts(FRONTMATTER_SCHEMA, ''),
    ...findVerdicts(schemaOf(SETTINGS), 'safe-outputs'),
    // Every type has the common options, so they are listed once.
    ...findVerdicts(schemaOf(COMMON_OPTIONS), 'TYPE'),
    ...REGISTRY.flatMap(({ name, options }) => {
      const own = Object.entries(options).filter(([key]) => !(key in COMMON_OPTIONS));
      return findVerdicts(schemaOf(Object.fromEntries(own)), name);
    }),
  ].filter((one) => one.verdict === verdict);
  const rows = [...new Set(found.map(({ reason }) => reason))].map((reason) => {
    const names = new Set(found.filter((one) => one.reason === reason).map(({ name }) => `\`${name}\``));
    return row([...names].join(', '), reason.replace(/(?<!: )"([^"]+)"/g, '`$1`'));
  });
  return [row('Key', heading), '|---|---|', ...rows].join('\n');
}

export function frontmatterTables(): Record<string, string> {
  return {
    frontmatter: keyTable(),
    'keys-accepted': verdictTable('accepted', 'Why'),
    'keys-no-effect': verdictTable('no effect', 'Why'),
    'keys-not-supported': verdictTable('not supported', 'What to do'),
  };
}
