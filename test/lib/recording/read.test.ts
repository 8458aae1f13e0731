import { Readable } from 'node:stream';
import { describe, expect, it } from 'vitest';
import { parseEntries, readEntries } from '../../../src/lib/recording/parse/index.js';

const ITEMS = [
  { type: 'create-issue', title: 'Café “a” {', labels: ['x', 'y'] },
  { type: 'noop', message: 'one\n```\n{"type":"x"}', inputs: { n: 1 } },
];
const [A = '', B = ''] = ITEMS.map((item) => JSON.stringify(item));
const JSONL = `${A}\n${B}\n`;
const GOOD = '{"title":"it\'s","type":"good"}';
const good = (line: number) => ({ line, value: JSON.parse(GOOD), repairs: [] });
const pretty = (value: unknown) => JSON.stringify(value, null, 2);

/** In chunks of three bytes, which split characters and marks. */
function read(input: string | Buffer) {
  const bytes = Buffer.from(input);
  const chunks = Array.from({ length: bytes.length / 3 + 1 }, (_, index) => bytes.subarray(index * 3, index * 3 + 3));
  return readEntries(Readable.from(chunks));
}

describe('whole files', () => {
  it.each<[string, string | Buffer, number[], string?]>([
    ['clean lines', JSONL, [1, 2]],
    ['CRLF and blank lines', `\r\n${A}\r\n \r\n${B}`, [2, 4]],
    ['CR alone', `${A}\r${B}\r`, [1, 2]],
    ['joined files with marks', `\ufeff${A}\n\ufeff${B}\n\x1a`, [1, 2], 'byte-order mark'],
    ['UTF-16', Buffer.from(`\ufeff${JSONL}`, 'utf16le'), [1, 2], 'UTF-16'],
    ['unmarked UTF-16 BE', Buffer.from(JSONL, 'utf16le').swap16(), [1, 2], 'UTF-16'],
    ['Windows-1252', Buffer.from(JSONL.replace('“a”', '\x93a\x94'), 'latin1'), [1, 2], 'Windows-1252'],
    ['an array', JSON.stringify(ITEMS), [1, 1], 'array'],
    ['a pretty array', pretty(ITEMS), [2, 10], 'array'],
    ['pretty objects', ITEMS.map(pretty).join('\n'), [1, 9], 'several lines'],
    ['no line breaks', A + B, [1, 1], 'one line'],
    ['commas after lines', `${A},\n${B},\n`, [1, 2], 'commas'],
    ['a fence', `\`\`\`jsonl\n${JSONL}\`\`\`\n`, [2, 3], 'fence'],
    ['a comment', `// mine\n${JSONL}`, [2, 3], 'comment'],
  ])('reads %s', async (_, input, lines, warning) => {
    const { entries, warnings, result } = await read(input);
    expect(entries).toEqual(ITEMS.map((value, index) => ({ line: lines[index], value, repairs: [] })));
    expect(warnings).toEqual(warning ? [expect.stringContaining(warning)] : []);
    expect(result).toBeUndefined();
  });

  it('reads nothing from an empty file or array', async () => {
    expect(await read('')).toEqual({ entries: [], warnings: [], raw: '' });
    expect((await read('[\n]\n')).entries).toEqual([]);
  });

  it('keeps the decoded text', async () => {
    expect((await read(Buffer.from(`\ufeff${JSONL}`, 'utf16le'))).raw).toBe(JSONL);
  });

  it('reads an ingest result', async () => {
    const { entries, result } = await read(pretty({ errors: ['Line 3: bad'], items: [...ITEMS, 7] }));
    expect(result).toEqual({ errors: ['Line 3: bad'], warnings: [] });
    expect(entries).toMatchObject([
      { line: 6, value: ITEMS[0] },
      { line: 14, value: ITEMS[1] },
      { error: expect.stringContaining('not a JSON object') },
    ]);
  });

  it('takes an object with a type for an item, whatever else it holds', async () => {
    const value = { items: ITEMS, type: 'deploy' };
    expect(await read(JSON.stringify(value))).toEqual(
      expect.objectContaining({ entries: [{ line: 1, value, repairs: [] }] }),
    );
  });

  it('counts from the first line given', () => {
    expect(parseEntries(`\n${GOOD}\n`, 41)).toEqual([good(42)]);
  });
});

