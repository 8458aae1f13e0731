import { formatLimit } from '../../lib/recording/limits.js';
import type { Payloads } from '../../lib/recording/payloads.js';
import { Refusal } from '../../lib/util/errors.js';

const MAX_REPEATED_BYTES = 256 * 1024 * 1024;

/**
 * Limits the work on files that several items name. Each item reads, hashes and scans its files, so a small recording
 * that names one large file on every line would otherwise take hours. The first use of a file is free.
 */
export class PayloadMeter {
  private readonly seen = new Set<string>();
  /** By type, so that a flood of one type does not lock out the others. */
  private readonly repeatedBytes = new Map<string, number>();
  /** An altered payload is found only by hashing all of it, so that is done once. */
  private readonly refusals = new Map<string, Refusal>();

  /** Wraps the payloads of one item. Throws a `Refusal`, before any file is read, if its type is over the limit. */
  track(type: string, payloads: Payloads): Payloads {
    if ((this.repeatedBytes.get(type) ?? 0) > MAX_REPEATED_BYTES) {
      throw new Refusal(
        `Earlier ${type} items repeat the same files beyond the limit of ${formatLimit(MAX_REPEATED_BYTES)}, so no more are accepted. Send each file once.`,
      );
    }
    const counted = new Set<string>();
    const count = (hash: string, { length }: Uint8Array): void => {
      if (counted.has(hash)) return;
      counted.add(hash);
      if (this.seen.has(hash)) this.repeatedBytes.set(type, (this.repeatedBytes.get(type) ?? 0) + length);
      this.seen.add(hash);
    };
    return {
      read: (hash) => {
        const bytes = this.readUnlessRefused(hash, payloads);
        count(hash, bytes);
        return bytes;
      },
      write: (bytes) => {
        const hash = payloads.write(bytes);
        this.refusals.delete(hash);
        count(hash, bytes);
        return hash;
      },
    };
  }

  private readUnlessRefused(hash: string, payloads: Payloads): Uint8Array {
    const refusal = this.refusals.get(hash);
    if (refusal) throw refusal;
    try {
      return payloads.read(hash);
    } catch (error) {
      if (error instanceof Refusal) this.refusals.set(hash, error);
      throw error;
    }
  }
}
