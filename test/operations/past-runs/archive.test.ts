import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { unpack } from '../../../src/operations/past-runs/archive.js';
import { scratch } from '../../support/scratch.js';
import { filesIn } from './support.js';

const TEXT = Buffer.from('text');
const withMode = (mode: number) => [TEXT, { os: 3, attrs: mode << 16 }];

test('files and folders are unpacked byte for byte', async () => {
  const dir = scratch();
  const bytes = Buffer.from([0, 255, 13, 10]);
  await unpack(zipSync({ 'outputs.jsonl': withMode(0o100755), payloads: { é: bytes }, empty: Buffer.alloc(0) }), dir);
  expect(filesIn(dir)).toEqual({ 'outputs.jsonl': TEXT, 'payloads/é': bytes, empty: Buffer.alloc(0) });
});

test.each([
  ['a parent folder', () => ({ '../out': TEXT }), 'invalid relative path'],
  ['a parent folder further in', () => ({ 'a/../../out': TEXT }), 'invalid relative path'],
  ['a parent folder with a backslash', () => ({ '..\\out': TEXT }), 'invalid relative path'],
  ['an absolute path', (parent) => ({ [join(parent, 'out')]: TEXT }), 'absolute path'],
  ['a drive', () => ({ 'C:out': TEXT }), 'absolute path'],
  ['a link', () => ({ link: withMode(0o120777) }), '"link" is a link or a special file'],
  ['a pipe', () => ({ pipe: withMode(0o010644) }), 'special file'],
  ['too many bytes in all', () => ({ a: Buffer.alloc(600), b: Buffer.alloc(600) }), 'it holds more than'],
  [
    'too many files',
    () => Object.fromEntries(Array.from({ length: 10_000 }, (_, n) => [`f${n}`, TEXT])),
    '10,000 files',
  ],
])('an archive with %s is refused before anything is written', async (_what, entries, words) => {
  const parent = scratch();
  const zip = zipSync({ first: TEXT, ...entries(parent) }, { level: 0 });
  await expect(unpack(zip, join(parent, 'run'), 1024)).rejects.toThrow(words);
  expect(readdirSync(parent)).toEqual([]);
});

test('an entry that is larger than its declared size is cut off', async () => {
  const zip = Buffer.from(zipSync({ big: Buffer.alloc(1_000_000) }));
  zip.writeUInt32LE(10, zip.indexOf('PK\x01\x02') + 24);
  const dir = scratch();
  await expect(unpack(zip, dir, 1024)).rejects.toThrow('too many bytes');
  expect(Object.values(filesIn(dir)).filter(({ length }) => length > 1024)).toEqual([]);
});
