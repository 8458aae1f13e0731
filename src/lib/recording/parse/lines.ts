import { decodeLines } from '../../util/decode.js';
import {
  formatLimit,
  MAX_EXCERPT_BYTES,
  MAX_LINE_BYTES,
  MAX_LINES,
  MAX_RECORDING_BYTES,
  MAX_SKIPPED_BYTES,
} from '../limits.js';
import { Transcoder } from './transcode.js';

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
  let held: Buffer[] = [];
  let heldBytes = 0;
  let keptBytes = 0;
  let skippedBytes = 0;
  let skipping = false;

  const refusal = (error: string): DecodedLine => {
    const start = Buffer.concat(held, Math.min(heldBytes, MAX_EXCERPT_BYTES));
    held = [];
    heldBytes = 0;
    // Streaming leaves out a character that the cut has split.
    return { line, error, text: new TextDecoder().decode(start, { stream: true }).split('\n', 1).join('') };
  };
  const hold = (bytes: Buffer): void => {
    held.push(bytes);
    heldBytes += bytes.length;
  };
  const release = (): DecodedLine => {
    if (keptBytes + heldBytes > MAX_RECORDING_BYTES) return refusal(pastLimit(formatLimit(MAX_RECORDING_BYTES)));
    const { text, repair } = decodeLines(Buffer.concat(held));
    if (repair) onRepair(repair);
    keptBytes += heldBytes;
    held = [];
    heldBytes = 0;
    return { line, text };
  };

  for await (const chunk of asUtf8(source, onRepair)) {
    for (let start = 0; start < chunk.length; ) {
      const end = chunk.indexOf(NEWLINE, start) + 1 || chunk.length;
      const endsLine = chunk[end - 1] === NEWLINE;
      if (skipping) skippedBytes += end - start;
      else hold(chunk.subarray(start, end));
      start = end;

      if (heldBytes > MAX_LINE_BYTES) {
        skippedBytes += heldBytes;
        skipping = true;
        yield refusal(`The line is over the limit of ${formatLimit(MAX_LINE_BYTES)} for one line. Shorten it.`);
      }
      if (line > MAX_LINES) return yield refusal(pastLimit(`${formatLimit(MAX_LINES)} lines`));
      if (skippedBytes > MAX_SKIPPED_BYTES) {
        return yield refusal(pastLimit(`${formatLimit(MAX_SKIPPED_BYTES)} in over-long lines`));
      }
      if (!endsLine) continue;
      if (!skipping) {
        const whole = release();
        yield whole;
        if (whole.error) return;
      }
      skipping = false;
      line++;
    }
  }
  if (heldBytes > 0) yield release();
}

export function pastLimit(limit: string): string {
  return `The recording is over the limit of ${limit}, so nothing from here on was read. Split it.`;
}

/** The stream without byte-order marks, and turned into UTF-8 where it is UTF-16. */
async function* asUtf8(source: AsyncIterable<Uint8Array>, onRepair: (repair: string) => void): AsyncGenerator<Buffer> {
  const transcoder = new Transcoder(onRepair);
  for await (const chunk of source) {
    // In slices, so that a source which hands over everything at once is never decoded at once.
    for (let start = 0; start < chunk.length; start += SLICE_BYTES) {
      yield transcoder.push(chunk.subarray(start, start + SLICE_BYTES));
    }
  }
  yield transcoder.end();
}
