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
    return { id, nodeId: `${prefix}_${id}` };
  }

  repo(fullName: string): Repo | undefined {
    return this.repos.get(fullName.toLowerCase());
  }
}
