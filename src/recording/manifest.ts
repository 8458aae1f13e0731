import { UsageError } from '../base/errors.js';
import { asArray, asNumber, asString, dig, isObject, type JsonObject } from '../base/json.js';
import { TARGET_KINDS, type TriggerEvent } from '../context/event.js';

export const ITEMS_FILE = 'outputs.jsonl';
export const MANIFEST_FILE = 'manifest.json';
export const MANIFEST_VERSION = 1;

/** A line that will not be applied, and why. */
export interface Dismissal {
  readonly line: number;
  readonly type?: string;
  readonly status: 'rejected' | 'skipped';
  readonly reason: string;
  /** What was refused, with secrets redacted. */
  readonly item?: JsonObject;
  /** For a duplicate with a temporary id of its own: that id, which names what the line in `repeats` creates. */
  readonly temporaryId?: string;
  readonly repeats?: number;
}

/** A warning about one line, or about the whole recording. */
export interface Remark {
  readonly line?: number;
  readonly text: string;
}

/** What a clean recording says beside its items. It comes from the agent's job, so it can allow nothing. */
export interface Manifest {
  readonly version: number;
  /** The line that each item had in the raw recording. */
  readonly lines: readonly number[];
  readonly dismissed: readonly Dismissal[];
  readonly warnings: readonly Remark[];
  /** The event that triggered the run, for a replay. */
  readonly event?: TriggerEvent;
}

function toDismissal(value: unknown): Dismissal {
  const item = dig(value, 'item');
  return {
    line: asNumber(dig(value, 'line')) ?? 0,
    type: asString(dig(value, 'type')),
    status: dig(value, 'status') === 'skipped' ? 'skipped' : 'rejected',
    reason: asString(dig(value, 'reason')) ?? 'Ingest gave no reason.',
    item: isObject(item) ? item : undefined,
    temporaryId: asString(dig(value, 'temporaryId')),
    repeats: asNumber(dig(value, 'repeats')),
  };
}

function toEvent(value: unknown): TriggerEvent | undefined {
  const name = asString(dig(value, 'name'));
  const kind = TARGET_KINDS.find((known) => known === dig(value, 'target', 'kind'));
  const number = asNumber(dig(value, 'target', 'number'));
  if (!name) return undefined;
  return {
    name,
    target: kind && number ? { kind, number } : undefined,
    headSha: asString(dig(value, 'headSha')),
    baseBranch: asString(dig(value, 'baseBranch')),
    releaseTag: asString(dig(value, 'releaseTag')),
    // Whose mentions stay live is not for an artifact to say.
    people: [],
  };
}

/** Reads a manifest, trusting nothing of its shape. `undefined` for a file that is something else. */
export function toManifest(value: unknown): Manifest | undefined {
  const version = asNumber(dig(value, 'version'));
  if (version === undefined || !Array.isArray(dig(value, 'lines'))) return undefined;
  if (version > MANIFEST_VERSION) {
    throw new UsageError(
      `This recording has format ${version}, which a newer release wrote. Upgrade safe-outputs to read it.`,
    );
  }
  return {
    version,
    lines: asArray(dig(value, 'lines')).map((line) => asNumber(line) ?? 0),
    dismissed: asArray(dig(value, 'dismissed')).map(toDismissal),
    warnings: asArray(dig(value, 'warnings')).map((one) => ({
      line: asNumber(dig(one, 'line')),
      text: String(asString(dig(one, 'text'))),
    })),
    event: toEvent(dig(value, 'event')),
  };
}

/** `Line 3: …`, as an ingest result gives it. */
export function formatRemark({ line, text }: Remark): string {
  return line ? `Line ${line}: ${text}` : text;
}

export function parseRemark(message: string): Remark {
  const [, line, text = message] = /^Line (\d+): (.*)$/s.exec(message) ?? [];
  return { line: line ? Number(line) : undefined, text };
}
