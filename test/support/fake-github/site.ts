import { createHash } from 'node:crypto';
import type { Entity, GraphNode } from './model.js';

export function sha1(text: string): string {
  return createHash('sha1').update(text).digest('hex');
}

/** What the repositories of one fake share: addresses, the clock, ids and the index of node ids. */
export class Site<Repo> {
  readonly repos = new Map<string, Repo>();
  readonly nodes = new Map<string, { repo: Repo; node: GraphNode }>();
  apiUrl = '';
  serverUrl = '';
  storageUrl = '';
  // Far from any issue number, so that a number sent in place of an id finds nothing.
  private lastId = 5_000_000;
  /** How far lists lag behind writes. It is counted in the waits that `advance` is told of, not in real time. */
  private lagMs = 0;
  private elapsedMs = 0;
  private readonly listedAt = new Map<number, number>();
  private stamp = { second: Number.NaN, text: '' };

  constructor(readonly clock: () => number) {}

  /** GitHub's timestamps have whole seconds. */
  now(): string {
    const second = Math.floor(this.clock() / 1000);
    if (second !== this.stamp.second) {
      this.stamp = { second, text: new Date(second * 1000).toISOString().replace('.000', '') };
    }
    return this.stamp.text;
  }

  entity(prefix: string, id = ++this.lastId): Entity {
    if (this.lagMs > 0) this.listedAt.set(id, this.elapsedMs + this.lagMs);
    return { id, nodeId: `${prefix}_${id}` };
  }

  /** What has been written so far shows in every list. What is written from now on shows after `ms`. */
  setLag(ms: number): void {
    this.lagMs = ms;
    this.listedAt.clear();
  }

  advance(ms: number): void {
    this.elapsedMs += ms;
  }

  /** Users have measured this lag: https://github.com/judell/bram/issues/252 */
  isListed(entry: unknown): boolean {
    return (this.listedAt.get((entry as Partial<Entity>)?.id ?? 0) ?? 0) <= this.elapsedMs;
  }

  repo(fullName: string): Repo | undefined {
    return this.repos.get(fullName.toLowerCase());
  }
}
