import { type Caller, demand, type Level, type Scope, scopeOf } from './access.js';
import { found, refuse } from './errors.js';
import type { Issue, Pull } from './model.js';
import type { FakeRepo } from './repo.js';

export type Json = Record<string, unknown>;

export interface Call<Body = unknown> {
  caller: Caller;
  /** Throws 404 when read, if the path names no repository that the caller can see. */
  readonly repo: FakeRepo;
  /** All that the caller can see. */
  repos: FakeRepo[];
  level: Level;
  url: URL;
  param(name: string): string;
  query: Record<string, string | undefined>;
  /** Already checked against the OpenAPI description. */
  body: Body;
}

export interface Reply {
  status: number;
  body?: unknown;
  headers?: Record<string, string>;
}

export interface Route {
  /** As in the OpenAPI description: `GET /repos/{owner}/{repo}`. */
  name: string;
  handle(call: Call): Reply;
}

/** One of `scopes` is needed, for reading on a GET and else for writing. With null, the handler checks. */
export function route<Body>(name: string, scopes: Scope | Scope[] | null, handler: (call: Call<Body>) => Reply): Route {
  return {
    name,
    handle(call) {
      if (scopes) demand(call.caller, call.repo, scopes, call.level);
      return handler(call as Call<Body>);
    },
  };
}

/** A route under `issues/{issue_number}`, whose permission depends on what the number is. */
export function ticketRoute<Body>(name: string, handler: (call: Call<Body>, item: Issue | Pull) => Reply): Route {
  return route<Body>(name, null, (call) => handler(call, ticket(call, Number(call.param('issue_number')))));
}

export function pullRoute<Body>(
  name: string,
  handler: (call: Call<Body>, pull: Pull) => Reply,
  scope: Scope = 'pull-requests',
): Route {
  return route<Body>(name, scope, (call) => {
    const item = call.repo.item(Number(call.param('pull_number')));
    return handler(call, found(item?.kind === 'pull' ? item : undefined));
  });
}

export function ticket(call: Call, number: number): Issue | Pull {
  const item = found(call.repo.item(number));
  if (item.kind === 'discussion') refuse(404, 'Not Found');
  demand(call.caller, call.repo, scopeOf(item), call.level);
  if (item.kind === 'issue' && !call.repo.settings.issues) refuse(410, 'Issues are disabled for this repo');
  return item;
}

/** https://github.com/peter-evans/create-pull-request/issues/4321 */
export function resolveNewPull({ repo }: Call, item: Issue | Pull): void {
  if (item.kind === 'pull' && repo.settings.unresolvedWrites-- > 0)
    refuse(422, 'Validation Failed', [`Could not resolve to a node with the global id of '${item.nodeId}'.`]);
}

export function ok(body: unknown): Reply {
  return { status: 200, body };
}

export function created(body: unknown): Reply {
  return { status: 201, body };
}

/** One page of a list, with its Link header. `key` wraps it in an object beside `total_count`. */
export function page<T>(call: Call, written: readonly T[], show: (entry: T) => unknown, key?: string): Reply {
  const all = written.filter((entry) => call.repo.site.isListed(entry));
  const size = Math.min(Math.max(Number(call.query.per_page ?? 30), 1), 100);
  const current = Math.max(Number(call.query.page ?? 1), 1);
  const last = Math.ceil(all.length / size);
  const targets = {
    ...(current > 1 && { prev: current - 1, first: 1 }),
    ...(current < last && { next: current + 1, last }),
  };
  const links = Object.entries(targets).map(([rel, number]) => {
    const url = new URL(call.url);
    url.searchParams.set('page', String(number));
    return `<${url}>; rel="${rel}"`;
  });
  const entries = all.slice((current - 1) * size, current * size).map((entry) => show(entry));
  const body = key ? { total_count: all.length, [key]: entries } : entries;
  return { status: 200, body, headers: links.length > 0 ? { link: links.join(', ') } : {} };
}

interface Dated {
  id: number;
  createdAt: string;
  updatedAt: string;
}

/** Applies `since` (which is about the last update), `sort` and `direction`. */
export function byTime<T extends Dated>(
  { query }: Pick<Call, 'query'>,
  all: readonly T[],
  direction: 'asc' | 'desc',
): T[] {
  const since = query.since ? Math.floor(Date.parse(query.since) / 1000) * 1000 : undefined;
  const kept = all.filter((entry) => since === undefined || Date.parse(entry.updatedAt) >= since);
  const key = query.sort === 'updated' ? 'updatedAt' : 'createdAt';
  kept.sort((a, b) => (a[key] === b[key] ? a.id - b.id : a[key] < b[key] ? -1 : 1));
  return (query.direction ?? direction) === 'desc' ? kept.reverse() : kept;
}

export function inState({ query: { state = 'open' } }: Call, item: { state: string }): boolean {
  return state === 'all' || item.state === state;
}
