import { isObject, type JsonObject, parseJson } from '../../lib/util/json.js';

/** What an engine's log says of a run. A figure is absent where the engine does not tell it. */
export interface EngineReport {
  readonly model?: string;
  /** How often each tool was called. */
  readonly toolCalls?: Readonly<Record<string, number>>;
  readonly turns?: number;
  readonly durationMs?: number;
  /** The input that was not read from the cache, so that the three token figures add up to the whole. */
  readonly inputTokens?: number;
  readonly outputTokens?: number;
  readonly cachedTokens?: number;
  readonly costUsd?: number;
  /** The MCP servers that did not start. */
  readonly failedServers?: readonly string[];
  readonly errors?: readonly string[];
  /** The tools that the agent tried to call, and was not allowed to. */
  readonly deniedTools?: readonly string[];
  /** The log lacks the engine's last word, as when the engine was killed. */
  readonly unfinished?: boolean;
}

/** The JSON objects of a log that has one a line, or is a list of them. Engines print other text between lines. */
export function eventsIn(text: string): JsonObject[] {
  const list = text.trimStart().startsWith('[') && parseJson(text);
  if (Array.isArray(list)) return list.filter(isObject);
  return text
    .split('\n')
    .filter((line) => line.trimStart().startsWith('{'))
    .map(parseJson)
    .filter(isObject);
}

export function tally(names: readonly (string | undefined)[]): Record<string, number> {
  const counts = new Map<string, number>();
  for (const name of names) if (name) counts.set(name, (counts.get(name) ?? 0) + 1);
  return Object.fromEntries(counts);
}

/** The sum of the figures that are there, or nothing if none is. */
export function total(figures: readonly unknown[]): number | undefined {
  const numbers = figures.filter((figure) => typeof figure === 'number');
  return numbers.length > 0 ? numbers.reduce((sum, figure) => sum + figure) : undefined;
}

/** The names in a list of `{name, status}` whose server cannot be used. One that is still starting has not failed. */
export function failedAmong(servers: readonly unknown[]): string[] {
  const failed = servers.filter(isObject).filter(({ status }) => /^(failed|error|needs.auth)$/.test(String(status)));
  return [...new Set(failed.map(({ name }) => String(name)))];
}
