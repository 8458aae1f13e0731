import type { IncomingMessage } from 'node:http';
import { ANONYMOUS, type Caller, canSee } from './access.js';
import { recordEvents } from './edits.js';
import { found, Refusal, refuse } from './errors.js';
import { Faults, type LoggedRequest, type Outcome } from './faults.js';
import { answerGraphql, isMutation } from './graphql/execute.js';
import { completeReply, requestProblem } from './openapi.js';
import type { FakeRepo } from './repo.js';
import { routes } from './rest/index.js';
import type { Json, Reply, Route } from './route.js';
import type { Site } from './site.js';

const GRAPHQL = 'POST /graphql';
const MAY_HOLD_SLASHES = ['ref', 'path', 'basehead', 'branch', 'tag', 'tree_sha'];

// Longest first, so that `branches/{branch}/protection` is tried before `branches/{branch}`.
const matchers = routes
  .map((route) => {
    const source = route.name.replace(
      /\{(\w+)\}/g,
      (_, name) => `(?<${name}>${MAY_HOLD_SLASHES.includes(name) ? '.*' : '[^/]+'})`,
    );
    return { route, pattern: new RegExp(`^${source}$`), literals: route.name.replace(/\{\w+\}/g, '').length };
  })
  .sort((a, b) => b.literals - a.literals);

/** Takes a request through the log, the faults, authentication and validation to its handler. */
export class Api {
  readonly requests: LoggedRequest[] = [];
  readonly violations: string[] = [];
  readonly callers = new Map<string, Caller>();
  readonly faults = new Faults();

  constructor(
    private readonly site: Site<FakeRepo>,
    private readonly paths: { rest: string; graphql: string },
  ) {}

  async answer(incoming: IncomingMessage, text: string): Promise<Outcome> {
    const url = new URL(incoming.url ?? '/', this.site.apiUrl);
    const { method = 'GET', headers } = incoming;
    const underRest = url.pathname.startsWith(`${this.paths.rest}/`);
    const path = underRest ? url.pathname.slice(this.paths.rest.length) : url.pathname;
    const match = underRest ? matchers.find(({ pattern }) => pattern.test(`${method} ${path}`)) : undefined;
    const route = method === 'POST' && url.pathname === this.paths.graphql ? GRAPHQL : (match?.route.name ?? '');
    const body = parseBody(text);
    const write = route === GRAPHQL ? isMutation(body) : method !== 'GET';
    const token = headers.authorization?.replace(/^(token|bearer) /i, '');
    const request = {
      method,
      path,
      route,
      query: Object.fromEntries(url.searchParams),
      body,
      headers,
      token,
      status: 0,
      write,
    };
    this.requests.push(request);

    const handle = async (): Promise<Reply> => {
      if (!route) this.violate(request, 404, 'unknown route');
      if (text && !body) this.violate(request, 400, 'Problems parsing JSON');
      const caller = token === undefined ? ANONYMOUS : (this.callers.get(token) ?? refuse(401, 'Bad credentials'));
      if (!match) return answerGraphql(this.site, caller, request, (problem) => this.note(request, problem));
      const groups = Object.entries(match.pattern.exec(`${method} ${path}`)?.groups ?? {});
      const params = Object.fromEntries(groups.map(([name, value]) => [name, decodeURIComponent(value)]));
      return this.rest(match.route, request, params, caller, url);
    };
    const outcome = await this.faults
      .around(request, this.site.clock(), () => handle().catch((error) => this.failure(request, error)))
      .catch((error) => this.failure(request, error));
    if (typeof outcome === 'object') request.status = outcome.status;
    return outcome;
  }

  private rest(route: Route, request: LoggedRequest, params: Record<string, string>, caller: Caller, url: URL): Reply {
    const problem = requestProblem(route.name, params, request.query, request.body);
    if (problem) this.violate(request, 422, `Invalid request. ${problem}`);
    // An organization's state is kept in its first repository.
    const repo = params.org
      ? [...this.site.repos.values()].find(({ owner }) => owner === params.org)
      : this.site.repo(`${params.owner}/${params.repo}`);
    if (repo?.settings.movedTo) {
      const location = url.href.replace(/\/repos\/[^/]+\/[^/?]+/, `/repos/${repo.settings.movedTo}`);
      return { status: request.write ? 307 : 301, headers: { location }, body: { message: 'Moved Permanently' } };
    }
    const item = request.write ? repo?.item(Number(params.issue_number ?? params.pull_number)) : undefined;
    const before = item && { title: item.title, labels: [...item.labels] };
    const reply = route.handle({
      caller,
      get repo() {
        return found(repo && canSee(caller, repo) ? repo : undefined);
      },
      repos: [...this.site.repos.values()].filter((one) => canSee(caller, one)),
      level: request.write ? 'write' : 'read',
      url,
      param: (name) => params[name] ?? '',
      query: request.query,
      body: structuredClone(request.body ?? {}),
    });
    if (repo && item && before) recordEvents(repo, item, before, caller.login);
    return completeReply(route.name, reply);
  }

  private failure(request: LoggedRequest, error: unknown): Reply {
    if (!(error instanceof Refusal)) this.note(request, `the fake failed: ${(error as Error).stack}`);
    const { status = 500, message, errors, metadata } = error as Refusal;
    return {
      status,
      body: { message, errors, metadata, documentation_url: 'https://docs.github.com/rest', status: String(status) },
    };
  }

  private violate(request: LoggedRequest, status: number, problem: string): never {
    this.note(request, problem);
    return refuse(status, problem);
  }

  private note({ method, path }: LoggedRequest, problem: string): void {
    this.violations.push(`${method} ${path}: ${problem}`);
  }
}

function parseBody(text: string): Json | undefined {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
