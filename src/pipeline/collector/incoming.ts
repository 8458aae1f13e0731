import { ErrorCode, type JSONRPCMessage, JSONRPCMessageSchema } from '@modelcontextprotocol/sdk/types.js';
import { formatLimit } from '../../lib/recording/limits.js';
import { asNumber, asString, dig, parseJson } from '../../lib/util/json.js';

const MAX_MESSAGE_BYTES = 10 * 1024 * 1024;
const MAX_OUTLINE_BYTES = 4096;
const [QUOTE, BACKSLASH, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('"\\[]{}');

/** Why a message cannot be served, and what is known of it. */
export interface Unreadable {
  readonly code: ErrorCode;
  readonly reason: string;
  readonly id: string | number | null;
  /** Set for a tool call. */
  readonly tool?: string;
}

function unreadable(code: ErrorCode, reason: string, message?: unknown): Unreadable {
  const method = dig(message, 'method');
  const id = method === undefined ? undefined : dig(message, 'id');
  const tool = method === 'tools/call' ? asString(dig(message, 'params', 'name')) : undefined;
  return { code, reason, id: asString(id) ?? asNumber(id) ?? null, tool };
}

/**
 * The top two levels of a JSON text of any size, with deeper lists and objects left empty. A client waits for the
 * reply that has its request's id, and may send that id after the arguments.
 */
class MessageOutline {
  private readonly kept: number[] = [];
  private depth = 0;
  private inString = false;
  private escaped = false;

  add(bytes: Uint8Array): void {
    for (const byte of bytes) {
      const before = this.depth;
      if (this.escaped) this.escaped = false;
      else if (byte === QUOTE) this.inString = !this.inString;
      else if (this.inString) this.escaped = byte === BACKSLASH;
      else if (byte === OPEN_LIST || byte === OPEN_OBJECT) this.depth++;
      else if (byte === CLOSE_LIST || byte === CLOSE_OBJECT) this.depth--;
      if (Math.min(before, this.depth) <= 2 && this.kept.length < MAX_OUTLINE_BYTES) this.kept.push(byte);
    }
  }

  get value(): unknown {
    return parseJson(Buffer.from(this.kept).toString());
  }
}

/** One message as its bytes arrive. Past the size limit, only its outline is kept. */
export class IncomingBytes {
  private readonly chunks: Uint8Array[] = [];
  private size = 0;
  private outline: MessageOutline | undefined;

  add(bytes: Uint8Array): void {
    this.chunks.push(bytes);
    this.size += bytes.length;
    if (this.size <= MAX_MESSAGE_BYTES) return;
    this.outline ??= new MessageOutline();
    for (const chunk of this.chunks.splice(0)) this.outline.add(chunk);
  }

  /** `undefined` for a blank message. */
  parse(): { value: unknown } | Unreadable | undefined {
    if (this.outline) {
      const reason = `The message is over the limit of ${formatLimit(MAX_MESSAGE_BYTES)}, and nothing was recorded. Send a shorter text.`;
      return unreadable(ErrorCode.InvalidRequest, reason, this.outline.value);
    }
    const text = Buffer.concat(this.chunks).toString().trim();
    if (text === '') return undefined;
    const value = parseJson(text);
    return value === undefined ? NOT_JSON : { value };
  }
}

export const NOT_JSON = unreadable(
  ErrorCode.ParseError,
  'The message is not JSON. Send one JSON-RPC message, on one line.',
);

export function toMessage(value: unknown): { message: JSONRPCMessage } | Unreadable {
  const { data } = JSONRPCMessageSchema.safeParse(value);
  if (data) return { message: data };
  const reason = 'The message is not valid JSON-RPC. A request has "jsonrpc": "2.0", "id", "method" and "params".';
  return unreadable(ErrorCode.InvalidRequest, reason, value);
}
