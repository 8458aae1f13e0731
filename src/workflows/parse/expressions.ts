import { quote } from '../../lib/util/text.js';
import type { Passage } from '../../policy/markdown/lines.js';
import { located } from '../../policy/source.js';
import { jobsReadBy, orOperands, pathsReadBy } from './expression-tree.js';
import { EXPRESSION, expression } from './syntax.js';
import { INPUT_PREFIX } from './variables.js';

const CONTEXT = 'actor|job|repository|repository_owner|run_id|run_number|server_url|workflow|workspace';

/** Values whose text an outsider cannot choose. Payloads and external ids are excluded: their sender writes them. */
const ALLOWED = [
  new RegExp(`^github\\.(${CONTEXT})$`),
  /^github\.event\.(?!.*(payload\.|external_id))(\w+\.)*(id|number|sha|\w+_(id|number|sha))$/,
  /^github\.event\.(before|after|release\.tag_name|release\.assets\[\d+\]\.id)$/,
  /^(needs|steps|inputs|github\.event\.inputs)(\.[\w-]+)+$/,
  /^('[^']*')+$|^\d+$/,
];

/** gh-aw's names for values that have another name in Actions or in our locks. */
const RENAMED = new Map([
  ['github.owner', 'github.repository_owner'],
  ['needs.task.outputs.text', 'needs.activation.outputs.text'],
  ['steps.sanitized.outputs.text', 'needs.activation.outputs.text'],
]);

/** The escape for a literal `${{`, the `$` of a text that looks like a placeholder, an expression, or an unclosed one. */
const OPENING = new RegExp(String.raw`\\\$(?=\{\{)|\$(?=\{${INPUT_PREFIX})|${EXPRESSION.source}|\$\{\{`, 'g');

/** The expression with gh-aw's names replaced, or undefined if a prompt may not use it. */
function normalize(source: string): string | undefined {
  const terms = orOperands(source)?.map(({ text }) => RENAMED.get(text) ?? text);
  return terms?.every((term) => ALLOWED.some((form) => form.test(term))) ? terms.join(' || ') : undefined;
}

function problemWith(source: string | undefined, jobs: readonly string[]): string | undefined {
  if (source === undefined) return 'This "${{" is never closed.';
  const normalized = normalize(source);
  if (!normalized) return `${quote(source.trim())} is not allowed.`;
  const unknown = jobsReadBy(normalized).find((job) => !jobs.includes(job));
  return unknown && `${quote(source.trim())} reads the job "${unknown}", which does not run before the agent.`;
}

export const EXPRESSION_ADVICE =
  "A prompt may use ids, numbers and SHAs under github.event, github.actor, repository, run_id and the like, needs.*, steps.* and inputs.*. For the event's title and body, use needs.activation.outputs.text. For a literal ${{, write \\${{.";

/** What runs before the prompt is written. */
export interface Earlier {
  readonly jobs: readonly string[];
  /** The ids of the steps. */
  readonly steps: readonly unknown[];
}

export interface Findings {
  readonly errors: string[];
  readonly warnings: string[];
}

/** Returns the text with its expressions normalized, and adds those that a prompt may not use to `findings`. */
export function checkExpressions(passages: readonly Passage[], earlier: Earlier, findings: Findings): string {
  const checked = passages.map(({ text, file, line }) =>
    text.replace(OPENING, (match, source: string | undefined, offset: number) => {
      if (match.endsWith('$')) return expression("'$'");
      const locate = (message: string): string => {
        const before = text.slice(0, offset).split('\n');
        return located(file, { line: line + before.length - 1, column: (before.at(-1)?.length ?? 0) + 1 }, message);
      };
      const problem = problemWith(source, earlier.jobs);
      if (problem) findings.errors.push(locate(problem));
      const normalized = normalize(source ?? '') ?? '';
      for (const [context, step] of pathsReadBy(normalized)) {
        if (context !== 'steps' || earlier.steps.includes(step)) continue;
        findings.warnings.push(locate(`No step under "steps" has the id "${step}", so this is empty.`));
      }
      return expression(normalized);
    }),
  );
  return `${checked
    .join('\n')
    .replace(/^\s*\n/, '')
    .trimEnd()}\n`;
}
