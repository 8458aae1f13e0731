import { asArray, asNumber, asString, dig } from '../../base/json.js';
import type { Engine } from './engine.js';
import { type EngineReport, eventsIn, failedAmong, tally, total } from './log.js';

function parseLog(text: string): EngineReport {
  const events = eventsIn(text);
  const start = events.find(({ type, subtype }) => type === 'system' && subtype === 'init');
  const result = events.findLast(({ type }) => type === 'result');
  const calls = events
    .filter(({ type }) => type === 'assistant')
    .flatMap((event) => asArray(dig(event, 'message', 'content')))
    .filter((part) => dig(part, 'type') === 'tool_use');
  const failed = result?.is_error === true || String(result?.subtype).startsWith('error');
  return {
    model: asString(start?.model),
    toolCalls: tally(calls.map((call) => asString(dig(call, 'name')))),
    turns: asNumber(result?.num_turns),
    durationMs: asNumber(result?.duration_ms),
    inputTokens: total(['input_tokens', 'cache_creation_input_tokens'].map((name) => dig(result, 'usage', name))),
    outputTokens: asNumber(dig(result, 'usage', 'output_tokens')),
    cachedTokens: asNumber(dig(result, 'usage', 'cache_read_input_tokens')),
    costUsd: asNumber(result?.total_cost_usd),
    failedServers: failedAmong(asArray(start?.mcp_servers)),
    errors: failed ? [asString(result?.result) ?? `The run ended with ${String(result?.subtype)}.`] : [],
  };
}

export const claude: Engine = { id: 'claude', parseLog };
