import { asString, dig } from '../../base/json.js';
import type { Engine } from './engine.js';
import { type EngineReport, eventsIn, tally, total } from './log.js';

const BUILT_IN_TOOLS = ['command_execution', 'file_change', 'web_search'];

function toolOf(item: unknown): string | undefined {
  const type = asString(dig(item, 'type')) ?? '';
  if (type === 'mcp_tool_call') return `${dig(item, 'server')}.${dig(item, 'tool')}`;
  return BUILT_IN_TOOLS.includes(type) ? type : undefined;
}

function parseLog(text: string): EngineReport {
  const events = eventsIn(text);
  const ends = events.filter(({ type }) => type === 'turn.completed');
  const used = (name: string): number | undefined => total(ends.map((end) => dig(end, 'usage', name)));
  const [input, cached] = [used('input_tokens'), used('cached_input_tokens')];
  // An `error` before a completed turn is a retry that went well.
  const recovered = events.findLastIndex(({ type }) => type === 'turn.completed');
  const errors = events
    .filter(({ type }, index) => type === 'turn.failed' || (type === 'error' && index > recovered))
    .map((event) => asString(dig(event, 'error', 'message')) ?? asString(event.message) ?? 'The turn failed.');
  return {
    toolCalls: tally(events.filter(({ type }) => type === 'item.completed').map(({ item }) => toolOf(item))),
    turns: events.filter(({ type }) => type === 'turn.completed' || type === 'turn.failed').length || undefined,
    inputTokens: input === undefined ? undefined : input - (cached ?? 0),
    outputTokens: used('output_tokens'),
    cachedTokens: cached,
    errors: [...new Set(errors)],
  };
}

export const codex: Engine = { id: 'codex', parseLog };
