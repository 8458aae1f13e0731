import type { Json, Reply } from './route.js';

export interface LoggedRequest {
  method: string;
  /** Without the query, and without `/api/v3`. */
  path: string;
  /** `POST /repos/{owner}/{repo}/issues`, or `POST /graphql`; empty when unknown. */
  route: string;
  query: Record<string, string>;
  body: Json | undefined;
  headers: Record<string, string | string[] | undefined>;
  token: string | undefined;
  /** 0 while no reply has been sent. */
  status: number;
  /** GraphQL mutations are writes; queries are not. */
  write: boolean;
}

/** `after: true` lets the request take effect first. */
export type Fault =
  | 'error-before'
  | 'error-after'
  | 'drop-before'
  | 'drop-after'
  | 'hang'
  | 'hang-after'
  | 'rate-limit'
  | { rateLimit: 'retry-after' | 'reset'; seconds?: number; status?: 403 | 429 }
  | (Reply & { after?: boolean })
  | { hook: (request: LoggedRequest) => unknown; after?: boolean };

export interface Injection {
  /** The nth request from now (1 is the next), or those that match. */
  at: number | ((request: LoggedRequest) => boolean);
  fault: Fault;
  /** How many requests it hits. Default 1. */
  times?: number;
}

export type Outcome = Reply | 'drop' | 'hang';

export class Faults {
  private armed: (Injection & { seen: number; hits: number })[] = [];

  add(injection: Injection): { readonly hits: number } {
    const entry = { ...injection, seen: 0, hits: 0 };
    this.armed.push(entry);
    return entry;
  }

  clear(): void {
    this.armed = [];
  }

  async around(request: LoggedRequest, now: number, handle: () => Promise<Reply>): Promise<Outcome> {
    const fault = this.take(request);
    if (!fault) return handle();
    if (typeof fault === 'string') {
      if (fault === 'rate-limit') return rateLimit('retry-after', 1, 403, now);
      if (fault.endsWith('-after')) await handle();
      if (fault.startsWith('error')) return { status: 502, body: { message: 'Server Error' } };
      return fault.startsWith('drop') ? 'drop' : 'hang';
    }
    if ('rateLimit' in fault) return rateLimit(fault.rateLimit, fault.seconds ?? 1, fault.status ?? 403, now);
    const reply = fault.after ? await handle() : undefined;
    if (!('hook' in fault)) return fault;
    await fault.hook(request);
    return reply ?? handle();
  }

  private take(request: LoggedRequest): Fault | undefined {
    for (const entry of this.armed) entry.seen++;
    const due = this.armed.find(
      ({ at, seen, hits, times = 1 }) => hits < times && (typeof at === 'number' ? seen >= at : at(request)),
    );
    if (due) due.hits++;
    return due?.fault;
  }
}

function rateLimit(header: 'retry-after' | 'reset', seconds: number, status: number, now: number): Reply {
  if (header === 'retry-after') {
    const message = 'You have exceeded a secondary rate limit. Please wait a few minutes before you try again.';
    return { status, body: { message }, headers: { 'retry-after': String(seconds) } };
  }
  const headers = { 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': String(Math.floor(now / 1000) + seconds) };
  return { status, body: { message: 'API rate limit exceeded for installation.' }, headers };
}
