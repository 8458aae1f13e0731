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

/** A condition without its `${{ }}`, which are optional in an `if`. */
export function unwrapCondition(condition: string): string {
  return condition.replace(EXPRESSION, (_match, source: string) => source.trim()).trim();
}

/** Joins conditions with `&&` into one `if`. Each may be bare or inside `${{ }}`. */
export function allOf(...conditions: readonly (string | false | undefined)[]): string | undefined {
  const bare = conditions.filter((condition) => typeof condition === 'string').map(unwrapCondition);
  if (bare.length === 0) return undefined;
  return expression(bare.map((one) => (bare.length > 1 && one.includes('||') ? `(${one})` : one)).join(' && '));
}

export function unlessEmpty<T extends object>(value: T | undefined): T | undefined {
  return Object.values(value ?? {}).some((part) => part !== undefined) ? value : undefined;
}

/** Adds variables to each step. A step's own variables take precedence. */
export function withEnv(steps: readonly Step[], env: JsonObject): Step[] {
  return steps.map((step) => ({ ...step, env: unlessEmpty({ ...env, ...(step.env as JsonObject | undefined) }) }));
}

/** A copy of plain data with each string changed. Keys stay as they are. */
export function mapStrings<T>(value: T, change: (text: string) => string): T {
  return JSON.parse(JSON.stringify(value), (_key, part: unknown) => (typeof part === 'string' ? change(part) : part));
}
