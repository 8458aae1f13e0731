import type { Tool } from '@modelcontextprotocol/sdk/types.js';
import { asArray, asString, dig } from '../../lib/util/json.js';
import { count, excerpt } from '../../lib/util/text.js';
import type { Palette } from '../../pipeline/render/palette.js';
import { printable, printableJson } from '../../pipeline/render/printable.js';
import type { Inspected } from './inspect.js';

const SHOWN_LINES = 10;

/** How much is shown of a tool: one line, its parameters, or also its JSON Schema. */
export type Detail = 'line' | 'parameters' | 'schema';

/** Shortens a server's text to one printable line, so that it cannot imitate our output. */
const oneLine = (text: string, length = 200): string => printable(excerpt(text, length));
const indented = (text: string): string => text.replace(/^(?=.)/gm, '    ');

function typeOf(schema: unknown, depth = 0): string {
  if (depth > 3) return '…';
  const choices = asArray(dig(schema, 'enum')).map((choice) => JSON.stringify(choice));
  const variants = asArray(dig(schema, 'anyOf') ?? dig(schema, 'oneOf')).map((one) => typeOf(one, depth + 1));
  const named = [dig(schema, 'type')].flat().flatMap((type) => {
    if (type !== 'array') return asString(type) ?? [];
    const item = typeOf(dig(schema, 'items'), depth + 1);
    return item.includes(' | ') ? `(${item})[]` : `${item}[]`;
  });
  return [choices, variants, named].find((list) => list.length > 0)?.join(' | ') ?? 'any';
}

function parametersOf({ inputSchema: { properties = {}, required = [] } }: Tool) {
  return Object.entries(properties).map(([name, schema]) => ({
    signature: oneLine(`${name}${required.includes(name) ? '' : '?'}: ${typeOf(schema)}`),
    description: oneLine(asString(dig(schema, 'description')) ?? '', 500),
  }));
}

function toolLines(tool: Tool, isAllowed: boolean, detail: Detail, { bold, dim, green, red }: Palette): string[] {
  const parameters = parametersOf(tool);
  const name = bold(oneLine(tool.name));
  if (detail === 'line') {
    const mark = isAllowed ? green('allowed    ') : red('not allowed');
    return [`  ${mark}  ${name}(${parameters.map(({ signature }) => signature).join(', ')})`];
  }
  return [
    `\n  ${name}: ${isAllowed ? green('allowed') : red('not allowed')}`,
    indented(printable(tool.description?.trim() ?? '')),
    ...parameters.map(({ signature, description }) => `    - ${signature}${description && `  ${dim(description)}`}`),
    detail === 'schema' ? `\n${indented(printableJson(tool.inputSchema, 2))}` : '',
  ].filter(Boolean);
}

/** A server and its tools, or only the one that is `wanted`, for a terminal. */
export function listing(
  { name, allowed, finding }: Inspected,
  detail: Detail,
  paint: Palette,
  wanted?: string,
): string {
  if ('problem' in finding) {
    const last = finding.output?.trim().split('\n').slice(-SHOWN_LINES).join('\n');
    const output = last ? `  It printed:\n${indented(printable(last))}\n` : '';
    return `${paint.bold(name)}: ${paint.red('failed')}. ${oneLine(finding.problem, 500)}\n${output}`;
  }
  const { product, tools } = finding;
  const isAllowed = (tool: Tool): boolean => allowed?.includes(tool.name) ?? true;
  const totals = `${count(tools.length, 'tool')}, ${tools.filter(isAllowed).length} allowed`;
  const lines = tools
    .filter((tool) => wanted === undefined || tool.name === wanted)
    .flatMap((tool) => toolLines(tool, isAllowed(tool), detail, paint));
  return `${[`${paint.bold(name)} (${oneLine(product, 80)}): ${totals}`, ...lines].join('\n')}\n`;
}
