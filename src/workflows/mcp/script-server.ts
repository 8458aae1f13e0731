import { InMemoryTransport } from '@modelcontextprotocol/sdk/inMemory.js';
import { Server } from '@modelcontextprotocol/sdk/server/index.js';
import type { Transport } from '@modelcontextprotocol/sdk/shared/transport.js';
import {
  CallToolRequestSchema,
  type CallToolResult,
  ListToolsRequestSchema,
  type Tool,
} from '@modelcontextprotocol/sdk/types.js';
import type { Environment } from '../../lib/run-context/environment.js';
import { messageOf, Refusal } from '../../lib/util/errors.js';
import type { JsonObject } from '../../lib/util/json.js';
import { NAME, VERSION } from '../../lib/util/product.js';
import { didYouMean, quote } from '../../lib/util/text.js';
import { problemWithValue, type Script } from '../parse/scripts.js';
import type { ScriptServer } from '../parse/servers.js';
import { scriptSeconds } from './limits.js';
import { runScript, type ScriptOutcome } from './script-process.js';

function toolOf(name: string, { description, inputs = {} }: Script): Tool {
  const entries = Object.entries(inputs);
  const properties = entries.map(([key, { required: _, type = 'string', ...rest }]) => [
    key,
    // OpenAI refuses every tool if one has an array without `items`.
    { type, ...rest, ...(type === 'array' && { items: {} }) },
  ]);
  const required = entries.filter(([, input]) => input.required && input.default === undefined).map(([key]) => key);
  return {
    name,
    description,
    inputSchema: { type: 'object', properties: Object.fromEntries(properties), required, additionalProperties: false },
  };
}

/** The inputs with their defaults. A name that the author did not declare never becomes a variable. */
function readInputs({ inputs = {} }: Script, given: JsonObject): JsonObject {
  const unknown = Object.keys(given).find((name) => !Object.hasOwn(inputs, name));
  if (unknown !== undefined) {
    throw new Refusal(`There is no input ${quote(unknown)}.${didYouMean(unknown, Object.keys(inputs))}`);
  }
  const values = Object.entries(inputs).flatMap(([name, input]) => {
    const value = (Object.hasOwn(given, name) ? given[name] : undefined) ?? input.default;
    const problem = value === undefined ? input.required && 'is required' : problemWithValue(value, input);
    if (problem) throw new Refusal(`The input "${name}" ${problem}.`);
    return value === undefined ? [] : [[name, value]];
  });
  return Object.fromEntries(values);
}

function resultOf({ problem, stdout, stderr, outputs }: ScriptOutcome): CallToolResult {
  const parts = [problem, stdout, outputs && `Outputs:\n${outputs}`, stderr && `Standard error:\n${stderr}`];
  const text = parts.flatMap((part) => part?.trimEnd() || []).join('\n\n') || 'The script printed nothing.';
  return { content: [{ type: 'text', text }], isError: Boolean(problem) };
}

/** Serves the scripts of `mcp-scripts` within this process. Closing the transport ends those that still run. */
export function scriptTransport(server: ScriptServer, { env, cwd }: { env: Environment; cwd: string }): Transport {
  const { scripts } = server;
  const mcp = new Server({ name: NAME, version: VERSION }, { capabilities: { tools: {} } });
  mcp.setRequestHandler(ListToolsRequestSchema, () => ({
    tools: Object.entries(scripts).map(([name, script]) => toolOf(name, script)),
  }));
  mcp.setRequestHandler(CallToolRequestSchema, async ({ params: { name, arguments: given = {} } }, { signal }) => {
    try {
      const script = Object.hasOwn(scripts, name) ? scripts[name] : undefined;
      if (!script) throw new Refusal(`There is no tool ${quote(name)}.${didYouMean(name, Object.keys(scripts))}`);
      const inputs = readInputs(script, given);
      const call = { inputs, seconds: scriptSeconds(script, server), env, cwd, signal };
      return resultOf(await runScript({ ...script, env: { ...server.env, ...script.env } }, call));
    } catch (error) {
      return { content: [{ type: 'text', text: messageOf(error) }], isError: true };
    }
  });
  const [ours, theirs] = InMemoryTransport.createLinkedPair();
  void mcp.connect(ours);
  return theirs;
}
