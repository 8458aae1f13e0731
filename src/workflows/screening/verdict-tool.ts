/** The model's one tool. It is served from this process, so the verdicts are in no file that the engine could write. */
import { createServer } from 'node:http';
import { Server } from '@modelcontextprotocol/sdk/server/index.js';
import { StreamableHTTPServerTransport } from '@modelcontextprotocol/sdk/server/streamableHttp.js';
import { CallToolRequestSchema, ListToolsRequestSchema } from '@modelcontextprotocol/sdk/types.js';
import { list, object, schemaOf } from '../../lib/fields/composite.js';
import { required } from '../../lib/fields/field.js';
import { choice, integer, text } from '../../lib/fields/scalars.js';
import { messageOf, Refusal } from '../../lib/util/errors.js';
import type { JsonObject } from '../../lib/util/json.js';
import { NAME, VERSION } from '../../lib/util/product.js';
import { quote } from '../../lib/util/text.js';
import { readFields } from '../../pipeline/gate/validate.js';
import { type Listening, listen, newStandIn } from '../runner/loopback.js';

/** Under this name, every engine offers the server's tools from the first turn. */
export const SERVER_NAME = NAME;

const VERDICT = {
  item: required(integer("The item's number")),
  threat: required(choice(['none', 'prompt_injection', 'secret_leak', 'harmful_content'])),
  reason: required(text('One or two sentences')),
};

const FIELDS = { verdicts: required(list(object(VERDICT))) };

const TOOL = {
  name: 'verdict',
  description: 'Give your verdict on one or more items.',
  inputSchema: { ...schemaOf(FIELDS), type: 'object' as const },
};

export interface Verdict {
  readonly threat: string;
  readonly reason: string;
}

export class VerdictTool {
  readonly given = new Map<number, Verdict>();

  constructor(private readonly numbers: readonly number[]) {}

  /** Throws a `Refusal`, having recorded nothing, if any part of the call is malformed. */
  call(args: JsonObject): string {
    const { verdicts } = readFields(FIELDS, args, true, () => {});
    const entries = (Array.isArray(verdicts) ? verdicts : []) as (Verdict & { item: number })[];
    if (entries.length === 0)
      throw new Refusal('"verdicts" needs at least one entry, with "item", "threat" and "reason".');
    for (const { item, threat, reason } of entries) {
      if (!this.numbers.includes(item)) throw new Refusal(`There is no item ${quote(item)}. ${this.remaining()}`);
      if (!threat || !reason?.trim()) throw new Refusal(`Item ${item} needs a "threat" and a "reason".`);
    }
    for (const { item, threat, reason } of entries) {
      // Text that the model reads later must not talk it out of a finding.
      if ((this.given.get(item)?.threat ?? 'none') === 'none') this.given.set(item, { threat, reason });
    }
    return `Recorded. ${this.remaining()}`;
  }

  /** Serves the tool on loopback, at an address that other users of the machine cannot guess. */
  async serve(): Promise<Listening> {
    const path = `/${newStandIn()}`;
    const listening = await listen(
      createServer((request, response) => {
        if (request.url !== path || request.method !== 'POST')
          return void response.writeHead(request.url === path ? 405 : 404).end();
        const server = this.newServer();
        const transport = new StreamableHTTPServerTransport({
          sessionIdGenerator: undefined,
          enableJsonResponse: true,
        });
        response.on('close', () => void server.close());
        server
          .connect(transport)
          .then(() => transport.handleRequest(request, response))
          .catch(() => response.destroy());
      }),
    );
    return { ...listening, url: listening.url + path };
  }

  private remaining(): string {
    const open = this.numbers.filter((number) => !this.given.has(number));
    return open.length > 0
      ? `These items still need a verdict: ${open.join(', ')}.`
      : 'Every item has a verdict. You are done.';
  }

  private newServer(): Server {
    const server = new Server({ name: SERVER_NAME, version: VERSION }, { capabilities: { tools: {} } });
    server.setRequestHandler(ListToolsRequestSchema, () => ({ tools: [TOOL] }));
    server.setRequestHandler(CallToolRequestSchema, ({ params }) => {
      try {
        if (params.name !== TOOL.name) throw new Refusal(`The only tool is "${TOOL.name}".`);
        return { content: [{ type: 'text', text: this.call(params.arguments ?? {}) }] };
      } catch (error) {
        return { content: [{ type: 'text', text: messageOf(error) }], isError: true };
      }
    });
    return server;
  }
}
