import type { Environment } from '../../lib/run-context/environment.js';
import { EXPRESSION, expression, mapStrings } from './syntax.js';

/** The placeholders in the inputs of the prepare action. */
export const INPUT_PREFIX = 'SAFE_OUTPUTS_INPUT_';

/**
 * Moves expressions out of a text and into `env`, and leaves `${NAME}` in their place. A value then arrives as data,
 * and no long string holds an expression, which the runner limits to 21,000 characters.
 */
export class Variables {
  private readonly names = new Map<string, string>();

  constructor(private readonly prefix: string) {}

  extract<T>(value: T): T {
    return mapStrings(value, (text) =>
      text.replace(EXPRESSION, (_match, source: string) => {
        const name = this.names.get(source.trim()) ?? `${this.prefix}${this.names.size + 1}`;
        this.names.set(source.trim(), name);
        return `\${${name}}`;
      }),
    );
  }

  env(wanted: (source: string) => boolean = () => true): Record<string, string> {
    const pairs = [...this.names].filter(([source]) => wanted(source));
    return Object.fromEntries(pairs.map(([source, name]) => [name, expression(source)]));
  }
}

/** Fills in the prepare action's placeholders in one pass, so that a value that looks like one stays text. */
export function fillInputs<T>(value: T, env: Environment): T {
  const placeholder = new RegExp(`\\$\\{(${INPUT_PREFIX}\\d+)\\}`, 'g');
  return mapStrings(value, (text) => text.replace(placeholder, (_match, name: string) => env[name] ?? ''));
}
