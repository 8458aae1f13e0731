import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse, stringify } from 'yaml';
import { REGISTRY } from '../../src/outputs/registry.js';
import { ROOT } from '../build.js';

type Entries = Record<string, { description: string; default?: string }>;

/** The root action.yml, with the outputs that the types declare after its own. */
export function rootAction(): string {
  const [head] = /^[\s\S]*`npm run generate`\.\n/.exec(readFileSync(join(ROOT, 'action.yml'), 'utf8')) ?? [];
  const outputs = REGISTRY.flatMap((type) => Object.entries(type.outputs ?? {})).map(([name, { description }]) => [
    name,
    { description },
  ]);
  return head + stringify(Object.fromEntries(outputs), { lineWidth: 0 }).replace(/^(?=.)/gm, '  ');
}

function table(heading: string, entries: Entries = {}): string[] {
  const rows = Object.entries(entries).map(([name, { description, default: value }]) => {
    const text = `${description.trim()}${value ? ` Default: \`${value}\`.` : ''}`;
    return `| \`${name}\` | ${text.replaceAll('|', '\\|').replaceAll('\n', ' ')} |`;
  });
  return rows.length === 0 ? [] : [[`| ${heading} | Meaning |`, '|---|---|', ...rows].join('\n')];
}

/** Each action's inputs and outputs as tables, under the name `action-NAME`. */
export function actionTables(): Record<string, string> {
  const folders = readdirSync(join(ROOT, 'actions')).filter((name) =>
    existsSync(join(ROOT, 'actions', name, 'action.yml')),
  );
  const files = [['apply', 'action.yml'], ...folders.map((name) => [name, `actions/${name}/action.yml`])];
  return Object.fromEntries(
    files.map(([name, file = '']) => {
      const { inputs, outputs } = parse(readFileSync(join(ROOT, file), 'utf8'));
      return [`action-${name}`, [...table('Input', inputs), ...table('Output', outputs)].join('\n\n')];
    }),
  );
}
