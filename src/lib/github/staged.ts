import { NotLookedUp } from './errors.js';
import type { GitHub, GitHubReader, ListOptions, Params, ReadRoute, RequestOptions, WriteRoute } from './port.js';

/** The number and id of something that a preview did not really create, or could not identify. */
export const UNKNOWN_NUMBER = 0;

/** The reply to every staged write. It has no URL, so that a preview never links to something that does not exist. */
const PLACEHOLDER_REPLY = { number: UNKNOWN_NUMBER, id: UNKNOWN_NUMBER, node_id: '', html_url: '', sha: '' };

/** `POST /repos/acme/shop/issues`. */
export function describeWrite(route: WriteRoute, params: Params): string {
  return route.replace(/\{\+?(\w+)\}/g, (placeholder, name: string) => String(params[name] || placeholder));
}

/** `mutation addSubIssue`. */
export function describeMutation(document: string): string {
  return `mutation ${/\{\s*(\w+)/.exec(document)?.[1]}`;
}

/** The client for previews. It records writes, and has no means of sending one. */
export class StagedGitHub implements GitHub {
  /** Each write that a live run would send, as `POST /repos/acme/shop/issues`. */
  readonly writes: string[] = [];

  /** @param reader absent when there is no token or no repository. */
  constructor(private readonly reader?: GitHubReader) {}

  async read<T>(route: ReadRoute, params?: Params): Promise<T> {
    return this.readerFor(params).read(route, params);
  }

  async *list<T>(route: ReadRoute, params?: Params, options?: ListOptions): AsyncIterable<T> {
    yield* this.readerFor(params).list<T>(route, params, options);
  }

  async query<T>(document: string, variables?: Params, options?: RequestOptions): Promise<T> {
    return this.readerFor(variables).query(document, variables, options);
  }

  async write<T>(route: WriteRoute, params: Params): Promise<T> {
    this.writes.push(describeWrite(route, params));
    return PLACEHOLDER_REPLY as T;
  }

  /** Returns an empty object, so callers read a mutation's reply with `?.`. */
  async mutate<T>(document: string): Promise<T> {
    this.writes.push(describeMutation(document));
    return {} as T;
  }

  private readerFor(params: Params = {}): GitHubReader {
    if (!this.reader) throw new NotLookedUp('there is no token or no repository');
    if (
      Object.entries(params).some(
        ([name, value]) => /(number|id)$/i.test(name) && (value === UNKNOWN_NUMBER || value === ''),
      )
    ) {
      throw new NotLookedUp('it does not exist yet');
    }
    return this.reader;
  }
}
