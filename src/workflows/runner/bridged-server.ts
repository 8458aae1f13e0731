import { Server as McpServer } from '@modelcontextprotocol/sdk/server/index.js';
import {
  CallToolRequestSchema,
  type CallToolResult,
  ErrorCode,
  ListToolsRequestSchema,
  McpError,
  type Request,
  type Result,
  ResultSchema,
} from '@modelcontextprotocol/sdk/types.js';
import { messageOf } from '../../lib/util/errors.js';
import { NAME, VERSION } from '../../lib/util/product.js';
import { count, didYouMean, quote } from '../../lib/util/text.js';
import { type Connection, describeProblem, fetchTools } from '../mcp/connection.js';
import { callSeconds, NO_LIMIT_SECONDS } from '../mcp/limits.js';
import { secretsOf, withoutSecrets } from '../mcp/server-secrets.js';
import type { AnyServer } from '../parse/servers.js';

const READS = /^(resources\/(list|read|templates\/list)|prompts\/(list|get))$/;

function toolError(text: string): CallToolResult {
  return { content: [{ type: 'text', text }], isError: true };
}

/** What the agent sees of a server: only the tools in `allowed`, and none of its secrets. One is made for each request. */
export function bridgedServer(name: string, server: AnyServer, connection: Connection): McpServer {
  const { allowed } = server;
  const seconds = callSeconds(server) ?? NO_LIMIT_SECONDS;
  const { client } = connection;
  const secrets = secretsOf(server);
  const timeout = seconds * 1000;
  // Resources and prompts would be a way round a list of tools.
  const { resources, prompts } = (allowed ? undefined : client.getServerCapabilities()) ?? {};
  const front = new McpServer(withoutSecrets(client.getServerVersion() ?? { name: NAME, version: VERSION }, secrets), {
    capabilities: { tools: {}, resources: resources && {}, prompts: prompts && {} },
    instructions: withoutSecrets(client.getInstructions() ?? '', secrets) || undefined,
  });

  function explain(error: unknown): string {
    const ended = connection.ended();
    if (ended) return `The server ${name} is not running. ${describeProblem(ended)}`;
    const isLate = error instanceof McpError && error.code === ErrorCode.RequestTimeout;
    return isLate ? `The server ${name} did not answer within ${count(seconds, 'second')}.` : messageOf(error);
  }

  async function clean<T>(reply: Promise<T>): Promise<T> {
    try {
      return withoutSecrets(await reply, secrets);
    } catch (error) {
      throw new Error(withoutSecrets(explain(error), secrets));
    }
  }

  const ask = ({ method, params }: Request, signal: AbortSignal): Promise<Result> =>
    clean(client.request({ method, params }, ResultSchema, { signal, timeout }));

  front.setRequestHandler(ListToolsRequestSchema, async () => {
    const tools = await clean(fetchTools(client, timeout));
    return { tools: tools.filter((tool) => allowed?.includes(tool.name) ?? true) };
  });
  front.setRequestHandler(
    CallToolRequestSchema,
    async ({ method, params: { name: tool, arguments: args } }, { signal }) => {
      if (allowed && !allowed.includes(tool)) {
        return toolError(`The workflow does not allow the tool ${quote(tool)} of ${name}.${didYouMean(tool, allowed)}`);
      }
      // Clients show a tool error to the model, but may hide a protocol error.
      return ask({ method, params: { name: tool, arguments: args } }, signal).catch((error) =>
        toolError(messageOf(error)),
      );
    },
  );
  if (resources || prompts) {
    front.fallbackRequestHandler = async (request, { signal }) => {
      if (!READS.test(request.method)) throw new McpError(ErrorCode.MethodNotFound, 'Method not found');
      return ask(request, signal);
    };
  }
  return front;
}