describe('repairs', () => {
  it.each([
    [`{'a':'say "hi", it\\'s {'}`, { a: `say "hi", it's {` }, 'single quotes'],
    ['{“a”: “b”}', { a: 'b' }, 'curly quotes'],
    ['{a: 1, item-number: 2, null: 3}', { a: 1, 'item-number': 2, null: 3 }, 'bare key'],
    ['{"a":["(",],}', { a: ['('] }, 'trailing comma'],
    ['{"a":"b" "c":1}', { a: 'b', c: 1 }, 'missing comma'],
    ['{"a":"x\r\n\n```js\n{\n  b: 1 }\n```"}', { a: 'x\n\n```js\n{\n  b: 1 }\n```' }, 'line break'],
    ['{"a":"x\ty"}', { a: 'x\ty' }, 'control character'],
    ['{"a":"\\d+ C:\\users"}', { a: '\\d+ C:\\users' }, 'kept a backslash'],
    ['{"a":"it\\\'s"}', { a: "it's" }, 'apostrophe'],
    ['{"a":True,"b":None}', { a: true, b: null }, 'Python'],
    ['{"a":/* x */"//y"}', { a: '//y' }, 'comment'],
    ['{"a":\u00a01}', { a: 1 }, 'space'],
    ['{"a":"b"', { a: 'b' }, 'missing closing brace'],
    ['{"a":{"b":[1]', { a: { b: [1] } }, 'missing closing brace'],
    ['{"a":1}}', { a: 1 }, 'extra closing brace'],
    ['{"__proto__":{"x":1},"a":{"\\u005f_proto__":1}}', { a: {} }, '__proto__'],
  ])('reads %j', (text, value, repair) => {
    const entry = { line: 1, value, repairs: [expect.stringContaining(repair)] };
    expect(parseEntries(text)).toStrictEqual([entry]);
    expect(parseEntries(`${text}\n${GOOD}`)).toStrictEqual([entry, good(text.split('\n').length + 1)]);
  });
});

describe('errors', () => {
  it.each([
    ['{"a":"half a comm', 'cut off inside a string'],
    ["{'a':'half", 'cut off inside a string'],
    ['{"a":"half\\"}', 'cut off inside a string'],
    ['{"a":1,"b"', 'a colon should follow'],
    ['{"a":', 'a value should follow'],
    ['{"a":1,', 'a key should follow'],
    ['{', 'a key should follow'],
    ['{"a":[', 'cut off inside a list'],
    ['{"a":["x"', 'cut off inside a list'],
    ['{"a":[{"b":"c"', 'cut off inside a list'],
    ['{"number":12', 'may have lost digits'],
    ['{"a":tru', 'expected a value'],
    ['{"a":}', 'expected a value'],
    ['{"a":open}', 'expected a value'],
    ['{"a":012}', 'expected a value'],
    ['{"a":["x",...]}', 'expected a value'],
    ['{"a":"say "hi" now"}', 'quote inside a string'],
    ['{"a":"use "} here"}', 'Text follows the closing brace'],
    ['{"a":{"b":1}},"c":2}', 'Text follows the closing brace'],
    ['Here are the items:', 'not a JSON object'],
    ['[INFO] done', 'not a JSON object'],
    ['"text', 'not a JSON object'],
    ['null', 'not a JSON object'],
    ['/* open', 'not a JSON object'],
  ])('refuses %j, and keeps the lines around it', async (excerpt, words) => {
    const bad = { line: 2, error: expect.stringContaining(words), excerpt };
    expect(parseEntries(`${GOOD}\n${excerpt}`)).toEqual([good(1), bad]);
    expect(parseEntries(`${GOOD}\n${excerpt}\n  ${GOOD}\n`)).toEqual([good(1), bad, good(3)]);
    expect((await read(`${GOOD}\r\n${excerpt}\r\n${GOOD}\n${GOOD}`)).entries).toEqual([good(1), bad, good(3), good(4)]);
  });

  it('gives one error for a broken pretty-printed object', () => {
    const excerpt = '{\n  "a": oops,\n  "b": {\n    "c": 1\n  }\n}';
    expect(parseEntries(`${excerpt}\n${GOOD}`)).toEqual([{ line: 1, error: expect.any(String), excerpt }, good(7)]);
  });

  it('keeps the good elements of an array', () => {
    const entries = parseEntries(`[${GOOD},{"a":oops},5,${GOOD}]`);
    expect(entries).toMatchObject([good(1), { excerpt: '{"a":oops}' }, { excerpt: '5' }, good(1)]);
  });

  it.each(['', ',', ',{"a":"b"', ',{"a":"b'])('reports an array that is cut off after %j', (end) => {
    expect(parseEntries(`[${GOOD}${end}`)).toMatchObject([good(1), { error: expect.stringContaining('cut off') }]);
  });
});
