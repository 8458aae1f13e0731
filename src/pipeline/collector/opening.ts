import { PassThrough, type Readable, type Writable } from 'node:stream';
import { isObject } from '../../lib/util/json.js';
import { NAME, VERSION } from '../../lib/util/product.js';
import type { ToolDefinition } from './tools.js';

export const SERVER_INFO = { name: NAME, version: VERSION };
export const CAPABILITIES = { tools: {} };

/** Revisions of MCP that the SDK speaks. It is left to answer a client that asks for another. */
const REVISIONS: readonly unknown[] = ['2025-11-25', '2025-06-18', '2025-03-26', '2024-11-05'];
const MAX_LINE_BYTES = 65_536;

interface Answer {
  readonly reply?: object;
  readonly last?: boolean;
}

function isGreeting(params: unknown): params is { protocolVersion: string } {
  if (!isObject(params) || '_meta' in params) return false;
  const { protocolVersion, capabilities, clientInfo: client } = params;
  const isNamed = isObject(client) && typeof client.name === 'string' && typeof client.version === 'string';
  return isNamed && isObject(capabilities) && REVISIONS.includes(protocolVersion);
}

/** Nothing, unless the line is one of the three opening messages in its ordinary form. */
function answer(line: string, tools: readonly ToolDefinition[]): Answer | undefined {
  let message: unknown;
  try {
    message = JSON.parse(line);
  } catch {
    return undefined;
  }
  if (!isObject(message)) return undefined;
  const { jsonrpc, id, method, params = {}, ...others } = message;
  if (jsonrpc !== '2.0' || Object.keys(others).length > 0) return undefined;
  const isBare = isObject(params) && Object.keys(params).length === 0;
  if (id === undefined) return method === 'notifications/initialized' && isBare ? {} : undefined;
  if (typeof id !== 'string' && !Number.isSafeInteger(id)) return undefined;
  if (method === 'tools/list' && isBare) return { reply: { result: { tools }, jsonrpc, id }, last: true };
  if (method !== 'initialize' || !isGreeting(params)) return undefined;
  const result = { protocolVersion: params.protocolVersion, capabilities: CAPABILITIES, serverInfo: SERVER_INFO };
  return { reply: { result, jsonrpc, id } };
}

/**
 * An agent waits for the tool list before it starts, and the SDK takes longer to load than Node.js takes to start. So
 * this answers a client's opening, up to that list, as the SDK would. Returns the input that is left, for the SDK.
 */
export async function answerOpening(
  input: Readable,
  output: Writable,
  tools: readonly ToolDefinition[],
): Promise<Readable> {
  let unread = Buffer.alloc(0);
  const answerLines = (): 'done' | 'waiting' => {
    for (let end = unread.indexOf('\n'); end >= 0; end = unread.indexOf('\n')) {
      const known = answer(unread.toString('utf8', 0, end), tools);
      if (!known) return 'done';
      unread = unread.subarray(end + 1);
      if (known.reply) output.write(`${JSON.stringify(known.reply)}\n`);
      if (known.last) return 'done';
    }
    return unread.length > MAX_LINE_BYTES ? 'done' : 'waiting';
  };
  for await (const chunk of input.iterator({ destroyOnReturn: false })) {
    unread = Buffer.concat([unread, chunk]);
    if (answerLines() === 'done') break;
  }
  const rest = new PassThrough();
  rest.write(unread);
  return input.pipe(rest);
}
