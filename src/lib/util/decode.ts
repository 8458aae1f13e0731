import { isUtf8 } from 'node:buffer';

interface Decoded {
  text: string;
  /** What had to be done to read it, such as "read as UTF-16". */
  repair?: string;
  /** Some letters may have been misread. */
  guessed?: boolean;
}

/** How many bytes `detectEncoding` looks at. */
const SNIFFED_BYTES = 256;

/** Bytes 0x80 to 0x9f, where Windows-1252 differs from Latin-1. Node 20's `TextDecoder` does not tell them apart. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** Reads text as editors and shells save it: UTF-8 or UTF-16, with or without a byte-order mark, or Windows-1252. */
export function decodeText(bytes: Uint8Array): Decoded {
  const { encoding, bomLength, repair } = detectEncoding(bytes);
  const body = bytes.subarray(bomLength);
  const decoded = encoding === 'utf-8' ? decodeLines(body) : { text: new TextDecoder(encoding).decode(body) };
  return repair ? { repair, ...decoded } : decoded;
}

function detectEncoding(bytes: Uint8Array): { encoding: string; bomLength: number; repair?: string } {
  const [first, second, third] = bytes;
  if (first === 0xef && second === 0xbb && third === 0xbf) {
    return { encoding: 'utf-8', bomLength: 3, repair: 'ignored a byte-order mark' };
  }
  const repair = 'read as UTF-16';
  if (first === 0xff && second === 0xfe) return { encoding: 'utf-16le', bomLength: 2, repair };
  if (first === 0xfe && second === 0xff) return { encoding: 'utf-16be', bomLength: 2, repair };
  // Without a BOM, UTF-16 is recognized by the zero byte of each ASCII character, which is always on the same side.
  const head = bytes.subarray(0, SNIFFED_BYTES);
  const zerosAt = (side: number): number => head.filter((byte, index) => byte === 0 && index % 2 === side).length;
  const oddMinusEven = zerosAt(1) - zerosAt(0);
  if (Math.abs(oddMinusEven) <= Math.max(2, head.length / 16)) return { encoding: 'utf-8', bomLength: 0 };
  return { encoding: oddMinusEven > 0 ? 'utf-16le' : 'utf-16be', bomLength: 0, repair };
}

/** UTF-8, but Windows-1252 for each line that is not: several programs may have appended to one file. */
export function decodeLines(bytes: Uint8Array): Decoded {
  const buffer = Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (isUtf8(buffer)) return { text: buffer.toString() };
  const lines: string[] = [];
  const repairs = new Set<string>();
  for (let start = 0; start < buffer.length; ) {
    const line = buffer.subarray(start, buffer.indexOf('\n', start) + 1 || buffer.length);
    const { text, repair } = isUtf8(line) ? { text: line.toString() } : decodeInvalidLine(line);
    lines.push(text);
    if (repair) repairs.add(repair);
    start += line.length;
  }
  return { text: lines.join(''), repair: [...repairs].join(', and '), guessed: true };
}

/** A line with more good UTF-8 than bad is damaged UTF-8, which Windows-1252 would garble throughout. */
function decodeInvalidLine(line: Buffer): Decoded {
  const text = line.toString();
  let validMinusInvalid = 0;
  for (const char of text) if (char > '\x7f') validMinusInvalid += char === '\ufffd' ? -1 : 1;
  if (validMinusInvalid > 0) return { text, repair: 'replaced bytes that are not UTF-8' };
  return { text: decodeWindows1252(line), repair: 'read as Windows-1252 where it is not UTF-8' };
}

function decodeWindows1252(bytes: Uint8Array): string {
  const utf16 = Buffer.allocUnsafe(bytes.length * 2);
  bytes.forEach((byte, index) => {
    utf16.writeUInt16LE(WINDOWS_1252.charCodeAt(byte - 0x80) || byte, index * 2);
  });
  return utf16.toString('utf16le');
}
