import { data, Evaluator, Lexer, Parser } from '@actions/expressions';
import { truthy } from '@actions/expressions/result';

/** The contexts that an expression may name. Any other is an error, as it is on GitHub. */
export type Contexts = Record<string, unknown>;

interface Status {
  success: boolean;
  failure: boolean;
  cancelled?: boolean;
}

const EXPRESSION = /\$\{\{((?:'[^']*'|[^'])*?)\}\}/g;
const MAX_LENGTH = 21_000;

function evaluate(source: string, contexts: Contexts, status?: Status) {
  const functions = Object.entries(status ? { cancelled: false, ...status, always: true } : {}).map(
    ([name, holds]) => ({
      name,
      minArgs: 0,
      maxArgs: 0,
      call: () => new data.BooleanData(holds),
    }),
  );
  const tree = new Parser(new Lexer(source).lex().tokens, Object.keys(contexts), functions).parse();
  const values = JSON.parse(JSON.stringify(contexts), data.reviver);
  return new Evaluator(tree, values, new Map(functions.map((one) => [one.name, one]))).evaluate();
}

export function interpolate(value: unknown, contexts: Contexts): string {
  const text = String(value ?? '');
  if (text.includes('${{') && text.length > MAX_LENGTH) throw new Error('Exceeded max expression length 21000');
  return text.replace(EXPRESSION, (_whole, source) => evaluate(source, contexts).coerceString());
}

export function interpolateAll(values: object | undefined, contexts: Contexts): Record<string, string> {
  return Object.fromEntries(Object.entries(values ?? {}).map(([name, one]) => [name, interpolate(one, contexts)]));
}

/** Whether an `if` holds. One with no status function implies `success()`. */
export function holds(condition: unknown, contexts: Contexts, status: Status): boolean {
  const source = String(condition ?? true).replace(/^\$\{\{(.*)\}\}$/s, '$1');
  const hasStatus = /\b(success|failure|always|cancelled)\(/.test(source);
  return truthy(evaluate(hasStatus ? source : `success() && (${source})`, contexts, status));
}
