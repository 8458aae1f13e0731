import { UsageError } from '../../lib/util/errors.js';
import { findRepositoryRoot } from '../../policy/markdown/document.js';
import type { MarkdownFile } from '../../policy/markdown/imports.js';
import type { Line } from '../../policy/markdown/lines.js';
import { located } from '../../policy/source.js';
import { type SubAgent, splitSubAgents } from './sub-agents.js';

export interface Body {
  readonly prompt: readonly Line[];
  readonly agents: readonly SubAgent[];
  /** The real path of the repository. */
  readonly root: string;
}

function addAgent(agents: SubAgent[], agent: SubAgent): void {
  const { file, line } = agent.heading;
  const other = agents.find(({ name }) => name === agent.name)?.heading;
  if (!other) agents.push(agent);
  else if (other.file !== file || other.line !== line) {
    const message = `The sub-agent "${agent.name}" is already defined at ${other.file}:${other.line}. Rename one.`;
    throw new UsageError(located(file, { line, column: 1 }, message));
  }
}

/** A workflow's text with its imports and includes in place, and its sub-agents taken out. */
export function assembleBody(workflow: MarkdownFile): Body {
  const agents: SubAgent[] = [];
  const expand = ({ imports, includes, lines }: MarkdownFile): Line[] => {
    const withIncludes = (some: readonly Line[]): Line[] =>
      some.flatMap((line) => {
        const included = includes.get(line);
        if (included) return expand(included);
        return includes.has(line) ? [] : [line];
      });
    const before = imports.flatMap(expand);
    const own = splitSubAgents(lines);
    for (const agent of own.agents) addAgent(agents, { ...agent, lines: withIncludes(agent.lines) });
    return [...before, ...withIncludes(own.prompt)];
  };
  return { prompt: expand(workflow), agents, root: findRepositoryRoot(workflow.source.file) };
}
