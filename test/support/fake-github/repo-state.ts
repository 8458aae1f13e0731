import { BareRepo } from './git.js';
import { person } from './history.js';
import type * as M from './model.js';

/** Path to content; null deletes. */
export type Files = Record<string, string | Uint8Array | { content: string | Uint8Array; mode: string } | null>;

const DEFAULTS: M.RepoSettings = {
  private: false,
  archived: false,
  defaultBranch: 'main',
  issues: true,
  discussions: true,
  actionsMayCreatePulls: true,
  drafts: true,
  autoMerge: true,
  mergeMethods: ['merge', 'squash', 'rebase'],
  blockedSecrets: [],
  unresolvedWrites: 0,
  workflowsChanged: false,
  codeScanning: true,
  sarifPendingPolls: 0,
  sarifErrors: [],
  copilot: true,
  protectedBranches: {},
  rules: {},
};

/** What one repository holds, in plain lists and in git, and the ways to look things up in it. */
export class RepoState {
  readonly owner: string;
  readonly name: string;
  readonly settings: M.RepoSettings;
  readonly git: BareRepo;
  readonly issues: M.Issue[] = [];
  readonly pulls: M.Pull[] = [];
  readonly discussions: M.Discussion[] = [];
  readonly labels: M.Label[] = [];
  readonly milestones: M.Milestone[] = [];
  readonly releases: M.Release[] = [];
  readonly checks: M.Check[] = [];
  readonly statuses: M.Status[] = [];
  readonly workflows: M.Workflow[] = [];
  readonly runs: M.Run[] = [];
  readonly artifacts: M.Artifact[] = [];
  readonly events: M.IssueEvent[] = [];
  readonly dispatches: M.Dispatch[] = [];
  readonly sarifUploads: M.SarifUpload[] = [];
  readonly agentTasks: Record<string, unknown>[] = [];
  /** The owner's projects, in that owner's first repository. */
  readonly projects: M.Project[] = [];
  issueFields: M.IssueField[] = [
    { name: 'Priority', dataType: 'SINGLE_SELECT', options: ['High', 'Low'] },
    { name: 'Areas', dataType: 'MULTI_SELECT', options: ['Cart', 'Docs', 'Payment'] },
    { name: 'Effort', dataType: 'NUMBER' },
    { name: 'Target date', dataType: 'DATE' },
    { name: 'Customer', dataType: 'TEXT' },
  ];
  /** Login to role: admin, maintain, write, triage or read. */
  collaborators: Record<string, string> = {};
  teams: string[] = [];
  /** The logins in each team of the repository's owner. */
  teamMembers: Record<string, string[]> = {};
  issueTypes = ['Bug', 'Feature', 'Task'];
  categories = ['General', 'Announcements', 'Ideas', 'Q&A'];
  protected readonly numbered = new Map<number, M.Issue | M.Pull | M.Discussion>();

  constructor(
    readonly fullName: string,
    settings: Partial<M.RepoSettings>,
  ) {
    [this.owner = '', this.name = ''] = fullName.split('/');
    this.settings = { ...structuredClone(DEFAULTS), ...settings };
    this.git = new BareRepo(this.settings.defaultBranch);
  }

  get gitDir(): string {
    return this.git.dir;
  }

  /** The comments on all issues and pull requests, oldest first. */
  get comments(): M.Comment[] {
    return [...this.issues, ...this.pulls].flatMap((item) => item.comments).sort((a, b) => a.id - b.id);
  }

  get reviews(): M.Review[] {
    return this.pulls.flatMap((pull) => pull.reviews);
  }

  get threads(): M.Thread[] {
    return this.pulls.flatMap((pull) => pull.threads);
  }

  item(number: number): M.Issue | M.Pull | M.Discussion | undefined {
    return this.numbered.get(number);
  }

  issue(number: number): M.Issue {
    return this.expect(number, 'issue') as M.Issue;
  }

  pull(number: number): M.Pull {
    return this.expect(number, 'pull') as M.Pull;
  }

  discussion(number: number): M.Discussion {
    return this.expect(number, 'discussion') as M.Discussion;
  }

  label(name: string): M.Label | undefined {
    return this.labels.find((label) => label.name.toLowerCase() === name.toLowerCase());
  }

  /** Commits to a branch, which starts at `from` (default: the default branch) if it is new. Returns the commit. */
  commit(branch: string, files: Files, options: { message?: string; from?: string; author?: string } = {}): string {
    const { message = `Change ${branch}`, from = this.settings.defaultBranch, author = 'maintainer' } = options;
    const parent = this.git.tip(branch) ?? this.resolve(from);
    const kept = (parent ? this.git.listTree(parent, '-r') : []).filter(({ path }) => files[path] !== null);
    const added = Object.entries(files).flatMap(([path, file]) => {
      if (file === null) return [];
      return [{ path, ...(typeof file === 'object' && 'mode' in file ? file : { content: file, mode: '100644' }) }];
    });
    const shas = this.git.writeBlobs(added.map(({ content }) => content));
    const tree = this.git.writeTree([...kept, ...added.map((file, index) => ({ ...file, sha: shas[index] ?? '' }))]);
    const sha = this.git.writeCommit(tree, parent ? [parent] : [], message, person(author));
    this.git.text(['update-ref', `refs/heads/${branch}`, sha]);
    return sha;
  }

  readFile(ref: string, path: string): string | undefined {
    const { ok, out } = this.git.run(['cat-file', 'blob', `${ref}:${path}`]);
    return ok ? out.toString() : undefined;
  }

  /** The commit that a branch, a tag, a pull request's ref or a full commit id names. */
  resolve(ref: string): string | undefined {
    const pull = this.item(Number(/^(?:refs\/)?pull\/(\d+)\/head$/.exec(ref)?.[1]));
    if (pull?.kind === 'pull') return this.headSha(pull);
    const refs = this.git.refs();
    const name = ref === 'HEAD' ? this.settings.defaultBranch : ref;
    const named = ['', 'refs/', 'refs/heads/', 'refs/tags/'].map((prefix) => refs.get(prefix + name)).find(Boolean);
    if (named || refs.size === 0) return named;
    return [...refs.values()].includes(ref) || this.git.typesOf([ref])[0] === 'commit' ? ref : undefined;
  }

  headSha(pull: M.Pull): string {
    if (pull.state === 'open') pull.headSha = this.git.tip(pull.head) ?? pull.headSha;
    return pull.headSha;
  }

  private expect(number: number, kind: string): unknown {
    if (this.item(number)?.kind !== kind) throw new Error(`${this.fullName} has no ${kind} #${number}`);
    return this.item(number);
  }
}
