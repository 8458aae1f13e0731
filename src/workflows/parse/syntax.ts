import type { JsonObject } from '../../lib/util/json.js';

/** The parts of an Actions workflow. A key whose value is `undefined` is left out of the lock. */
export type Step = JsonObject;
export type Job = JsonObject;
export type Jobs = Record<string, Job>;

export const DEFAULT_RUNNER = 'ubuntu-latest';

/** An Actions expression. A `}}` inside a string literal does not end it. */
export const EXPRESSION = /\$\{\{((?:'[^']*'|[^'])*?)\}\}/g;

export function expression(source: string): string {
  return `\${{ ${source} }}`;
}

/** The `if` that needs all of these conditions, each of which may be bare or inside `${{ }}`. */
export function allOf(...conditions: readonly (string | false | undefined)[]): string | undefined {
  const bare = conditions
    .filter((condition) => typeof condition === 'string')
    .map((condition) => condition.replace(EXPRESSION, (_whole, source: string) => source.trim()).trim());
  if (bare.length === 0) return undefined;
  return expression(bare.map((one) => (bare.length > 1 && one.includes('||') ? `(${one})` : one)).join(' && '));
}

/** The jobs whose results or outputs an expression reads. */
export function jobsReadBy(source: string): string[] {
  return [...source.matchAll(/(?<![\w.-])needs(?:\.|\[')([\w-]+)/g)].map(([, job = '']) => job);
}

/** The source of each expression anywhere in a value. An `if` is one even without `${{ }}`. */
export function expressionsIn(value: unknown, key = ''): string[] {
  if (typeof value !== 'string') return Object.entries(value ?? {}).flatMap(([name, one]) => expressionsIn(one, name));
  return key === 'if' ? [value] : [...value.matchAll(EXPRESSION)].map(([, source = '']) => source);
}

/** Stands for a secret whose name only the run knows, as in `toJSON(secrets)`. */
export const ANY_SECRET = '*';

/** The names of the secrets that the expressions anywhere in a value read. */
export function secretsIn(value: unknown): string[] {
  const names = expressionsIn(value)
    .flatMap((source) => [...source.matchAll(/'[^']*'|(?<![\w.-])(secrets)(?![\w-])(?:\.(\w+)|\['(\w+)'\])?/gi)])
    .flatMap(([, context, dotted, indexed]) => (context ? (dotted ?? indexed ?? ANY_SECRET).toUpperCase() : []));
  return [...new Set(names)];
}

export function unlessEmpty<T extends object>(value: T | undefined): T | undefined {
  return Object.values(value ?? {}).some((part) => part !== undefined) ? value : undefined;
}

/** The steps with these variables, under those that each sets itself. */
export function withEnv(steps: readonly Step[], env: JsonObject): Step[] {
  return steps.map((step) => ({ ...step, env: unlessEmpty({ ...env, ...(step.env as JsonObject | undefined) }) }));
}

/** A copy of plain data with each string changed. Keys stay as they are. */
export function mapStrings<T>(value: T, change: (text: string) => string): T {
  return JSON.parse(JSON.stringify(value), (_key, part: unknown) => (typeof part === 'string' ? change(part) : part));
}
