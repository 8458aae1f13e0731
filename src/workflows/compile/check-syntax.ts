import type { Path } from '../../lib/fields/field.js';
import { quote } from '../../lib/util/text.js';
import { embeddedExpressions, syntaxError } from '../parse/expression-tree.js';
import type { Workflow } from '../parse/workflow.js';

/** Frontmatter that never reaches Actions, or only as a comment. */
const NOT_EVALUATED = ['description', 'emoji', 'source', 'imports', 'import-schema'];

interface InvalidExpression {
  readonly path: Path;
  readonly source: string;
  readonly error: string;
}

/** The `if` of the workflow, a job or a step, as opposed to an input or a variable of that name. */
function isCondition(path: Path): boolean {
  return path.at(-1) === 'if' && (path.length === 1 || /^(jobs|(post-)?steps)$/.test(String(path.at(-3))));
}

function findInvalid(value: unknown, path: Path = []): InvalidExpression[] {
  if (Array.isArray(value)) return value.flatMap((entry, index) => findInvalid(entry, [...path, index]));
  if (typeof value !== 'string') {
    // Samples are in the lock only with --use-samples, and are checked there.
    const entries = Object.entries(value ?? {}).filter(([key]) => path[0] !== 'safe-outputs' || key !== 'samples');
    return entries.flatMap(([key, entry]) => findInvalid(entry, [...path, key]));
  }
  const isBare = isCondition(path) && value.trim() !== '' && !value.includes('${{');
  return (isBare ? [value] : embeddedExpressions(value)).flatMap((source) => {
    const error = syntaxError(source);
    return error ? [{ path, source, error }] : [];
  });
}

/**
 * GitHub refuses a whole workflow for one expression that it cannot parse.
 * @param generated the lock's `env` and `jobs`, in which conditions have been joined.
 */
export function checkExpressionSyntax({ frontmatter, problems }: Workflow, generated: object): void {
  const evaluated = Object.fromEntries(Object.entries(frontmatter).filter(([key]) => !NOT_EVALUATED.includes(key)));
  const written = findInvalid(evaluated);
  const invalid = written.length > 0 ? written : findInvalid(generated).map((found) => ({ ...found, path: [] }));
  for (const { path, source, error } of invalid) {
    const advice = error.includes('"') ? 'Put strings in single quotes.' : 'Correct it.';
    problems.error(path, `GitHub cannot parse the expression ${quote(source.trim())}. ${error}. ${advice}`);
  }
}
