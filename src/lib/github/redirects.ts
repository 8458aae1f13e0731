import type { ApiRequest } from './requests.js';
import { Setback } from './setback.js';
import type { Reply, Transport } from './transport.js';

const MAX_REDIRECTS = 5;
const REDIRECTS = new Set([301, 302, 303, 307, 308]);

/** `fetch` would turn a redirected POST into a GET and call it a success, so redirects are followed here. */
export async function followRedirects(transport: Transport, request: ApiRequest, token: string): Promise<Reply> {
  let { url } = request;
  let leftOrigin = false;
  for (let hops = 0; hops <= MAX_REDIRECTS; hops++) {
    const reply = await transport({ ...request, url }, leftOrigin ? '' : token);
    const { status } = reply;
    if (!REDIRECTS.has(status)) return reply;
    // 303 means "done, see there": sending the write on could do it twice.
    if (status === 303 && request.writes) throw new Setback('303 See Other', { status, outcomeUnknown: true });
    const next = resolveAddress(reply.headers.location, url);
    if (!next) throw new Setback(`a ${status} redirect names no usable address`, { status });
    leftOrigin ||= next.origin !== request.url.origin;
    const mayLeave = request.maxBytes !== undefined && (next.protocol === 'https:' || url.protocol === 'http:');
    if (leftOrigin && !mayLeave) {
      throw new Setback(`it was redirected to another host, ${next.origin}, and not followed; check the API URL`, {
        status,
      });
    }
    url = next;
  }
  throw new Setback(`it was redirected more than ${MAX_REDIRECTS} times`);
}

/** The HTTP address that a header names. */
export function resolveAddress(address: unknown, base?: URL): URL | undefined {
  if (typeof address !== 'string' || !URL.canParse(address, base?.href)) return undefined;
  const url = new URL(address, base);
  return /^https?:$/.test(url.protocol) && !url.username && !url.password ? url : undefined;
}
