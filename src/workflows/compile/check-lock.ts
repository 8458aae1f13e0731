/** GitHub refuses a whole workflow for one mistake, so each lock first goes through GitHub's own parser. */

import { NoOperationTraceWriter, parseWorkflow } from '@actions/workflow-parser';
import { convertConcurrency } from '@actions/workflow-parser/model/converter/concurrency';
import { convertOn } from '@actions/workflow-parser/model/converter/events';
import { handleTemplateTokenErrors } from '@actions/workflow-parser/model/converter/handle-errors';
import { convertJobs } from '@actions/workflow-parser/model/converter/jobs';
import { isMap, isNode, isSeq, LineCounter, parseDocument } from 'yaml';
import type { Path } from '../../lib/fields/field.js';
import { dig } from '../../lib/util/json.js';
import { quote } from '../../lib/util/text.js';
import type { Position } from '../../policy/source.js';
import { syntaxError } from '../parse/expression-tree.js';
import type { Workflow } from '../parse/workflow.js';
import { expressionsIn, findOrigin } from './origin.js';

/** GitHub takes this key of a job, and its parser does not know it yet. */
const NEWER_KEY = /^ {4}cache-mode: .*$/gm;

/** GitHub ignores the case of a step's id, and its parser does not. */
const STEP_ID = /^ {6}[- ] id: .*$/gm;

interface LockError {
  readonly message: string;
  readonly position?: Position;
}

function parserErrors(text: string): LockError[] {
  const { context, value } = parseWorkflow({ name: 'lock', content: text }, new NoOperationTraceWriter());
  // The schema does not cover conditions, ids, cron lines and `needs`. `convertWorkflowTemplate` does, asynchronously.
  const converters = new Map<string, (...args: Parameters<typeof convertOn>) => unknown>([
    ['on', convertOn],
    ['concurrency', convertConcurrency],
    ['jobs', convertJobs],
  ]);
  if (value && context.errors.getErrors().length === 0) {
    for (const part of value.assertMapping('root')) {
      const convert = converters.get(part.key.toString());
      handleTemplateTokenErrors(part.value, context, undefined, () => convert?.(context, part.value));
    }
  }
  return context.errors.getErrors().map(({ rawMessage, range }) => ({ message: rawMessage, position: range?.start }));
}

/** The path of the innermost entry that holds this offset. */
function pathAt(node: unknown, offset: number): Path {
  const entries: [string | number, unknown, unknown][] = isMap(node)
    ? node.items.map(({ key, value }) => [String(key), key, value])
    : (isSeq(node) ? node.items : []).map((item, index) => [index, item, item]);
  const entry = entries.findLast(([, start]) => isNode(start) && (start.range?.[0] ?? 0) <= offset);
  return entry ? [entry[0], ...pathAt(entry[2], offset)] : [];
}

/** The parser's message, with advice where its own words do not name the fix. */
function explain(message: string, path: Path): string {
  const context = /^Unrecognized named-value: '(\w+)'/.exec(message)?.[1];
  const id = /^The identifier '(.+)' may not be used more than once/.exec(message)?.[1];
  const job = path[1] === 'agent' ? "The agent's job" : `The job "${path[1]}"`;
  if (id) return `${job} has a step "${id}" of its own. Choose another id.`;
  if (path.length === 2 && /^The identifier .* is invalid/.test(message)) {
    return 'A job\'s name starts with a letter, and holds up to 99 letters, digits, "-" and "_".';
  }
  if (context && path[0] !== 'jobs') {
    return `"${path[0]}" is read before any job runs. Use "${context}" in a step or in the prompt.`;
  }
  if (context) {
    const place = path[2] === 'steps' ? "a step's" : "a job's";
    const key = path[path[2] === 'steps' ? 4 : 2];
    return `GitHub does not let ${place} "${key}" use "${context}". Read it in the "env" of a step.`;
  }
  if (message === `Unexpected value '${path.at(-1)}'`) {
    return `GitHub knows no key "${path.at(-1)}" in this place. Correct or remove it.`;
  }
  return `GitHub would refuse the lock file. ${message.replace(/\.?$/, '.')}`;
}

/** Reports what GitHub would refuse in a lock, at the place in the Markdown that it came from. */
export function checkLock(text: string, { frontmatter, problems }: Workflow): void {
  const errors = parserErrors(text.replace(NEWER_KEY, '').replace(STEP_ID, (line) => line.toLowerCase()));
  if (errors.length === 0) return;
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter });
  const lock: unknown = document.toJS();
  const reported = new Set<string>();
  for (const { message, position } of errors) {
    const offset = position && (lineCounter.lineStarts[position.line - 1] ?? 0) + position.column - 1;
    const found = offset === undefined ? [] : pathAt(document.contents, offset);
    // A message about a whole map has the position of its first key.
    const path = /^(Required property|There's not enough info)/.test(message) ? found.slice(0, -1) : found;
    const origin = findOrigin(frontmatter, lock, path, message);
    // One value of the Markdown may stand in several jobs, and draw several messages.
    if (reported.has(origin.join('.'))) continue;
    reported.add(origin.join('.'));
    const invalid = [...expressionsIn(origin, dig(frontmatter, ...origin)), ...expressionsIn(path, dig(lock, ...path))]
      .map((source) => ({ source, error: syntaxError(source) }))
      .find(({ error }) => error);
    const advice = invalid?.error?.includes('"') ? 'Put strings in single quotes.' : 'Correct it.';
    problems.error(
      origin,
      invalid
        ? `GitHub cannot parse the expression ${quote(invalid.source)}. ${invalid.error}. ${advice}`
        : explain(message, path),
    );
  }
}
