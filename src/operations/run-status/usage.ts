import { asNumber, asString, dig } from '../../lib/util/json.js';
import { sumKnown } from '../../lib/util/sums.js';

export const USAGE_FILE = 'usage.json';
export const USAGE_VERSION = 1;
/** The artifact that holds the usage file of the screening job. */
export const SCREENING_ARTIFACT = 'safe-outputs-screening';

/** `inputTokens` excludes cached input, so that the three token counts add up to the total. */
export const FIGURES = ['turns', 'durationMs', 'inputTokens', 'cachedTokens', 'outputTokens', 'costUsd'] as const;
export type Figures = Readonly<Partial<Record<(typeof FIGURES)[number], number>>>;

/** What an agent's run used, according to the engine's log. A figure is absent if the engine does not report it. */
export interface Usage extends Figures {
  readonly engine?: string;
  readonly model?: string;
  /** The run was staged, so it wrote nothing. */
  readonly staged?: boolean;
  /** How often each tool was called. */
  readonly toolCalls?: Readonly<Record<string, number>>;
  /** The MCP servers that did not start. */
  readonly failedServers?: readonly string[];
  readonly errors?: readonly string[];
  /** The tools that the agent was not allowed to call. */
  readonly deniedTools?: readonly string[];
  /** The log has no final result, as when the engine was killed. */
  readonly unfinished?: boolean;
}

/** Reads a usage file. It comes from an artifact, so any field may be missing or of the wrong type. */
export function toUsage(value: unknown): Usage {
  return {
    engine: asString(dig(value, 'engine')),
    model: asString(dig(value, 'model')),
    staged: dig(value, 'staged') === true,
    ...Object.fromEntries(FIGURES.map((name) => [name, asNumber(dig(value, name))])),
  };
}

export function formatUsage(usage: Usage): string {
  return `${JSON.stringify({ version: USAGE_VERSION, ...usage }, null, 2)}\n`;
}

/** The first usage, with the figures of both added up. */
export function addUsage(first: Usage, second: Usage): Usage {
  return { ...first, ...Object.fromEntries(FIGURES.map((name) => [name, sumKnown([first[name], second[name]])])) };
}

export function totalTokens({ inputTokens, cachedTokens, outputTokens }: Figures): number | undefined {
  return sumKnown([inputTokens, cachedTokens, outputTokens]);
}

function duration(ms: number): string {
  const seconds = Math.round(ms / 1000);
  const minutes = Math.floor(seconds / 60);
  if (minutes >= 60) return `${Math.floor(minutes / 60)}h ${minutes % 60}m`;
  return minutes > 0 ? `${minutes}m ${seconds % 60}s` : `${seconds}s`;
}

/** The headings of `figureCells`. */
export const FIGURE_HEADINGS = ['Turns', 'Time', 'Tokens', 'Cost'];

export function figureCells(figures: Figures): string[] {
  const { turns, durationMs, costUsd } = figures;
  return [
    turns?.toLocaleString('en-US'),
    durationMs === undefined ? undefined : duration(durationMs),
    totalTokens(figures)?.toLocaleString('en-US'),
    costUsd === undefined ? undefined : `$${costUsd.toFixed(3)}`,
  ].map((cell) => cell ?? '-');
}
