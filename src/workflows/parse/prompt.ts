import { UsageError } from '../../lib/util/errors.js';
import { NAME } from '../../lib/util/product.js';
import type { Line } from '../../policy/markdown/lines.js';
import type { Template } from '../agent-setup/template.js';
import { toYaml } from '../compile/yaml.js';
import type { Body } from './body.js';
import { type Earlier, EXPRESSION_ADVICE } from './expressions.js';
import { PromptChecker } from './prompt-text.js';

export interface Prompt {
  readonly text: string;
  /** The file of each sub-agent, by its name. */
  readonly agents: Readonly<Record<string, string>>;
  /** What its directives need, if it has any. */
  readonly values?: Template['values'];
  readonly importsFiles: boolean;
  readonly warnings: readonly string[];
}

/**
 * Instructions added to every prompt, so that the author does not have to write them.
 * @param order the tools of each write job, where their order limits temporary ids.
 */
export function promptNotes(writesCode: boolean, order: readonly string[][], more: readonly string[] = []): string {
  const notes = [
    `To change anything on GitHub, call the tools of the ${NAME} MCP server. What they accept is carried out after you finish; your last message is not posted anywhere.`,
    writesCode && 'To propose code, change the files in the workspace and then call the tool. Do not push.',
    order.length > 0 &&
      `Calls are carried out in groups, and cannot use a temporary id from a later group: ${order.map((tools) => tools.join(', ')).join('; then ')}.`,
    ...more,
  ];
  return `\n---\n${notes.filter(Boolean).join('\n')}\n`;
}

/** Throws one `UsageError` that lists every expression and directive that a prompt may not use. */
export function readPrompt({ prompt, agents, root }: Body, earlier: Earlier): Prompt {
  const checker = new PromptChecker(root, earlier);
  const check = (lines: readonly Line[]): string =>
    `${checker
      .check(lines)
      .replace(/^\s*\n/, '')
      .trimEnd()}\n`;
  const text = check(prompt);
  const files = agents.map(({ name, settings, lines }) => {
    // Claude and Copilot skip a sub-agent that has no description.
    const frontmatter = toYaml({ name, description: `The ${name} sub-agent.`, ...settings });
    return [name, `---\n${frontmatter}---\n${check(lines)}`];
  });
  const { errors, warnings, values, importsFiles } = checker;
  if (errors.size > 0) {
    const advice = [...errors].some((error) => /(is not allowed|" is never closed)\.$/.test(error));
    throw new UsageError([...errors, ...(advice ? [EXPRESSION_ADVICE] : [])].join('\n'));
  }
  return {
    text,
    agents: Object.fromEntries(files),
    values: values.size > 0 || importsFiles ? Object.fromEntries(values) : undefined,
    importsFiles,
    warnings: [...warnings],
  };
}
