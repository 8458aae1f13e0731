import { ResultSchema, type Tool } from '@modelcontextprotocol/sdk/types.js';
import { toBoolean } from '../../lib/fields/scalars.js';
import { Failure, UsageError } from '../../lib/util/errors.js';
import { asArray, asString, dig, isObject, type JsonObject, parseJson } from '../../lib/util/json.js';
import { didYouMean, normalizeName, quote } from '../../lib/util/text.js';
import type { Server } from '../parse/servers.js';
import { type ConnectSettings, connect, describeProblem } from './connection.js';
import { callSeconds, NO_LIMIT_SECONDS, startupLimit } from './limits.js';

interface CommandSettings extends Pick<ConnectSettings, 'env' | 'cwd'> {
  readStdin(): Promise<string>;
}

function typesOf(schema: unknown): unknown[] {
  const variants = asArray(dig(schema, 'anyOf') ?? dig(schema, 'oneOf'));
  return [dig(schema, 'type') ?? [], variants.flatMap(typesOf)].flat();
}

/** A word is text wherever the tool accepts text, so that a body such as "42" stays as it was typed. */
function toValue(words: readonly string[], schema: unknown): unknown {
  const [word = '', ...others] = words;
  const types = typesOf(schema);
  if (types.includes('string') && others.length === 0) return word;
  const parsed = others.length === 0 ? parseJson(word) : undefined;
  if (others.length > 0 || (types.includes('array') && !Array.isArray(parsed))) {
    return words.map((one) => toValue([one], dig(schema, 'items')));
  }
  if (types.includes('boolean')) return toBoolean(word) ?? word;
  return types.length > 0 ? (parsed ?? word) : word;
}

/** `--name value` and `--name=value`. A name that comes more than once makes a list. */
function argumentsFrom(words: readonly string[], { inputSchema: { properties = {} } }: Tool): JsonObject {
  const given = new Map<string, string[]>();
  for (let index = 0; index < words.length; index++) {
    const [, flag, joined] = /^--([^=]+)(?:=(.*))?$/s.exec(words[index] ?? '') ?? [];
    if (!flag)
      throw new UsageError(`Expected --NAME before ${quote(words[index])}. Put a value with spaces in quotes.`);
    const name = Object.keys(properties).find((known) => normalizeName(known) === normalizeName(flag)) ?? flag;
    const isSwitch = typesOf(properties[name]).includes('boolean') && (words[index + 1] ?? '--').startsWith('--');
    const value = joined ?? (isSwitch ? 'true' : words[++index]);
    if (value === undefined) throw new UsageError(`--${flag} needs a value.`);
    given.set(name, [...(given.get(name) ?? []), value]);
  }
  return Object.fromEntries([...given].map(([name, values]) => [name, toValue(values, properties[name])]));
}

function help(command: string, tools: readonly Tool[]): string {
  const lines = tools.map(({ name, description = '' }) => `  ${name}  ${description.split('\n')[0]}`.trimEnd());
  const usage = [`${command} TOOL [--NAME VALUE]...`, `${command} TOOL . < arguments.json`, `${command} TOOL --help`];
  return ['Usage:', ...usage.map((line) => `  ${line}`), '', 'Tools:', ...lines].join('\n');
}

function toolHelp({ description = '', inputSchema: { properties = {}, required = [] } }: Tool): string {
  const lines = Object.entries(properties).map(([name, schema]) => {
    const kind = [...new Set(typesOf(schema))].join(' or ') + (required.includes(name) ? ', required' : '');
    return `  --${name} (${kind})  ${asString(dig(schema, 'description')) ?? ''}`.trimEnd();
  });
  return [description, '', ...lines].join('\n').trim();
}

/** Runs `COMMAND TOOL --name value` against a server, and returns what to print. A tool's error is a `Failure`. */
export async function callFromShell(
  command: string,
  server: Server,
  [wanted = '--help', ...words]: readonly string[],
  settings: CommandSettings,
): Promise<string> {
  const connection = await connect(server, { ...settings, ...startupLimit(server) });
  if ('problem' in connection) throw new Failure(`${command} could not start. ${describeProblem(connection)}`);
  try {
    const tools = connection.tools.filter(({ name }) => server.allowed?.includes(name) ?? true);
    if (['--help', '-h'].includes(wanted)) return help(command, tools);
    const tool =
      tools.find(({ name }) => name === wanted) ??
      tools.find(({ name }) => normalizeName(name) === normalizeName(wanted));
    if (!tool) {
      const hint =
        didYouMean(
          wanted,
          tools.map(({ name }) => name),
        ) || ` "${command} --help" lists them.`;
      throw new UsageError(`${command} has no tool ${quote(wanted)}.${hint}`);
    }
    if (words[0] === '--help') return toolHelp(tool);
    const args = words.join() === '.' ? parseJson(await settings.readStdin()) : argumentsFrom(words, tool);
    if (!isObject(args)) throw new UsageError('With ".", standard input must hold one JSON object.');
    const params = { name: tool.name, arguments: args };
    const result = await connection.client.request({ method: 'tools/call', params }, ResultSchema, {
      timeout: (callSeconds(server) ?? NO_LIMIT_SECONDS) * 1000,
    });
    const parts = asArray(result.content).map((part) => asString(dig(part, 'text')) ?? JSON.stringify(part));
    const text = parts.join('\n') || JSON.stringify(result.structuredContent ?? {});
    if (result.isError) throw new Failure(text);
    return text;
  } finally {
    await connection.close();
  }
}
