import { Server } from '@modelcontextprotocol/sdk/server/index.js';
import { CallToolRequestSchema, type CallToolResult, ListToolsRequestSchema } from '@modelcontextprotocol/sdk/types.js';
import { messageOf, Refusal } from '../../lib/util/errors.js';
import { NAME, VERSION } from '../../lib/util/product.js';
import type { Unreadable } from './incoming.js';
import { type CollectorSettings, Recorder } from './recorder.js';
import { toolList } from './tools.js';

interface Collector {
  /** Stdio needs one MCP server, and HTTP one for each request. They share one recorder. */
  newServer(): Server;
  /** The JSON-RPC reply to a message that cannot be given to a server. */
  replyTo(problem: Unreadable): Promise<object>;
}

async function runCall(call: () => Promise<string>): Promise<CallToolResult> {
  try {
    return { content: [{ type: 'text', text: await call() }] };
  } catch (error) {
    const text = error instanceof Refusal ? error.message : `The call could not be recorded: ${messageOf(error)}`;
    return { content: [{ type: 'text', text }], isError: true };
  }
}

export function createCollector(settings: CollectorSettings): Collector {
  const tools = toolList(settings.policy, settings.run);
  const recorder = new Recorder(settings);
  let lastCall: Promise<unknown> = Promise.resolve();

  /** Calls are recorded in the order in which they came. */
  function enqueue(call: () => Promise<string>): Promise<CallToolResult> {
    const result = lastCall.then(() => runCall(call));
    lastCall = result;
    return result;
  }

  return {
    newServer() {
      const server = new Server({ name: NAME, version: VERSION }, { capabilities: { tools: {} } });
      server.setRequestHandler(ListToolsRequestSchema, () => ({ tools }));
      server.setRequestHandler(CallToolRequestSchema, ({ params }) =>
        enqueue(() => recorder.call(params.name, params.arguments ?? {})),
      );
      return server;
    },
    async replyTo({ id, tool, code, reason }) {
      if (id === null || tool === undefined) return { jsonrpc: '2.0', id, error: { code, message: reason } };
      // Clients show a tool error to the model, but may hide a protocol error.
      return { jsonrpc: '2.0', id, result: await enqueue(() => recorder.refuse(tool, new Refusal(reason))) };
    },
  };
}
