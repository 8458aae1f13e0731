import type { Run } from '../../run-context/run.js';
import { Failure, messageOf } from '../../util/errors.js';
import { GitHubError, isNotLookedUp, orUndefined } from '../errors.js';
import type { GitHubReader } from '../port.js';
import { ghAwMarker, type Marker, splitTrailer } from './marker.js';
import type { Post, PostSource } from './post-sources.js';

/** A post of ours, with the marker that it was created under. */
export type MarkedPost<Raw = unknown> = Post<Raw> & { readonly marker: Marker };

interface HistoryOptions {
  readonly installationToken?: boolean;
  /** The keys of the items being applied, which never count as an earlier run's. */
  readonly ownKeys?: ReadonlySet<string>;
}

/** Finds our earlier posts. A marker counts only in the trailer of a post that our own identity wrote. */
export class History {
  private readonly listed = new Map<string, MarkedPost[]>();
  private readonly written = new Map<string, MarkedPost[]>();
  private readonly edited = new Map<string, MarkedPost>();
  private identity?: string;

  constructor(
    private readonly github: GitHubReader,
    private readonly run: Run,
    private readonly options: HistoryOptions = {},
  ) {}

  /** The post that was written under this key. A preview that cannot look it up assumes that there is none. */
  async find<Raw>(source: PostSource<Raw>, key: string): Promise<MarkedPost<Raw> | undefined> {
    const posts = (await orUndefined(this.listMarked(source, this.run.replayedFrom), isNotLookedUp)) ?? [];
    return (await orUndefined(this.filterOurs(posts.filter((post) => post.marker.key === key)), isNotLookedUp))?.[0];
  }

  /** Our posts in a source whose marker matches a predicate, newest first. */
  async ours<Raw>(source: PostSource<Raw>, wanted: (marker: Marker) => boolean): Promise<MarkedPost<Raw>[]> {
    const posts = await this.filterOurs((await this.listMarked(source)).filter((post) => wanted(post.marker)));
    return posts.sort((a, b) => b.createdAt.localeCompare(a.createdAt) || b.id - a.id);
  }

  /**
   * What this workflow's items created in earlier runs, or those of any workflow with the same `series`.
   * @param workflows the ids of further workflows whose posts count.
   */
  async earlier<Raw>(
    source: PostSource<Raw>,
    series?: string,
    workflows: readonly string[] = [],
  ): Promise<MarkedPost<Raw>[]> {
    const { id } = this.run;
    return this.ours(source, (marker) => {
      // Run ids grow, so a re-run of an old run leaves the posts of newer runs alone.
      const notEarlier = id !== undefined && (marker.run === id || Number(marker.run) > Number(id));
      const isNamed = !marker.role && workflows.includes(marker.workflow ?? '');
      return (isNamed || this.isRelated(marker, series)) && !notEarlier && !this.isOwnKey(marker.key);
    });
  }

  /** Whether an item of this workflow created it, or one of any workflow with the same `series`. */
  isRelated(marker: Marker, series?: string): boolean {
    const { workflowId } = this.run;
    if (marker.role) return false;
    return series ? marker.series === series : workflowId !== undefined && marker.workflow === workflowId;
  }

  /** The login that the token writes under. */
  async login(): Promise<string> {
    this.identity ??= await fetchLogin(this.github, this.options.installationToken ?? false);
    return this.identity;
  }

  /** Notes a post that this job has just written, since GitHub's lists can lag some seconds behind a write. */
  remember(source: PostSource, post: Post): void {
    const marked = withMarker(post);
    const id = source.id.toLowerCase();
    if (!marked) return;
    if (!this.written.has(id)) this.written.set(id, []);
    this.written.get(id)?.push(marked);
  }

  /** Notes the new body of a post that this job has just edited. */
  rememberEdit(post: Post): void {
    const marked = withMarker(post);
    if (marked) this.edited.set(post.url, marked);
  }

  /** Whether a key is that of an item being applied. */
  isOwnKey(key: string): boolean {
    return this.options.ownKeys?.has(key) === true;
  }

  /** Whether this run wrote a post, in this attempt or an earlier one. */
  isOfThisRun({ key, run }: Marker): boolean {
    return this.isOwnKey(key) || (run !== undefined && run === this.run.id);
  }

  /** Whether a login is ours. A replayed run wrote as an app, and only an app that the repository installed can. */
  async isOurs(login: string): Promise<boolean> {
    if (this.run.replayedFrom !== undefined && login.endsWith('[bot]')) return true;
    return login.toLowerCase() === (await this.login()).toLowerCase();
  }

  /** Clears the cached lists, after a write whose outcome is unknown. */
  forget(): void {
    this.listed.clear();
  }

  private async filterOurs<P extends Post>(posts: P[]): Promise<P[]> {
    const kept: P[] = [];
    for (const post of posts) if (await this.isOurs(post.author)) kept.push(post);
    return kept;
  }

  private async listMarked<Raw>(source: PostSource<Raw>, since?: string): Promise<MarkedPost<Raw>[]> {
    const listed = (await this.list(source, since)).map((post) => (this.edited.get(post.url) ?? post) as typeof post);
    const written = (this.written.get(source.id.toLowerCase()) ?? []) as MarkedPost<Raw>[];
    const urls = new Set(written.length > 0 ? listed.map(({ url }) => url) : []);
    return [...listed, ...written.filter(({ url }) => !urls.has(url))];
  }

  private async list<Raw>(source: PostSource<Raw>, since?: string): Promise<MarkedPost<Raw>[]> {
    const id = `${source.id.toLowerCase()} ${since}`;
    const known = this.listed.get(id);
    if (known) return known as MarkedPost<Raw>[];
    const author = async (): Promise<string | undefined> => (this.run.replayedFrom ? undefined : this.login());
    const posts = new Map<string, MarkedPost<Raw>>();
    for await (const post of source.posts({ github: this.github, author, since })) {
      const marked = withMarker(post);
      if (marked) posts.set(post.url, marked);
    }
    this.listed.set(id, [...posts.values()]);
    return [...posts.values()];
  }
}

function withMarker<Raw>(post: Post<Raw>): MarkedPost<Raw> | undefined {
  const { text, markers } = splitTrailer(post.body);
  const marker = markers.find(({ role }) => role !== 'edit') ?? ghAwMarker(text);
  return marker && { ...post, marker };
}

/** The login under which a token writes, as REST spells it: `github-actions[bot]`. */
export async function fetchLogin(github: GitHubReader, installationToken: boolean): Promise<string> {
  const byRest = async (): Promise<string> => (await github.read<{ login: string }>('GET /user')).login;
  const byGraphql = async (): Promise<string> =>
    (await github.query<{ viewer: { login: string } }>('query { viewer { login } }')).viewer.login;
  // `GET /user` refuses an installation token, so asking it first would waste a request.
  const [first, second] = installationToken ? [byGraphql, byRest] : [byRest, byGraphql];
  try {
    return await first().catch(second);
  } catch (error) {
    if (!(error instanceof GitHubError)) throw error;
    throw new Failure(
      `Could not tell whose token this is, so earlier writes cannot be recognized: ${messageOf(error)}`,
    );
  }
}
