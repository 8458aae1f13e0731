const BYTE_ORDER_MARKS = [
  { bytes: '\xef\xbb\xbf', encoding: 'utf-8' },
  { bytes: '\xff\xfe', encoding: 'utf-16le' },
  { bytes: '\xfe\xff', encoding: 'utf-16be' },
] as const;

type Encoding = (typeof BYTE_ORDER_MARKS)[number]['encoding'];

const NEWLINES: Readonly<Record<Encoding, Buffer>> = {
  'utf-8': Buffer.from([0x0a]),
  'utf-16le': Buffer.from([0x0a, 0]),
  'utf-16be': Buffer.from([0, 0x0a]),
};

/** How many bytes at the start of a line are used to detect its encoding. */
const HEAD_BYTES = 64;
const UTF8_ITEM = /^[ \t\r\n[]*\{[ \t\r\n]*(?:"\w+"|'\w+'|type) *:/;
const ASCII_LINE = /^[\t\r -~]+\n(?!\0)/;

/** `Buffer.concat`, without the copy where there is only one piece. */
export function joinBuffers(pieces: readonly Buffer[]): Buffer {
  return (pieces.length === 1 && pieces[0]) || Buffer.concat(pieces);
}

/** The encoding of a line that has no byte-order mark. `head` is its first bytes, one in each character. */
function detectEncoding(head: string, previous: Encoding): Encoding {
  if (previous !== 'utf-8') return UTF8_ITEM.test(head) || ASCII_LINE.test(head) ? 'utf-8' : previous;
  // In UTF-16, each ASCII character has a zero byte next to it.
  if (/^(?:[^\0]\0){3}/.test(head)) return 'utf-16le';
  return /^(?:\0[^\0]){3}/.test(head) ? 'utf-16be' : previous;
}

/**
 * Garbage can look like UTF-16, and would then swallow the UTF-8 lines after it. So the line must start an item or end
 * with a UTF-16 line feed.
 */
function isReallyUtf16(head: string, encoding: Encoding, isFirstLine: boolean): boolean {
  const littleEndian = encoding === 'utf-16le';
  if ((littleEndian ? /^(?:\s\0)*[[{]\0/ : /^(?:\0\s)*\0[[{]/).test(head)) return true;
  const at = head.indexOf('\n');
  if (at < 0) return isFirstLine;
  return littleEndian ? at % 2 === 0 && head[at + 1] === '\0' : at % 2 === 1 && head[at - 1] === '\0';
}

/**
 * Turns the UTF-16 lines of a stream into UTF-8, and passes other lines on as they are: PowerShell and the collector
 * may append to one file. The encoding changes only at the start of a line, so that the bytes of a text inside an item
 * can never be read as an item.
 */
export class Transcoder {
  private encoding: Encoding = 'utf-8';
  private decoder: InstanceType<typeof TextDecoder> | undefined;
  private pending: Buffer = Buffer.alloc(0);
  private atLineStart = true;
  private isFirstLine = true;

  constructor(private readonly onRepair: (repair: string) => void = () => {}) {}

  /** @param isLast no more bytes are available yet, so detect the encoding even from a short line. */
  push(chunk: Uint8Array, isLast = false): Buffer {
    const bytes = Buffer.concat([this.pending, chunk]);
    const pieces: Buffer[] = [];
    let at = 0;
    // UTF-8 lines are passed on together, without a copy.
    let passedTo = 0;
    const replace = (end: number, piece?: Buffer): void => {
      if (at > passedTo) pieces.push(bytes.subarray(passedTo, at));
      if (piece) pieces.push(piece);
      passedTo = end;
    };
    while (at < bytes.length) {
      if (this.atLineStart) {
        if (bytes.length - at < HEAD_BYTES && !isLast) break;
        const bomLength = this.detect(bytes.toString('latin1', at, at + HEAD_BYTES));
        if (bomLength > 0) {
          replace(at + bomLength);
          at += bomLength;
          continue;
        }
      }
      const lineEnd = this.endOfLine(bytes, at);
      const end = lineEnd ?? bytes.length - ((bytes.length - at) % NEWLINES[this.encoding].length);
      if (this.decoder) replace(end, Buffer.from(this.decoder.decode(bytes.subarray(at, end), { stream: true })));
      at = end;
      this.isFirstLine = false;
      this.atLineStart = lineEnd !== undefined;
      if (!this.atLineStart) break;
    }
    replace(at);
    this.pending = bytes.subarray(at);
    return joinBuffers(pieces);
  }

  /** What is left at the end of the stream. Half a character becomes U+FFFD. */
  end(): Buffer {
    const last = this.push(new Uint8Array(), true);
    return Buffer.concat([last, Buffer.from(this.decoder?.decode(this.pending) ?? '')]);
  }

  /** The bytes that end an unfinished last line in its own encoding. There are none after a whole line. */
  get missingLineEnd(): Buffer {
    if (this.atLineStart) return Buffer.alloc(0);
    return Buffer.concat([Buffer.alloc(this.pending.length, ' '), NEWLINES[this.encoding]]);
  }

  /** Sets the encoding for a line, and returns the length of its byte-order mark. */
  private detect(head: string): number {
    const bom = BYTE_ORDER_MARKS.find(({ bytes }) => head.startsWith(bytes));
    const encoding = bom?.encoding ?? detectEncoding(head, this.encoding);
    const switchesToUtf16 = this.encoding === 'utf-8' && encoding !== 'utf-8';
    if (switchesToUtf16 && !isReallyUtf16(head.slice(bom?.bytes.length), encoding, this.isFirstLine)) return 0;
    if (encoding !== 'utf-8') this.onRepair('read as UTF-16');
    else if (bom) this.onRepair('ignored a byte-order mark');
    if (encoding !== this.encoding) this.decoder = encoding === 'utf-8' ? undefined : new TextDecoder(encoding);
    this.encoding = encoding;
    return bom?.bytes.length ?? 0;
  }

  private endOfLine(bytes: Buffer, from: number): number | undefined {
    const newline = NEWLINES[this.encoding];
    let at = bytes.indexOf(newline, from);
    // In UTF-16, the same two bytes can be halves of two other characters.
    while (at >= 0 && (at - from) % newline.length !== 0) at = bytes.indexOf(newline, at + 1);
    return at < 0 ? undefined : at + newline.length;
  }
}
