/**
 * A model on loopback for the real engines. It makes the given tool calls, one a turn, and then says "Done.".
 *
 *     const model = await scriptedModel([{ name: 'Bash', input: { command: 'date' } }]);
 *
 * It speaks Anthropic's Messages API (Claude Code, Copilot) and OpenAI's Responses API (Codex), and stops with the test.
 */
import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';

export interface ToolCall {
  name: string;
  input: object;
  /** Codex groups the tools of an MCP server. */
  namespace?: string;
}

interface Part {
  type?: string;
  content?: unknown;
  output?: unknown;
}

interface Body {
  model: string;
  tools?: { name?: string; type?: string }[];
  messages?: { content: string | Part[] }[];
  input?: Part[];
}

/** The tokens that every reply claims to have used. */
export const TOKENS = { input: 70, cached: 30, output: 11 };
export const UNAUTHORIZED = 'The scripted model does not know this key';

/** An engine offers no tools when it only wants a title or a summary. Codex lists them in the input for some models. */
function offersTools({ tools = [], input = [] }: Body): boolean {
  return tools.length > 0 || input.some(({ type }) => type === 'additional_tools');
}

/** The results of the tool calls so far, as text. */
function resultsIn({ messages, input }: Body): string[] {
  const parts = input ?? (messages ?? []).flatMap(({ content }) => (typeof content === 'string' ? [] : content));
  return parts
    .filter(({ type }) => type === 'tool_result' || type === 'function_call_output')
    .map(({ content, output }) => content ?? output)
    .map((result) => (typeof result === 'string' ? result : JSON.stringify(result)));
}

function messagesEvents(id: string, model: string, call?: ToolCall) {
  const usage = { input_tokens: TOKENS.input, cache_read_input_tokens: TOKENS.cached, output_tokens: 0 };
  const [opening, delta, reason] = call
    ? [
        { type: 'tool_use', id: `toolu_${id}`, name: call.name, input: {} },
        { type: 'input_json_delta', partial_json: JSON.stringify(call.input) },
        'tool_use',
      ]
    : [{ type: 'text', text: '' }, { type: 'text_delta', text: 'Done.' }, 'end_turn'];
  return [
    {
      type: 'message_start',
      message: { type: 'message', id: `msg_${id}`, model, role: 'assistant', content: [], usage },
    },
    { type: 'content_block_start', index: 0, content_block: opening },
    { type: 'content_block_delta', index: 0, delta },
    { type: 'content_block_stop', index: 0 },
    { type: 'message_delta', delta: { stop_reason: reason }, usage: { output_tokens: TOKENS.output } },
    { type: 'message_stop' },
  ];
}

function responsesEvents(id: string, _model: string, call?: ToolCall) {
  // This API counts cached tokens as part of the input.
  const input = TOKENS.input + TOKENS.cached;
  const usage = {
    input_tokens: input,
    input_tokens_details: { cached_tokens: TOKENS.cached },
    output_tokens: TOKENS.output,
    total_tokens: input + TOKENS.output,
  };
  const item = call
    ? {
        type: 'function_call',
        call_id: `call_${id}`,
        name: call.name,
        namespace: call.namespace,
        arguments: JSON.stringify(call.input),
      }
    : { type: 'message', id: `msg_${id}`, role: 'assistant', content: [{ type: 'output_text', text: 'Done.' }] };
  return [
    { type: 'response.created', response: { id: `resp_${id}` } },
    { type: 'response.output_item.done', item },
    { type: 'response.completed', response: { id: `resp_${id}`, usage } },
  ];
}

const APIS = { '/messages': messagesEvents, '/responses': responsesEvents };

export interface ModelOptions {
  /** The only key that it accepts: any other gets a 401. By default it accepts all. */
  key?: string;
  /** The calls for another conversation, which is known by some words of its prompt. */
  second?: { promptHas: string; calls: readonly ToolCall[] };
}

export async function scriptedModel(calls: readonly ToolCall[], { key, second }: ModelOptions = {}) {
  const requests: { headers: IncomingHttpHeaders; body: Body }[] = [];
  const server = createServer(async (request, response) => {
    const { headers, method, url = '' } = request;
    const sent = await text(request);
    const refuse = (status: number, type: string, message: string) =>
      response
        .writeHead(status, { 'content-type': 'application/json', 'x-should-retry': 'false' })
        .end(JSON.stringify({ type: 'error', error: { type, message } }));
    const api = Object.entries(APIS).find(([path]) => url.split('?')[0].endsWith(path))?.[1];
    if (method !== 'POST' || !api) return refuse(404, 'not_found_error', `There is no ${method} ${url}`);

    const body: Body = JSON.parse(sent);
    requests.push({ headers, body });
    if (key && headers['x-api-key'] !== key && headers.authorization !== `Bearer ${key}`)
      return refuse(401, 'authentication_error', UNAUTHORIZED);

    const script = second && sent.includes(second.promptHas) ? second.calls : calls;
    const call = offersTools(body) ? script[resultsIn(body).length] : undefined;
    const events = api(String(requests.length), body.model, call);
    response
      .writeHead(200, { 'content-type': 'text/event-stream' })
      .end(events.map((event) => `event: ${event.type}\ndata: ${JSON.stringify(event)}\n\n`).join(''));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close();
    server.closeAllConnections();
  });
  const { port } = server.address() as AddressInfo;
  return {
    url: `http://127.0.0.1:${port}`,
    port,
    requests,
    /** What the engine answered to each call. */
    results: () => resultsIn(requests.findLast(({ body }) => offersTools(body))?.body ?? { model: '' }),
  };
}
