import { type Expr, Lexer, Parser } from '@actions/expressions';
import {
  Binary,
  ContextAccess,
  FunctionCall,
  Grouping,
  IndexAccess,
  Literal,
  Logical,
  Unary,
} from '@actions/expressions/ast';
import { TokenType } from '@actions/expressions/lexer';
import { messageOf } from '../../lib/util/errors.js';
import { EXPRESSION, unwrapCondition } from './syntax.js';

/** https://docs.github.com/en/actions/reference/workflows-and-actions/contexts */
const CONTEXTS = 'env github inputs job jobs matrix needs runner secrets steps strategy vars'.split(' ');
const STATUS_FUNCTIONS = ['always', 'cancelled', 'failure', 'success'];

/** The functions that the runner adds to the parser's own. */
const FUNCTIONS = [...STATUS_FUNCTIONS, 'hashFiles'].map((name) => ({ name, minArgs: 0, maxArgs: 255 }));

/** Stands for a name that is known only at run time, as in `needs.*`, `secrets[matrix.name]` or `toJSON(secrets)`. */
export const ANY_NAME = '*';

/** A context in lower case, then the properties read from it: `['needs', 'build', 'result']`. */
export type ContextPath = readonly string[];

/** An operand of `||`: a literal with its `value`, or a property with its `path`. */
export interface Operand {
  readonly text: string;
  readonly value?: string;
  readonly path?: ContextPath;
}

/** Parses with GitHub's own parser. The compiler refuses a syntax error, so other callers can ignore it. */
function parse(source: string): { tree?: Expr; error?: string } {
  try {
    const tree: Expr | undefined = new Parser(new Lexer(source).lex().tokens, CONTEXTS, FUNCTIONS).parse();
    return tree ? { tree } : { error: 'It is empty' };
  } catch (error) {
    return { error: messageOf(error).replace(/\. Located at position .*/s, '') };
  }
}

export function syntaxError(source: string): string | undefined {
  return parse(source).error;
}

function children(node: Expr): Expr[] {
  if (node instanceof Logical || node instanceof FunctionCall) return node.args;
  if (node instanceof Binary) return [node.left, node.right];
  if (node instanceof IndexAccess) return [node.expr, node.index];
  if (node instanceof Unary) return [node.expr];
  return node instanceof Grouping ? [node.group] : [];
}

function allNodes(source: string): Expr[] {
  const withDescendants = (node: Expr): Expr[] => [node, ...children(node).flatMap(withDescendants)];
  const { tree } = parse(source);
  return tree ? withDescendants(tree) : [];
}

function contextPath(node: Expr): ContextPath | undefined {
  if (node instanceof ContextAccess) return [node.name.lexeme.toLowerCase()];
  if (!(node instanceof IndexAccess)) return undefined;
  const parent = contextPath(node.expr);
  return parent && [...parent, node.index instanceof Literal ? node.index.literal.coerceString() : ANY_NAME];
}

/** Everything that an expression reads. `github.event.issue` counts once, not also as `github` and `github.event`. */
export function pathsReadBy(source: string): ContextPath[] {
  const nodes = allNodes(source);
  const prefixes = new Set(nodes.flatMap((node) => (node instanceof IndexAccess ? [node.expr] : [])));
  return nodes.flatMap((node) => {
    const path = prefixes.has(node) ? undefined : contextPath(node);
    return path ? [path] : [];
  });
}

/** The jobs whose results or outputs an expression reads by name. */
export function jobsReadBy(source: string): string[] {
  return pathsReadBy(source).flatMap(([context, job = ANY_NAME]) =>
    context === 'needs' && job !== ANY_NAME ? job : [],
  );
}

export function callsStatusFunction(source: string): boolean {
  return allNodes(source).some(
    (node) => node instanceof FunctionCall && STATUS_FUNCTIONS.includes(node.functionName.lexeme.toLowerCase()),
  );
}

function operandText(node: Expr): string | undefined {
  if (node instanceof Literal) return node.token.lexeme;
  if (node instanceof ContextAccess) return node.name.lexeme;
  if (!(node instanceof IndexAccess && node.index instanceof Literal)) return undefined;
  const parent = operandText(node.expr);
  const { type, lexeme } = node.index.token;
  return parent && (type === TokenType.IDENTIFIER ? `${parent}.${lexeme}` : `${parent}[${lexeme}]`);
}

/** The operands of an expression that only joins literals and properties with `||`. Undefined for any other. */
export function orOperands(source: string): Operand[] | undefined {
  const { tree } = parse(source);
  if (!tree) return undefined;
  const operands: Operand[] = [];
  for (const node of tree instanceof Logical && tree.operator.type === TokenType.OR ? tree.args : [tree]) {
    const text = operandText(node);
    if (!text) return undefined;
    const value =
      node instanceof Literal && node.token.type === TokenType.STRING ? node.literal.coerceString() : undefined;
    operands.push({ text, value, path: contextPath(node) });
  }
  return operands;
}

/** The source of each `${{ }}` in a text. */
export function embeddedExpressions(text: string): string[] {
  return [...text.matchAll(EXPRESSION)].map(([, source = '']) => source);
}

/** Everything that the expressions anywhere in a value read. An `if` is an expression even without `${{ }}`. */
export function pathsReadIn(value: unknown, key = ''): ContextPath[] {
  if (typeof value !== 'string') return Object.entries(value ?? {}).flatMap(([name, one]) => pathsReadIn(one, name));
  return [...embeddedExpressions(value), ...(key === 'if' ? [unwrapCondition(value)] : [])].flatMap(pathsReadBy);
}

/** The names of the secrets that the expressions anywhere in a value read. */
export function secretsIn(value: unknown): string[] {
  const names = pathsReadIn(value)
    .filter(([context]) => context === 'secrets')
    .map(([, name = '']) => (/^[a-z_]\w*$/i.test(name) ? name.toUpperCase() : ANY_NAME));
  return [...new Set(names)];
}
