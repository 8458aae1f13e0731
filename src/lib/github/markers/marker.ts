import type { Run } from '../../run-context/run.js';
import { sha256 } from '../../util/hash.js';
import { fullName } from '../../util/repo.js';

/**
 * The hidden line that ends everything we write:
 *
 *     <!-- safe-outputs:v1 key=4f1c… workflow=triage run=812 -->
 *
 * Values are URL-encoded, and a reader skips names that it does not know.
 */
export interface Marker {
  /** Names the item that was written: see `markerKey`. */
  readonly key: string;
  readonly workflow?: string;
  readonly run?: string;
  /** Absent on what an item created. Otherwise: `edit`, `group`, `tracking`, `status`, or `note` for a closing comment. */
  readonly role?: string;
  /** The policy's `close-older-key`. */
  readonly series?: string;
  readonly tracker?: string;
  /** An ISO time, after which `expire` closes it. */
  readonly expires?: string;
}

const NAMES = ['key', 'workflow', 'run', 'role', 'series', 'tracker', 'expires'] as const;
const LINE = /^<!-- safe-outputs:v1((?: [a-z-]+=[^\s<>]*)+) -->$/;

export function formatMarker(marker: Marker): string {
  const pairs = NAMES.flatMap((name) => {
    const value = marker[name];
    // Two dashes in a row may end an HTML comment.
    return value ? [`${name}=${encodeURIComponent(value).replace(/--/g, '-%2D').replace(/%3A/g, ':')}`] : [];
  });
  return `<!-- safe-outputs:v1 ${pairs.join(' ')} -->`;
}

function parseMarker(line: string): Marker | undefined {
  const pairs = LINE.exec(line.trimEnd())?.[1];
  if (!pairs) return undefined;
  const values = new URLSearchParams(pairs.replaceAll(' ', '&'));
  const known = NAMES.filter((name) => values.has(name)).map((name) => [name, values.get(name)]);
  return { key: '', ...Object.fromEntries(known) };
}

/**
 * A body as its text and its trailer: the marker lines at its very end. A marker anywhere else, such as one that the
 * agent put in a code block, is only text.
 */
export function splitTrailer(body: string): { text: string; markers: Marker[] } {
  const markers: Marker[] = [];
  let text = body.trimEnd();
  for (;;) {
    const start = text.lastIndexOf('\n') + 1;
    const marker = parseMarker(text.slice(start));
    if (!marker) return { text: markers.length > 0 ? text.trimEnd() : body, markers };
    markers.unshift(marker);
    text = text.slice(0, Math.max(0, start - 1));
  }
}

/** The reverse of `splitTrailer`. */
export function withTrailer(text: string, markers: readonly Marker[]): string {
  return [text, markers.map(formatMarker).join('\n')].filter(Boolean).join('\n\n');
}

/** The key of an item within a run. The attempt is no part of it, so that a re-run finds what is already written. */
export function markerKey(run: Run, content: string): string {
  const repo = run.repo ? fullName(run.repo).toLowerCase() : '';
  return sha256(JSON.stringify([repo, run.workflow ?? '', run.id ?? '', content])).slice(0, 32);
}

/** The key of an additional post that one item writes, or that several items share. */
export function derivedKey(...parts: readonly string[]): string {
  return sha256(JSON.stringify(parts)).slice(0, 32);
}

/** Reads gh-aw's hidden comments as a marker, so that its posts are still recognized after a migration. */
export function ghAwMarker(body: string): Marker | undefined {
  if (!body.includes('<!-- gh-aw-')) return undefined;
  // gh-aw's trailer follows the agent's text, so nothing in or before a code fence is part of it.
  const trailer = body.split(/^ {0,3}(?:```|~~~).*$/m).at(-1) ?? '';
  const last = (pattern: RegExp): string | undefined => [...trailer.matchAll(pattern)].at(-1)?.[1];
  const value = (name: string): string | undefined => last(new RegExp(`^<!-- gh-aw-${name}: (\\S+) -->\\s*$`, 'gm'));
  const group = value('group');
  const marker = {
    workflow:
      value('workflow-id') ?? group ?? last(/^<!-- gh-aw-agentic-workflow: .*, workflow_id: ([^\s,]+).* -->\s*$/gm),
    role: group ? 'group' : value('comment-type') && 'status',
    series: value('close-key'),
    // An unticked box is how people cancel gh-aw's expiry.
    expires: last(/^> - \[x\] expires <!-- gh-aw-expires: (\S+) -->/gim),
  };
  return marker.workflow || marker.series || marker.expires ? { key: '', ...marker } : undefined;
}
