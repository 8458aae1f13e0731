import { asArray, asNumber, asString, dig, type JsonObject } from '../../base/json.js';
import type { Engine } from './engine.js';
import { type EngineReport, eventsIn, failedAmong, tally } from './log.js';

function parseLog(text: string): EngineReport {
  const events = eventsIn(text);
  const ofType = (wanted: string): JsonObject[] => events.filter(({ type }) => type === wanted);
  const result = ofType('result').at(-1);
  const calls = ofType('assistant.message').flatMap((event) => asArray(dig(event, 'data', 'toolRequests')));
  const exitCode = asNumber(result?.exitCode);
  const reason = asString(dig(ofType('session.error').at(-1), 'data', 'message'));
  const failure = exitCode === 0 ? undefined : (reason ?? (exitCode && `Copilot ended with exit code ${exitCode}.`));
  return {
    model: events.map((event) => asString(dig(event, 'data', 'model'))).findLast(Boolean),
    toolCalls: tally(calls.map((call) => asString(dig(call, 'name')))),
    turns: ofType('assistant.turn_start').length || undefined,
    durationMs: asNumber(dig(result, 'usage', 'sessionDurationMs')),
    failedServers: failedAmong(asArray(dig(ofType('session.mcp_servers_loaded').at(-1), 'data', 'servers'))),
    errors: failure ? [failure] : [],
  };
}

export const copilot: Engine = { id: 'copilot', parseLog };
