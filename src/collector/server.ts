import { Server } from '@modelcontextprotocol/sdk/server/index.js';
import { CallToolRequestSchema, type CallToolResult, ListToolsRequestSchema } from '@modelcontextprotocol/sdk/types.js';
import { messageOf, Refusal } from '../base/errors.js';
import type { JsonObject } from '../base/json.js';
import { NAME, VERSION } from '../base/product.js';
import type { CollectorSettings, Recorder } from './recorder.js';
import { toolsOf, WITHDRAW_TOOL } from './tools.js';

/** Returns a maker of MCP servers that share one recorder: stdio needs one server, and HTTP one for each request. */
export function collectorServers(settings: CollectorSettings): () => Server {
  const tools = [...toolsOf(settings.policy, settings.run).map(({ definition }) => definition), WITHDRAW_TOOL];
  let recorder: Promise<Recorder> | undefined;
  let lastCall: Promise<unknown> = Promise.resolve();

  async function call(name: string, args: JsonObject): Promise<CallToolResult> {
    try {
      // The gate is the larger part of the code, and an agent waits for the tool list before it starts.
      recorder ??= import('./recorder.js').then(({ Recorder }) => new Recorder(settings));
      return { content: [{ type: 'text', text: await (await recorder).call(name, args) }] };
    } catch (error) {
      const text = error instanceof Refusal ? error.message : `The call could not be recorded: ${messageOf(error)}`;
      return { content: [{ type: 'text', text }], isError: true };
    }
  }

  return () => {
    const server = new Server({ name: NAME, version: VERSION }, { capabilities: { tools: {} } });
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
