import type { IncomingMessage } from 'node:http';
import { promisify } from 'node:util';
import zlib from 'node:zlib';
import { codeOf, Refusal } from '../../lib/util/errors.js';
import { quote } from '../../lib/util/text.js';

/** Node.js has zstd from version 22.15. */
const DECODERS = new Map<string, typeof zlib.unzip | undefined>([
  ['gzip', zlib.unzip],
  ['deflate', zlib.unzip],
  ['br', zlib.brotliDecompress],
  ['zstd', Reflect.get(zlib, 'zstdDecompress')],
]);

/** The whole body of the agent's request, as text. The limit holds both before and after it is decompressed. */
export async function readBody(request: IncomingMessage, megabytes: number): Promise<string> {
  const maxOutputLength = megabytes * 1024 * 1024;
  const tooLarge = `The request is larger than ${megabytes} MB.`;
  const chunks: Buffer[] = [];
  let bytes = 0;
  // The rest is read too, since a client that is still sending would not get the reason.
  for await (const chunk of request) {
    bytes += chunk.length;
    if (bytes <= maxOutputLength) chunks.push(chunk);
  }
  if (bytes > maxOutputLength) throw new Refusal(tooLarge);
  const encoding = request.headers['content-encoding']?.toLowerCase() || 'identity';
  if (encoding === 'identity') return Buffer.concat(chunks).toString();
  const decoder = DECODERS.get(encoding);
  if (!decoder) throw new Refusal(`The encoding ${quote(encoding)} cannot be read here. Use gzip, or none.`);
  try {
    return (await promisify(decoder)(Buffer.concat(chunks), { maxOutputLength })).toString();
  } catch (error) {
    throw new Refusal(codeOf(error) === 'ERR_BUFFER_TOO_LARGE' ? tooLarge : `The request is not valid ${encoding}.`);
  }
}
