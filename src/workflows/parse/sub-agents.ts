import { object } from '../../lib/fields/composite.js';
import type { Values } from '../../lib/fields/field.js';
import { matching } from '../../lib/fields/scalars.js';
import { UsageError } from '../../lib/util/errors.js';
import { quote } from '../../lib/util/text.js';
import { headingOf, type Line, textOf } from '../../policy/markdown/lines.js';
import { located, parseSource, splitFrontmatter } from '../../policy/source.js';
import { WorkflowProblems } from './problems.js';

const PLAIN = matching(/^(?!.*\$\{\{)/s, 'text with no expression');
const SETTINGS = { model: PLAIN, description: PLAIN };

export const AGENT_NAME = /^[a-z][a-z0-9_-]*$/;

export interface SubAgent {
  readonly name: string;
  readonly heading: Line;
  readonly settings: Values<typeof SETTINGS>;
  readonly lines: readonly Line[];
}

function readSubAgent(name: string, heading: Line, lines: readonly Line[]): SubAgent {
  const { file, line } = heading;
  if (!AGENT_NAME.test(name)) {
    const advice = 'Start it with a lower-case letter, and use only those, digits, "-" and "_".';
    throw new UsageError(located(file, { line, column: 1 }, `${quote(name)} cannot name a sub-agent. ${advice}`));
  }
  const split = splitFrontmatter(`${textOf(lines)}\n`);
  if (!split) return { name, heading, settings: {}, lines };
  const source = parseSource(split.frontmatter, file, { line: line + 1, column: 1 });
  const problems = new WorkflowProblems(source, 'A sub-agent takes "model" and "description".');
  const settings = object(SETTINGS).read(source.value ?? {}, [], problems) ?? {};
  problems.throwIfAny();
  return { name, heading, settings, lines: lines.slice(split.bodyLine - 1) };
}

/** Takes the sections under ``## agent: `name` `` out of a file's lines. Each ends at the next `##`. */
export function splitSubAgents(lines: readonly Line[]): { prompt: Line[]; agents: SubAgent[] } {
  const prompt: Line[] = [];
  const sections: [string, Line, Line[]][] = [];
  let current = prompt;
  for (const line of lines) {
    const heading = headingOf(line);
    const name = heading?.level === 2 ? /^agent:\s*`(.*)`$/.exec(heading.title)?.[1] : undefined;
    if (heading?.level === 2) current = name === undefined ? prompt : [];
    if (name === undefined) current.push(line);
    else sections.push([name, line, current]);
  }
  return { prompt, agents: sections.map((section) => readSubAgent(...section)) };
}
