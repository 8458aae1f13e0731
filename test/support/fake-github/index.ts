/**
 * A strict fake GitHub: a real HTTP server on loopback, with REST, GraphQL and a bare git repository behind it.
 *
 *   const fake = await startFakeGitHub();          // { enterprise: true } serves /api/v3 and /api/graphql
 *   const repo = seedWorld(fake);                  // see world.ts; or fake.addRepo('acme/shop', { issues: false })
 *   const token = fake.token({ permissions: { issues: 'write' } });   // default: all but `workflows`
 *   // ...point the code under test at fake.url and fake.graphqlUrl...
 *   repo.issue(1).comments; repo.pulls; repo.readFile('main', 'README.md'); fake.writes;
 *   await fake.close();                            // throws if anything broke GitHub's API descriptions
 *
 * State (repo-state.ts) is plain and may be changed in place: `repo.issue(1).locked = true`, `repo.settings.drafts = false`.
 * Seed with `repo.addIssue`, `addComment`, `addPull`, `addReview`, `addThread`, `addDiscussion`, `addRelease`,
 * `addRun`, `addArtifact`, `commit(branch, files)` and so on (repo.ts). A new repository has no commit. `repo.gitDir`
 * can be cloned from and pushed to.
 *
 * Faults (faults.ts):
 *   fake.inject({ at: 3, fault: 'error-after' });  // the third request from now takes effect, then answers 502
 *   fake.inject({ at: (request) => request.write, fault: 'drop-before', times: 2 });
 *   // 'error-before', 'drop-after', 'hang', 'hang-after', 'rate-limit', { rateLimit: 'reset', seconds: 2 },
 *   // { status: 422, body, headers }, { hook: () => child.kill(), after: true }
 *   expect(faulted.snapshot()).toEqual(clean.snapshot());
 *
 * To add a REST route, put it in a family under rest/ and run `npx tsx scripts/extract-openapi.ts`. A handler gives the
 * properties that matter; the other required ones are filled in from the schema. To add a GraphQL field or mutation,
 * add a property under graphql/.
 */
import { describeCaller, type TokenOptions } from './access.js';
import { Api } from './api.js';
import type { Injection, LoggedRequest } from './faults.js';
import type { RepoSettings } from './model.js';
import { FakeRepo } from './repo.js';
import { listen } from './server.js';
import { Site, sha1 } from './site.js';
import { snapshot } from './snapshot.js';

export type { TokenOptions } from './access.js';
export type { Injection, LoggedRequest } from './faults.js';
export type * from './model.js';
export type { FakeRepo } from './repo.js';
export type { Files } from './repo-state.js';
export { seedWorld } from './world.js';

export interface FakeOptions {
  enterprise?: boolean;
  /** Where `html_url`s point. Default: https://github.com, or the fake's own origin with `enterprise`. */
  serverUrl?: string;
  /** The clock, in milliseconds. */
  now?: () => number;
}

export interface FakeGitHub {
  url: string;
  graphqlUrl: string;
  serverUrl: string;
  requests: LoggedRequest[];
  readonly writes: LoggedRequest[];
  /** Requests to the second origin, which artifact downloads are redirected to. */
  downloads: { path: string; token: string | undefined }[];
  /** What `close` will throw for. A test that expects one takes it out. */
  violations: string[];
  token(options?: TokenOptions): string;
  addRepo(fullName: string, settings?: Partial<RepoSettings>): FakeRepo;
  repo(fullName: string): FakeRepo;
  /** The result counts the requests that it has hit. */
  inject(injection: Injection): { readonly hits: number };
  clearFaults(): void;
  /** From now on, lists show a write only once `advance` has been told of this much waiting. 0 turns that off. */
  setLag(ms: number): void;
  advance(ms: number): void;
  /** The visible state by repository, without ids, times or commit ids. */
  snapshot(): Record<string, unknown>;
  close(): Promise<void>;
}

export async function startFakeGitHub(options: FakeOptions = {}): Promise<FakeGitHub> {
  const site = new Site<FakeRepo>(options.now ?? (() => Date.now()));
  const paths = options.enterprise ? { rest: '/api/v3', graphql: '/api/graphql' } : { rest: '', graphql: '/graphql' };
  const api = new Api(site, paths);
  const downloads: FakeGitHub['downloads'] = [];
  const server = await listen((request, body) => api.answer(request, body));
  const storage = await listen(async ({ url = '', headers }) => {
    downloads.push({ path: url, token: headers.authorization });
    const artifact = [...site.repos.values()].flatMap((repo) => repo.artifacts).find(({ id }) => url === `/${id}.zip`);
    return artifact
      ? { status: 200, body: artifact.zip, headers: { 'content-type': 'application/zip' } }
      : { status: 404 };
  });
  site.apiUrl = server.origin + paths.rest;
  site.serverUrl = options.serverUrl ?? (options.enterprise ? server.origin : 'https://github.com');
  site.storageUrl = storage.origin;

  return {
    url: site.apiUrl,
    graphqlUrl: server.origin + paths.graphql,
    serverUrl: site.serverUrl,
    requests: api.requests,
    get writes() {
      return api.requests.filter((request) => request.write);
    },
    downloads,
    violations: api.violations,
    token(tokenOptions = {}) {
      const caller = describeCaller(tokenOptions);
      const token = `${caller.kind === 'app' ? 'ghs' : 'ghp'}_${sha1(`token ${api.callers.size}`).slice(0, 36)}`;
      api.callers.set(token, caller);
      return token;
    },
    addRepo(fullName, settings) {
      if (site.repo(fullName)) throw new Error(`The fake already has ${fullName}`);
      const repo = new FakeRepo(site, fullName, settings);
      site.repos.set(fullName.toLowerCase(), repo);
      return repo;
    },
    repo(fullName) {
      const repo = site.repo(fullName);
      if (!repo) throw new Error(`The fake has no repository ${fullName}`);
      return repo;
    },
    inject: (injection) => api.faults.add(injection),
    setLag: (ms) => site.setLag(ms),
    advance: (ms) => site.advance(ms),
    clearFaults: () => api.faults.clear(),
    snapshot: () => Object.fromEntries([...site.repos.values()].map((repo) => [repo.fullName, snapshot(repo)])),
    async close() {
      await Promise.all([server.close(), storage.close()]);
      for (const repo of site.repos.values()) repo.git.remove();
      if (api.violations.length > 0) throw new Error(`The fake GitHub saw:\n${api.violations.join('\n')}`);
    },
  };
}
