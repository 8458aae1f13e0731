/** Finds what would make the model's vendor reach the network for the agent, where the sandbox cannot limit it. */

import { asArray, asString, dig, isObject, type JsonObject } from '../../lib/util/json.js';
import { quote } from '../../lib/util/text.js';
import { blockReason, type Hosts, hostEntries } from '../agent-setup/web-access.js';

/** The web tools that the workflow grants, and its `network`. */
export interface WebGrants {
  readonly webFetch?: boolean;
  readonly webSearch?: boolean;
  readonly hosts?: Hosts;
}

/** Tools that the engine runs itself, or that only read the request. Any other type is refused, since vendors add new ones. */
const OFFLINE_TOOLS =
  /^(function|custom|namespace|local_shell|apply_patch|tool_search(_tool_\w+)?|(bash|text_editor|memory|advisor)_\d{8})$/;

/** Fields with which a vendor or a gateway searches the web without a tool. */
const SEARCH_FIELDS = ['web_search_options', 'search_parameters', 'plugins'];
const SEARCH_MODELS = /-search(-|$)|:online\b/i;
/** Fields that name another server. */
const SERVER_FIELDS = ['mcp_servers', 'data_sources'];
const URL_FIELDS = ['image_url', 'file_url', 'video_url', 'audio_url'];
/** Schemas and the arguments of calls, which may have any keys. */
const DATA_FIELDS = ['input_schema', 'output_schema', 'parameters', 'schema', 'arguments'];

const CHECKED_FIELDS = [
  ...['tools', 'type', 'model', 'prompt', 'source', 'url', 'environment', 'allowed_domains'],
  ...[...SEARCH_FIELDS, ...SERVER_FIELDS, ...URL_FIELDS],
];

const needs = (what: string, tool: string): string => `${what} needs "${tool}" under the workflow's "tools".`;

function problemWithTool(tool: unknown, { webFetch, webSearch, hosts }: WebGrants): string | undefined {
  // Anthropic's API lets the engine's own tools leave out the type.
  const type = asString(dig(tool, 'type') ?? (dig(tool, 'name') && 'custom')) ?? '';
  if (OFFLINE_TOOLS.test(type) || (type === 'shell' && dig(tool, 'environment', 'type') === 'local')) return undefined;
  const [, kind, version] = /^web_(search|fetch)(?:(_\d{8})$|_|$)/.exec(type) ?? [];
  if (!kind) return `The tool type ${quote(type)} would run on the vendor's servers, where "network" cannot limit it.`;
  if (!(kind === 'search' ? webSearch : webFetch)) return needs(`The tool ${quote(type)}`, `web-${kind}`);
  // Codex names no domains for OpenAI's search. Anthropic's tools have a date in their type.
  if (kind === 'search' && !version) return undefined;
  return blockReason({ tool_name: 'WebSearch', tool_input: tool }, hosts ? hostEntries(hosts) : []);
}

function isRemote(address: unknown): boolean {
  const url = isObject(address) ? address.url : address;
  return Boolean(url) && !asString(url)?.startsWith('data:');
}

function problemWithField(key: string, value: unknown, grants: WebGrants): string | undefined {
  // A server that is written in Go reads "Tools" as "tools".
  const folded = key.normalize('NFKC').toLowerCase();
  if (folded !== key && CHECKED_FIELDS.includes(folded)) return `The field ${quote(key)} must be spelt "${folded}".`;
  if ((key === 'source' && isObject(value) && isRemote(value)) || (URL_FIELDS.includes(key) && isRemote(value))) {
    return 'The vendor would fetch an image or a file from a URL. Send its content instead.';
  }
  if (key !== 'tools') return problemIn(value, grants);
  const tools = [value ?? []].flat();
  return tools.map((tool) => problemWithTool(tool, grants) ?? problemIn(tool, grants)).find(Boolean);
}

/** Tools and content can be at any depth: in a namespace, in an item of the input, or in the result of a call. */
function problemIn(value: unknown, grants: WebGrants): string | undefined {
  if (!isObject(value))
    return asArray(value)
      .map((item) => problemIn(item, grants))
      .find(Boolean);
  const isCall = /tool_use$/.test(asString(value.type) ?? '');
  return Object.entries(value)
    .filter(([key, inner]) => !DATA_FIELDS.includes(key) && !(isCall && key === 'input' && isObject(inner)))
    .map(([key, inner]) => problemWithField(key, inner, grants))
    .find(Boolean);
}

/** Why this request to a model must not be passed on. It knows the Messages, Responses and Chat Completions APIs. */
export function problemWithRequest(body: JsonObject, grants: WebGrants): string | undefined {
  const isSet = (key: string): boolean => Boolean(body[key]) && JSON.stringify(body[key]) !== '[]';
  const server = SERVER_FIELDS.find(isSet);
  if (server) return `"${server}" would make the vendor call another server. Add it to the workflow's "mcp-servers".`;
  if (isObject(body.prompt)) return 'A stored "prompt" may have tools that run on the vendor\'s servers.';
  const search = SEARCH_MODELS.test(asString(body.model) ?? '') ? body.model : SEARCH_FIELDS.find(isSet);
  if (search && !grants.webSearch) return needs(`${quote(search)} searches the web, so it`, 'web-search');
  return problemIn(body, grants);
}
