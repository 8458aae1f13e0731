import { constants, createWriteStream, mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { promisify } from 'node:util';
import { type Entry, fromBuffer, type Options, type ZipFile } from 'yauzl';
import { formatLimit } from '../../lib/recording/limits.js';
import { Failure, messageOf } from '../../lib/util/errors.js';
import { count, quote } from '../../lib/util/text.js';

const MAX_ENTRIES = 10_000;
export const MAX_UNPACKED_BYTES = 512 * 1024 * 1024;

const openZip = promisify<Buffer, Options, ZipFile>(fromBuffer);

/** yauzl itself refuses a name that is absolute or has `..` in it, and an entry that is larger than its declared size. */
function readEntries(zip: ZipFile): Promise<Entry[]> {
  return new Promise((resolve, reject) => {
    const entries: Entry[] = [];
    zip.on('error', reject).on('end', () => resolve(entries));
    zip.on('entry', (entry: Entry) => {
      entries.push(entry);
      zip.readEntry();
    });
    zip.readEntry();
  });
}

function isFileOrFolder({ externalFileAttributes }: Entry): boolean {
  return [0, constants.S_IFREG, constants.S_IFDIR].includes((externalFileAttributes >>> 16) & constants.S_IFMT);
}

/** Unpacks an untrusted zip file into an empty folder. All entries are checked before one is written. */
export async function unpack(bytes: Uint8Array, dir: string, maxBytes = MAX_UNPACKED_BYTES): Promise<void> {
  try {
    const zip = await openZip(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), { lazyEntries: true });
    if (zip.entryCount > MAX_ENTRIES) throw new Error(`it has more than ${count(MAX_ENTRIES, 'file')}`);
    const entries = await readEntries(zip);
    const link = entries.find((entry) => !isFileOrFolder(entry));
    if (link) throw new Error(`${quote(link.fileName)} is a link or a special file`);
    if (entries.reduce((sum, entry) => sum + entry.uncompressedSize, 0) > maxBytes)
      throw new Error(`it holds more than ${formatLimit(maxBytes)}`);

    const read = promisify<Entry, Readable>(zip.openReadStream.bind(zip));
    for (const entry of entries.filter(({ fileName }) => !fileName.endsWith('/'))) {
      const file = join(dir, entry.fileName);
      mkdirSync(dirname(file), { recursive: true });
      await pipeline(await read(entry), createWriteStream(file, { flags: 'wx' }));
    }
  } catch (error) {
    throw new Failure(`The artifact cannot be unpacked: ${messageOf(error).replace(/\.$/, '')}.`);
  }
}
