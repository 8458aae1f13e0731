import { decodeLines } from '../../util/decode.js';
import {
  formatLimit,
  MAX_EXCERPT_BYTES,
  MAX_LINE_BYTES,
  MAX_LINES,
  MAX_RECORDING_BYTES,
  MAX_SKIPPED_BYTES,
} from '../limits.js';
import { joinBuffers, Transcoder } from './transcode.js';

/** A line with its ending; or, with `error`, the start of a line that is past a limit. */
interface DecodedLine {
  readonly line: number;
  readonly text: string;
  readonly error?: string;
}

const NEWLINE = 0x0a;
const SLICE_BYTES = 64 * 1024;

/** Decodes a stream line by line, within the limits on bytes and lines. */
export async function* readLines(
  source: AsyncIterable<Uint8Array>,
  onRepair: (repair: string) => void,
): AsyncGenerator<DecodedLine> {
  let line = 1;
  let buffered: Buffer[] = [];
  let bufferedBytes = 0;
  let keptBytes = 0;
  let skippedBytes = 0;
  let skipping = false;

  const errorLine = (error: string): DecodedLine => {
    const start = Buffer.concat(buffered, Math.min(bufferedBytes, MAX_EXCERPT_BYTES));
    buffered = [];
    bufferedBytes = 0;
    // Streaming leaves out a character that the cut has split.
    return { line, error, text: new TextDecoder().decode(start, { stream: true }).split('\n', 1).join('') };
  };
  const append = (bytes: Buffer): void => {
    buffered.push(bytes);
    bufferedBytes += bytes.length;
  };
  const flush = (): DecodedLine => {
    if (keptBytes + bufferedBytes > MAX_RECORDING_BYTES) return errorLine(pastLimit(formatLimit(MAX_RECORDING_BYTES)));
    const { text, repair } = decodeLines(joinBuffers(buffered));
    if (repair) onRepair(repair);
    keptBytes += bufferedBytes;
    buffered = [];
    bufferedBytes = 0;
    return { line, text };
  };

  for await (const chunk of asUtf8(source, onRepair)) {
    for (let start = 0; start < chunk.length; ) {
      const end = chunk.indexOf(NEWLINE, start) + 1 || chunk.length;
      const endsLine = chunk[end - 1] === NEWLINE;
      if (skipping) skippedBytes += end - start;
      else append(chunk.subarray(start, end));
      start = end;

      if (bufferedBytes > MAX_LINE_BYTES) {
        skippedBytes += bufferedBytes;
        skipping = true;
        yield errorLine(`The line is over the limit of ${formatLimit(MAX_LINE_BYTES)} for one line. Shorten it.`);
      }
      if (line > MAX_LINES) return yield errorLine(pastLimit(`${formatLimit(MAX_LINES)} lines`));
      if (skippedBytes > MAX_SKIPPED_BYTES) {
        return yield errorLine(pastLimit(`${formatLimit(MAX_SKIPPED_BYTES)} in over-long lines`));
      }
      if (!endsLine) continue;
      if (!skipping) {
        const decoded = flush();
        yield decoded;
        if (decoded.error) return;
      }
      skipping = false;
      line++;
    }
  }
  if (bufferedBytes > 0) yield flush();
}

export function pastLimit(limit: string): string {
  return `The recording is over the limit of ${limit}, so nothing from here on was read. Split it.`;
}

/** The stream without byte-order marks, and turned into UTF-8 where it is UTF-16. */
async function* asUtf8(source: AsyncIterable<Uint8Array>, onRepair: (repair: string) => void): AsyncGenerator<Buffer> {
  const transcoder = new Transcoder(onRepair);
  for await (const chunk of source) {
    // Slice the chunk, so that a source that delivers everything at once is still decoded in small pieces.
    for (let start = 0; start < chunk.length; start += SLICE_BYTES) {
      yield transcoder.push(chunk.subarray(start, start + SLICE_BYTES));
    }
  }
  yield transcoder.end();
}
