import { list, mapOf, object } from '../../lib/fields/composite.js';
import { type Field, Invalid, required, scalar, type Values } from '../../lib/fields/field.js';
import { unsupported } from '../../lib/fields/gh-aw.js';
import { boolean, choice, integer, text, verbatim } from '../../lib/fields/scalars.js';
import { isObject } from '../../lib/util/json.js';
import { joinWithOr, quote } from '../../lib/util/text.js';
import { variables } from './fields.js';

export const LANGUAGES = ['run', 'script', 'py', 'go'] as const;
export type Language = (typeof LANGUAGES)[number];

/** gh-aw's name for the server of each key, because existing prompts mention it. */
export const SCRIPT_SERVERS = { 'mcp-scripts': 'mcpscripts', 'safe-inputs': 'safeinputs' } as const;

const INPUT = {
  type: choice(
    ['string', 'number', 'integer', 'boolean', 'array', 'object'],
    'The type of the value. Default: `string`.',
  ),
  description: text(),
  required: boolean(),
  default: verbatim('The value to use if the agent gives none.'),
  enum: list(verbatim(''), 'The only values that are accepted.'),
};

function code(description: string): Field<string, false> {
  const convert = (value: unknown): string => {
    if (typeof value !== 'string' || !value.trim()) throw new Invalid(`must be code, not ${quote(value)}`);
    if (!value.includes('${{')) return value;
    throw new Invalid('has an expression, whose value would run as code. Pass the value in "env"');
  };
  return scalar(description, { type: 'string' }, convert, { verbatim: true });
}

const SCRIPT = {
  description: required(text('Text that tells the agent what the tool does.')),
  inputs: mapOf({ ...object(INPUT), whenNull: {} }, 'The arguments of the tool, by name.'),
  env: variables('Environment variables for the script. They can be secrets.'),
  timeout: integer('The time limit for one call, in seconds. Default: `tools.timeout`, or 60 if that is not set.', {
    max: 86_400,
  }),
  run: code('A bash script. Each input is in an environment variable, such as `INPUT_NAME` for the input `name`.'),
  script: code(
    'The body of an async JavaScript function. Each input is a variable, and is also in the object `inputs`.',
  ),
  py: code('A Python script. The inputs are in the dictionary `inputs`.'),
  go: code('The body of `main` in Go. The inputs are in the map `inputs`.'),
  dependencies: unsupported('Install the packages in "steps".'),
};

export type ScriptInput = Values<typeof INPUT>;
export type Script = Values<typeof SCRIPT>;
export type Scripts = Readonly<Record<string, Script>>;

export function inputVariable(name: string): string {
  return `INPUT_${name.toUpperCase().replaceAll('-', '_')}`;
}

function hasType(value: unknown, type: ScriptInput['type'] = 'string'): boolean {
  if (type === 'integer') return Number.isInteger(value);
  if (type === 'array') return Array.isArray(value);
  return type === 'object' ? isObject(value) : typeof value === type;
}

/** Why an input cannot have this value, as the end of a sentence. */
export function problemWithValue(value: unknown, { type = 'string', enum: choices }: ScriptInput): string | undefined {
  if (!hasType(value, type)) return `must have the type ${type}, not ${quote(value)}`;
  const written = choices?.map((one) => JSON.stringify(one));
  if (!written || written.includes(JSON.stringify(value))) return undefined;
  return `must be ${joinWithOr(written)}, not ${quote(value)}`;
}

function problemWith(name: string, script: Script): string | undefined {
  const isName = (word: string): boolean => /^[A-Za-z][\w-]{0,63}$/.test(word);
  if (!isName(name)) return 'needs another name: letters, digits, "-" and "_"';
  if (LANGUAGES.filter((language) => language in script).length !== 1) {
    return 'needs exactly one of "run", "script", "py" and "go"';
  }
  const names = Object.keys(script.inputs ?? {});
  const misnamed = names.find((input) => !isName(input));
  if (misnamed !== undefined) return `has the input ${quote(misnamed)}. Name it with letters, digits, "-" and "_"`;
  const twin = names.map(inputVariable).find((variable, index, all) => all.indexOf(variable) < index);
  return twin && `has two inputs that would both be ${twin}. Rename one`;
}

/** Commands that load code from the current folder, though they name no file. */
const LOADS_FROM_FOLDER = /(?<![\w-])(?:p?npx\b|bunx\b|python[\d.]* +(?:-[cm]\b|-(?!\S)|<<)|node +-[ep]\b)/;

/** A script starts in the workspace, since it may use a relative path. One that has `cd` has chosen its own folder. */
export function warningAbout({ run = '' }: Script): string | undefined {
  const code = run.replace(/^\s*#.*/gm, '');
  const [command] = LOADS_FROM_FOLDER.exec(code) ?? [];
  if (!command || /\bcd /.test(code)) return undefined;
  return `${quote(command)} loads code from the workspace, where the agent can write, and this script runs outside the sandbox. Start the script with: cd "$(mktemp -d)"`;
}

const BY_NAME = mapOf(
  object(SCRIPT),
  'Your own tools, written as short scripts. They run outside the sandbox, so they can use secrets that the agent cannot read.',
);

export const SCRIPTS: Field<Record<string, Script>, false> = {
  ...BY_NAME,
  read(value, path, reading) {
    // In older workflows, `mode` chose how gh-aw served the tools.
    const hasMode = isObject(value) && typeof value.mode === 'string';
    if (hasMode) reading.ignored?.([...path, 'mode'], 'has no effect here. The tools are always served over HTTP.');
    const tools = hasMode ? Object.fromEntries(Object.entries(value).filter(([key]) => key !== 'mode')) : value;
    const scripts = BY_NAME.read(tools, path, reading);
    for (const [name, script] of Object.entries(scripts ?? {})) {
      // A language whose code was refused is missing from `script`, and has its own message.
      const problem = problemWith(name, { ...(isObject(tools) && (tools[name] as object)), ...script });
      if (problem) reading.invalid([...path, name], problem);
      for (const [key, input] of Object.entries(script.inputs ?? {})) {
        const wrong = input.default !== undefined && problemWithValue(input.default, input);
        if (wrong) reading.invalid([...path, name, 'inputs', key, 'default'], wrong);
      }
    }
    return scripts;
  },
};
