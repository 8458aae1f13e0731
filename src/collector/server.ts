import { Server } from '@modelcontextprotocol/sdk/server/index.js';
import { CallToolRequestSchema, type CallToolResult, ListToolsRequestSchema } from '@modelcontextprotocol/sdk/types.js';
import { messageOf, Refusal } from '../base/errors.js';
import type { JsonObject } from '../base/json.js';
import { CAPABILITIES, SERVER_INFO } from './opening.js';
import { type CollectorSettings, Recorder } from './recorder.js';
import { toolList } from './tools.js';

/** Returns a maker of MCP servers that share one recorder: stdio needs one server, and HTTP one for each request. */
export function collectorServers(settings: CollectorSettings): () => Server {
  const tools = toolList(settings.policy, settings.run);
  const recorder = new Recorder(settings);
  let lastCall: Promise<unknown> = Promise.resolve();

  async function call(name: string, args: JsonObject): Promise<CallToolResult> {
    try {
      return { content: [{ type: 'text', text: await recorder.call(name, args) }] };
    } catch (error) {
      const text = error instanceof Refusal ? error.message : `The call could not be recorded: ${messageOf(error)}`;
      return { content: [{ type: 'text', text }], isError: true };
    }
  }

  return () => {
    const server = new Server(SERVER_INFO, { capabilities: CAPABILITIES });
    server.setRequestHandler(ListToolsRequestSchema, () => ({ tools }));
    server.setRequestHandler(CallToolRequestSchema, ({ params }) => {
      // Calls are recorded in the order in which they came.
      const result = lastCall.then(() => call(params.name, params.arguments ?? {}));
      lastCall = result;
      return result;
    });
    return server;
  };
}
