import { expect, it } from 'vitest';
import { decodeText } from '../../../src/lib/util/decode.js';

const TEXT = 'title: “Café” 日本語 🎉\n';
const utf16 = (text: string) => Buffer.from(text, 'utf16le');

it.each([
  ['UTF-8', Buffer.from(TEXT), undefined],
  ['UTF-8 with a mark', Buffer.from(`\ufeff${TEXT}`), 'ignored a byte-order mark'],
  ['UTF-16 LE', utf16(TEXT), 'read as UTF-16'],
  ['UTF-16 BE', utf16(TEXT).swap16(), 'read as UTF-16'],
  ['UTF-16 LE with a mark', utf16(`\ufeff${TEXT}`), 'read as UTF-16'],
  ['UTF-16 BE with a mark', utf16(`\ufeff${TEXT}`).swap16(), 'read as UTF-16'],
])('reads %s', (_, bytes, repair) => {
  expect(decodeText(bytes)).toEqual({ text: TEXT, repair });
});

it('reads a Windows-1252 line without garbling the UTF-8 around it', () => {
  const bytes = Buffer.concat([Buffer.from(TEXT), Buffer.from('\x93\xe9\x80\x94\x9f\n', 'latin1'), Buffer.from(TEXT)]);
  expect(decodeText(bytes)).toEqual({
    text: `${TEXT}“é€”Ÿ\n${TEXT}`,
    repair: expect.stringContaining('Windows-1252'),
    guessed: true,
  });
});

it('loses only the stray byte of a UTF-8 line', () => {
  const bytes = Buffer.concat([Buffer.from([0xeb]), Buffer.from(TEXT)]);
  expect(decodeText(bytes)).toEqual({
    text: `\ufffd${TEXT}`,
    repair: 'replaced bytes that are not UTF-8',
    guessed: true,
  });
});

it.each(['', 'a', 'a\0b', 'one\0 stray zero'])('does not take %j for UTF-16', (text) => {
  expect(decodeText(Buffer.from(text))).toEqual({ text });
});
