import { UsageError } from '../../lib/util/errors.js';
import { NAME } from '../../lib/util/product.js';
import { passagesOf } from '../../policy/markdown/lines.js';
import { located } from '../../policy/source.js';
import { toYaml } from '../compile/yaml.js';
import type { Body } from './body.js';
import { checkExpressions, type Earlier, EXPRESSION_ADVICE, type Findings } from './expressions.js';
import { MEMORY_DIR } from './tools.js';

const TEMPLATE = /\{\{#(if|runtime-import)\b/;

export interface Prompt {
  readonly text: string;
  /** The file of each sub-agent, by its name. */
  readonly agents: Readonly<Record<string, string>>;
  readonly warnings: readonly string[];
}

/**
 * Instructions added to every prompt, so that the author does not have to write them.
 * @param order the tools of each write job, where their order limits temporary ids.
 */
export function promptNotes(
  hasMemory: boolean,
  writesCode: boolean,
  order: readonly string[][],
  more: readonly string[] = [],
): string {
  const notes = [
    `To change anything on GitHub, call the tools of the ${NAME} MCP server. What they accept is carried out after you finish; your last message is not posted anywhere.`,
    writesCode && 'To propose code, change the files in the workspace and then call the tool. Do not push.',
    order.length > 0 &&
      `Calls are carried out in groups, and cannot use a temporary id from a later group: ${order.map((tools) => tools.join(', ')).join('; then ')}.`,
    hasMemory && `The files in ${MEMORY_DIR} are kept from run to run. Read them first, and leave your notes there.`,
    ...more,
  ];
  return `\n---\n${notes.filter(Boolean).join('\n')}\n`;
}

/** Throws one `UsageError` that lists every expression that a prompt may not use. */
export function readPrompt({ prompt, agents }: Body, earlier: Earlier): Prompt {
  const findings: Findings = { errors: [], warnings: [] };
  const text = checkExpressions(passagesOf(prompt), earlier, findings);
  const files = agents.map(({ name, settings, lines }) => {
    // Claude and Copilot skip a sub-agent that has no description.
    const frontmatter = toYaml({ name, description: `The ${name} sub-agent.`, ...settings });
    return [name, `---\n${frontmatter}---\n${checkExpressions(passagesOf(lines), earlier, findings)}`];
  });
  if (findings.errors.length > 0) throw new UsageError([...findings.errors, EXPRESSION_ADVICE].join('\n'));
  const templates = [...prompt, ...agents.flatMap(({ lines }) => lines)].flatMap(({ prose, file, line }) => {
    const found = TEMPLATE.exec(prose);
    const message = `"${found?.[0]}" is a gh-aw template, which is not supported. It stays in the prompt as text.`;
    return found ? [located(file, { line, column: found.index + 1 }, message)] : [];
  });
  return { text, agents: Object.fromEntries(files), warnings: [...findings.warnings, ...templates] };
}
