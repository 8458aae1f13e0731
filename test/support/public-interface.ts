import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { runNode } from './shipped.js';

async function commandLine(cli: string, command: string[]): Promise<string[]> {
  const { stdout } = await runNode([cli, ...command, '--help']);
  const section = (title: string) => new RegExp(`^${title}:\\n((?: .*\\n)+)`, 'm').exec(stdout)?.[1] ?? '';
  const flags = [...section('Options').matchAll(/^ {2}(-\S.*?)(?: {2}|$)/gm)].flatMap(([, usage]) =>
    usage.match(/(?<![\w-])--?[a-z][\w-]*/gi).map((flag) => `${flag}${/[<[]/.test(usage) ? ' VALUE' : ''}`),
  );
  const commands = (section('Commands').match(/^ {2}[a-z-]+/gm) ?? []).map((name) => name.trim());
  const below = commands.filter((name) => name !== 'help').map((name) => commandLine(cli, [...command, name]));
  return [...flags.map((flag) => ['command', ...command, flag].join(' ')), ...(await Promise.all(below)).flat()];
}

function actions(root: string): string[] {
  return ['.', ...readdirSync(join(root, 'actions')).map((name) => `actions/${name}`)].flatMap((dir) => {
    const { inputs = {}, outputs = {} } = parse(readFileSync(join(root, dir, 'action.yml'), 'utf8'));
    return [
      ...Object.keys(inputs).map((name) => `action ${dir} input ${name}`),
      ...Object.keys(inputs).flatMap((name) => (inputs[name].required ? `action ${dir} requires ${name}` : [])),
      ...Object.keys(outputs).map((name) => `action ${dir} output ${name}`),
    ];
  });
}

async function library(index: string): Promise<string[]> {
  const { field, ...rest } = await import(index);
  return [...Object.keys(rest), ...Object.keys(field).map((name) => `field.${name}`)].map((name) => `library ${name}`);
}

/** Every flag, action input and output, and library export of a built copy of the project, one to a line. */
export async function publicInterface(root: string): Promise<string[]> {
  const flags = await commandLine(join(root, 'dist/cli.js'), []);
  return [...flags, ...actions(root), ...(await library(join(root, 'dist/index.js')))].sort();
}
