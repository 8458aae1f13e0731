import { type Caller, canSee, demand, type Level, type Scope, scopeOf } from '../access.js';
import { refuse } from '../errors.js';
import type { GraphNode } from '../model.js';
import type { FakeRepo } from '../repo.js';
import type { Site } from '../site.js';

export interface Viewer {
  site: Site<FakeRepo>;
  caller: Caller;
}

type Kind = GraphNode['kind'];
type Located<K extends Kind = Kind> = { repo: FakeRepo; node: Extract<GraphNode, { kind: K }> };

export function unresolved(id: unknown): never {
  return refuse(404, `Could not resolve to a node with the global id of '${id}'`);
}

function scopeOfNode(repo: FakeRepo, node: GraphNode): Scope {
  if (node.kind === 'release') return 'contents';
  if (node.kind === 'label' || node.kind === 'milestone') return 'metadata';
  return scopeOf(repo.item(node.number) ?? { kind: 'issue' });
}

/** The node of one of these kinds (default: any), if the caller may read or write it. */
export function lookUp<K extends Kind>({ site, caller }: Viewer, id: string, level: Level, ...kinds: K[]): Located<K> {
  const entry = site.nodes.get(id);
  if (!entry || !canSee(caller, entry.repo) || (kinds.length > 0 && !kinds.includes(entry.node.kind as K)))
    unresolved(id);
  demand(caller, entry.repo, scopeOfNode(entry.repo, entry.node), level);
  return entry as Located<K>;
}

export function findRepo({ site, caller }: Viewer, id: string): FakeRepo | undefined {
  return [...site.repos.values()].find((repo) => repo.nodeId === id && canSee(caller, repo));
}

export function categoryId(repo: FakeRepo, name: string): string {
  return `DIC_${repo.id}_${repo.categories.indexOf(name) + 1}`;
}
