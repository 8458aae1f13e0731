import { quote } from '../../lib/util/text.js';
import { ANY_NAME, type ContextPath, jobsReadBy, pathsReadBy, secretsIn, syntaxError } from './expression-tree.js';
import { FALSE_TEXTS, isPromptValue } from './prompt-values.js';
import { EXPRESSION, expression } from './syntax.js';
import { INPUT_PREFIX } from './variables.js';

/** gh-aw's names for values that have another name in Actions or in our locks. */
const RENAMED = new Map([
  ['github.owner', 'github.repository_owner'],
  ['needs.task.outputs.text', 'needs.activation.outputs.text'],
  ...['text', 'title', 'body'].map(
    (name) => [`steps.sanitized.outputs.${name}`, `needs.activation.outputs.${name}`] as const,
  ),
]);

/** An outsider writes a title, so a prompt gets the sanitized one. */
const TITLES = new Map(
  ['issue', 'pull_request', 'discussion'].map((kind) => [
    `github.event.${kind}.title`,
    `(github.event.${kind}.number && needs.activation.outputs.title || '')`,
  ]),
);

/** The escape for a literal `${{`, the `$` of a text that looks like a placeholder, an expression, or an unclosed one. */
const OPENING = new RegExp(String.raw`\\\$(?=\{\{)|\$(?=\{${INPUT_PREFIX})|${EXPRESSION.source}|\$\{\{`, 'g');

export const EXPRESSION_ADVICE =
  "A prompt may use ids, numbers, SHAs, states and titles under github.event, github.actor, repository, run_id and the like, needs.*, steps.*, inputs.*, env.* and vars.*. For the event's body, use needs.activation.outputs.text. For a literal ${{, write \\${{.";

/** What runs before the prompt is written. */
export interface Earlier {
  readonly jobs: readonly string[];
  /** The ids of the steps. */
  readonly steps: readonly unknown[];
  /** The workflow's variables. */
  readonly env?: Readonly<Record<string, string>>;
}

/** Takes a problem at an offset in the text. */
export interface Findings {
  error(offset: number, message: string): void;
  warn(offset: number, message: string): void;
}

/** The expression on one line, with gh-aw's names replaced. */
function normalize(source: string, ...names: ReadonlyMap<string, string>[]): string {
  const renamed = (word: string): string => names.find((map) => map.has(word))?.get(word) ?? word;
  return source.trim().replace(/'[^']*'|[\w.-]+|\s+/g, (word) => (word.trim() ? renamed(word) : ' '));
}

function mayBeSecret([context, name = ANY_NAME]: ContextPath, { env = {} }: Earlier): boolean {
  if (context === 'github') return [ANY_NAME, 'token'].includes(name.toLowerCase());
  if (context !== 'env') return context === 'secrets';
  const values = Object.keys(env).flatMap((key) =>
    name === ANY_NAME || key.toLowerCase() === name.toLowerCase() ? (env[key] ?? []) : [],
  );
  return secretsIn(values).length > 0 || values.some((value) => /\$\{\{.*github\.token/is.test(value));
}

function checkReads(written: string, source: string, earlier: Earlier, offset: number, findings: Findings): void {
  const job = jobsReadBy(source).find((name) => !earlier.jobs.includes(name));
  if (job) findings.error(offset, `${quote(written)} reads the job "${job}", which does not run before the agent.`);
  for (const [context, step] of pathsReadBy(source)) {
    if (context === 'steps' && !earlier.steps.includes(step))
      findings.warn(offset, `No step under "steps" has the id "${step}", so this is empty.`);
  }
}

/**
 * Returns the text with its expressions normalized, and reports those that a prompt may not use.
 * @param seen is told each expression as it is written, and as the lock has it.
 */
export function checkExpressions(
  { text, offset: start }: { text: string; offset: number },
  earlier: Earlier,
  findings: Findings,
  seen?: (written: string, normalized: string) => void,
): string {
  return text.replace(OPENING, (match, written: string | undefined, at: number) => {
    if (match.endsWith('$')) return expression("'$'");
    const offset = start + at;
    if (written === undefined) {
      findings.error(offset, 'This "${{" is never closed.');
      return match;
    }
    const source = normalize(written, RENAMED, TITLES);
    const isAllowed = (path: ContextPath): boolean => isPromptValue(path.join('.')) && !mayBeSecret(path, earlier);
    if (syntaxError(source) || !pathsReadBy(source).every(isAllowed))
      findings.error(offset, `${quote(written.trim())} is not allowed.`);
    else checkReads(written.trim(), source, earlier, offset, findings);
    seen?.(written.trim(), expression(source));
    return expression(source);
  });
}

/** The expression that tells whether a condition holds. Only that reaches the agent, so it may read an outsider's text. */
export function checkCondition(written: string, offset: number, earlier: Earlier, findings: Findings): string {
  const quoted = written.replace(/'[^']*'|"([^"']*)"/g, (match, inside?: string) =>
    inside === undefined ? match : `'${inside}'`,
  );
  const source = normalize(quoted, RENAMED);
  const error = written.includes('${{') ? 'Put all of it inside one ${{ }}, or none of it' : syntaxError(source);
  if (error) findings.error(offset, `The condition ${quote(written)} is not an expression. ${error}.`);
  else if (pathsReadBy(source).some((path) => mayBeSecret(path, earlier)))
    findings.error(
      offset,
      `The condition ${quote(written)} reads a secret. Test it in a step, and read that step's output.`,
    );
  else checkReads(written, source, earlier, offset, findings);
  return expression(`!contains(fromJSON('${JSON.stringify(FALSE_TEXTS)}'), format('{0}', ${source}))`);
}
