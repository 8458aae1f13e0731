import { lstatSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Refusal } from '../util/errors.js';
import { sha256 } from '../util/hash.js';

/** The bytes that a recording's lines name by SHA-256: code changes, their files, and assets. */
export interface Payloads {
  /** Throws a `Refusal` when the payload is missing, is not a plain file, or does not match its hash. */
  read(hash: string): Uint8Array;
  /** Stores the bytes and returns their hash. */
  write(bytes: Uint8Array): string;
}

const MAX_PAYLOAD_BYTES = 100 * 1024 * 1024;

/** The `payloads` folder of a recording. It came from the agent's job, so every read is checked. */
export function folderPayloads(recordingDir: string): Payloads {
  const folder = join(recordingDir, 'payloads');
  const assertPlainFolder = (): void => {
    if (lstatSync(folder, { throwIfNoEntry: false })?.isDirectory() === false) {
      throw new Refusal('"payloads" in the recording is a link or a file; it must be a plain folder.');
    }
  };
  return {
    read(hash) {
      if (!/^[0-9a-f]{64}$/.test(hash)) throw new Refusal('A payload is named by its SHA-256, in 64 hex digits.');
      assertPlainFolder();
      const path = join(folder, hash);
      const stat = lstatSync(path, { throwIfNoEntry: false });
      if (!stat) throw missingPayload(hash);
      if (!stat.isFile()) throw new Refusal(`Payload ${hash} is a link or a folder; it must be a plain file.`);
      if (stat.size > MAX_PAYLOAD_BYTES) throw new Refusal(`Payload ${hash} is over the limit of 100 MiB.`);
      const bytes = readFileSync(path);
      if (sha256(bytes) !== hash) throw new Refusal(`Payload ${hash} does not match its hash: it has been altered.`);
      return bytes;
    },
    write(bytes) {
      assertPlainFolder();
      mkdirSync(folder, { recursive: true });
      const hash = sha256(bytes);
      // Write and then rename, so that another collector never reads a partial payload.
      const tempFile = join(folder, `.${crypto.randomUUID()}`);
      writeFileSync(tempFile, bytes);
      renameSync(tempFile, join(folder, hash));
      return hash;
    },
  };
}

/**
 * An in-memory cache over `source`. It keeps every payload that is read, so validating an item also collects the
 * payloads that the item needs.
 */
export class MemoryPayloads implements Payloads {
  /** Made on first use, as every item has such a cache and few have a payload. */
  private cache: Map<string, Uint8Array> | undefined;

  constructor(private readonly source?: Payloads) {}

  read(hash: string): Uint8Array {
    const bytes = this.cache?.get(hash) ?? this.source?.read(hash);
    if (!bytes) throw missingPayload(hash);
    this.keep(hash, bytes);
    return bytes;
  }

  write(bytes: Uint8Array): string {
    const hash = sha256(bytes);
    this.keep(hash, bytes);
    return hash;
  }

  copyTo(destination: Payloads): void {
    for (const bytes of this.cache?.values() ?? []) destination.write(bytes);
  }

  private keep(hash: string, bytes: Uint8Array): void {
    this.cache ??= new Map();
    this.cache.set(hash, bytes);
  }
}

function missingPayload(hash: string): Refusal {
  return new Refusal(`Payload ${hash} is missing. Pass the recording's whole folder, with "payloads" in it.`);
}
