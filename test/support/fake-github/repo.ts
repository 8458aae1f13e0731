import { zipSync } from 'fflate';
import type * as M from './model.js';
import { type Files, RepoState } from './repo-state.js';
import { type Site, sha1 } from './site.js';

/** A repository, with the methods that add to its state. They check nothing: the routes do. */
export class FakeRepo extends RepoState {
  readonly id: number;
  readonly nodeId: string;
  private lastNumber = 0;

  constructor(
    readonly site: Site<FakeRepo>,
    fullName: string,
    { id, ...settings }: Partial<M.RepoSettings & { id: number }> = {},
  ) {
    super(fullName, settings);
    ({ id: this.id, nodeId: this.nodeId } = site.entity('R', id));
  }

  get htmlUrl(): string {
    return `${this.site.serverUrl}/${this.fullName}`;
  }

  get apiUrl(): string {
    return `${this.site.apiUrl}/repos/${this.fullName}`;
  }

  /** Returns the label of that name if there is one. */
  addLabel(name: string, seed: Partial<M.Label> = {}): M.Label {
    const rest = { name, color: 'ededed', description: null, ...seed };
    return this.label(name) ?? this.keep(this.labels, { kind: 'label', ...this.site.entity('LA', seed.id), ...rest });
  }

  addIssue(seed: Partial<M.Issue> = {}): M.Issue {
    const own = { kind: 'issue' as const, assignees: [], milestone: null, type: null, parent: null, subIssues: [] };
    return this.keepTopic(this.issues, Object.assign(this.topic('I', seed), own, seed));
  }

  /** With `files`, commits them to the head branch first, which starts from the base. */
  addPull({ files, ...seed }: Partial<M.Pull> & { files?: Files } = {}): M.Pull {
    const topic = this.topic('PR', seed);
    const { head = `branch-${topic.number}`, base = this.settings.defaultBranch } = seed;
    if (files) this.commit(head, files, { from: base });
    const branches = { head, base, headRepo: null, headSha: this.git.tip(head) ?? sha1(head) };
    const merging = { draft: false, merged: false, mergeCommit: null, autoMerge: null };
    const people = { assignees: [], reviewers: [], teamReviewers: [], reviews: [], threads: [] };
    return this.keepTopic(this.pulls, {
      kind: 'pull',
      ...topic,
      milestone: null,
      ...branches,
      ...merging,
      ...people,
      ...seed,
    });
  }

  addDiscussion(seed: Partial<M.Discussion> = {}): M.Discussion {
    return this.keepTopic(this.discussions, {
      kind: 'discussion',
      ...this.topic('D', seed),
      category: 'General',
      ...seed,
    });
  }

  /** A comment on an issue or a pull request. */
  addComment(number: number, seed: Partial<M.Comment> = {}): M.Comment {
    const item = this.item(number)?.kind === 'pull' ? this.pull(number) : this.issue(number);
    return this.keep(item.comments, { kind: 'comment', ...this.remark('IC', item, seed), ...seed });
  }

  addDiscussionComment(number: number, seed: Partial<M.DiscussionComment> = {}): M.DiscussionComment {
    const discussion = this.discussion(number);
    const list = discussion.comments.find(({ nodeId }) => nodeId === seed.replyTo)?.replies ?? discussion.comments;
    const remark = this.remark('DC', discussion, seed);
    return this.keep(list, { kind: 'discussion-comment', ...remark, replies: [], replyTo: null, ...seed });
  }

  addReview(number: number, seed: Partial<M.Review> = {}): M.Review {
    const pull = this.pull(number);
    const own = { state: 'COMMENTED' as const, commitId: this.headSha(pull), ...seed };
    return this.keep(pull.reviews, { kind: 'review', ...this.remark('PRR', pull, seed), ...own });
  }

  /** A review thread with its first comment. */
  addThread(number: number, seed: Partial<M.Thread>, comment: Partial<M.ReviewComment> = {}): M.Thread {
    const pull = this.pull(number);
    const anchor = { path: 'README.md', line: 1, side: 'RIGHT', startLine: null, commitId: this.headSha(pull) };
    const own = { number, ...anchor, resolved: false, comments: [], ...seed };
    const thread = this.keep(pull.threads, { kind: 'thread', ...this.site.entity('PRRT', seed.id), ...own });
    this.addReply(thread, comment);
    return thread;
  }

  addReply(thread: M.Thread, seed: Partial<M.ReviewComment> = {}): M.ReviewComment {
    const remark = this.remark('PRRC', this.pull(thread.number), seed);
    return this.keep(thread.comments, {
      kind: 'review-comment',
      ...remark,
      threadId: thread.nodeId,
      reviewId: null,
      ...seed,
    });
  }

  addProject(seed: Partial<M.Project> & { title: string }): M.Project {
    const entity = this.site.entity('PVT', seed.id);
    const options = ['Todo', 'In progress', 'Done'];
    const status = { id: entity.id, nodeId: `PVTF_${entity.id}`, name: 'Status', dataType: 'SINGLE_SELECT', options };
    const own = { number: this.projects.length + 1, readme: null, author: 'maintainer', createdAt: this.site.now() };
    const project = { ...entity, ...own, fields: [status], items: [], views: [], updates: [], ...seed };
    this.projects.push(project);
    return project;
  }

  addMilestone(seed: Partial<M.Milestone> & { title: string }): M.Milestone {
    const own = { number: this.milestones.length + 1, state: 'open' as const, ...seed };
    return this.keep(this.milestones, { kind: 'milestone', ...this.site.entity('MI', seed.id), ...own });
  }

  addRelease(seed: Partial<M.Release> & { tag: string }): M.Release {
    return this.keep(this.releases, {
      kind: 'release',
      ...this.post('RE', seed),
      name: seed.tag,
      draft: false,
      ...seed,
    });
  }

  addWorkflow(seed: Partial<M.Workflow> & { file: string }): M.Workflow {
    const workflow = { ...this.site.entity('W', seed.id), name: seed.file.replace(/\..*/, ''), inputs: {}, ...seed };
    this.workflows.push(workflow);
    return workflow;
  }

  /** `workflow` is a file name; the workflow is added if it is new. */
  addRun(seed: Partial<M.Run> = {}): M.Run {
    const { workflow = 'agent.yml', createdAt = this.site.now(), branch = this.settings.defaultBranch } = seed;
    const { name } = this.workflows.find(({ file }) => file === workflow) ?? this.addWorkflow({ file: workflow });
    const cause = {
      workflow,
      title: name,
      event: 'issues',
      actor: 'maintainer',
      branch,
      sha: this.git.tip(branch) ?? sha1(branch),
    };
    const progress = {
      status: 'completed',
      conclusion: 'success',
      attempt: 1,
      createdAt,
      updatedAt: createdAt,
      jobs: [],
    };
    const run = { ...this.site.entity('WFR', seed.id), ...cause, ...progress, ...seed };
    this.runs.push(run);
    return run;
  }

  /** Give `files` to have them zipped, or the bytes as `zip`. */
  addArtifact(
    runId: number,
    { files = {}, ...seed }: Partial<M.Artifact> & { files?: Record<string, string | Uint8Array> },
  ): M.Artifact {
    const zip = zipSync(Object.fromEntries(Object.entries(files).map(([path, data]) => [path, Buffer.from(data)])));
    const own = { runId, name: 'safe-outputs', zip, expired: false, createdAt: this.site.now(), ...seed };
    const artifact = { ...this.site.entity('AR', seed.id), ...own };
    this.artifacts.push(artifact);
    return artifact;
  }

  private post(prefix: string, seed: Partial<M.Post>): M.Post {
    const { id, nodeId } = this.site.entity(prefix, seed.id);
    const createdAt = seed.createdAt ?? this.site.now();
    return { id, nodeId, author: 'visitor', body: '', createdAt, updatedAt: createdAt, reactions: [] };
  }

  private remark(prefix: string, on: M.Topic, seed: Partial<M.Post>): Omit<M.Comment, 'kind'> {
    const post = this.post(prefix, seed);
    if (post.createdAt > on.updatedAt) on.updatedAt = post.createdAt;
    return { ...post, number: on.number, minimized: null };
  }

  private topic(prefix: string, seed: Partial<M.Topic>): M.Topic & { comments: never[] } {
    const number = seed.number ?? this.lastNumber + 1;
    if (this.numbered.has(number)) throw new Error(`${this.fullName} already has #${number}`);
    this.lastNumber = Math.max(this.lastNumber, number);
    const status = { state: 'open' as const, stateReason: null, closedAt: null, locked: false };
    return Object.assign(this.post(prefix, seed), status, {
      number,
      title: `Item ${number}`,
      labels: [],
      comments: [],
    });
  }

  private keepTopic<T extends M.Issue | M.Pull | M.Discussion>(list: T[], topic: T): T {
    topic.labels = topic.labels.map((name) => this.addLabel(name).name);
    this.numbered.set(topic.number, topic);
    return this.keep(list, topic);
  }

  private keep<T extends M.GraphNode>(list: T[], node: NoInfer<T>): T {
    list.push(node);
    this.site.nodes.set(node.nodeId, { repo: this, node });
    return node;
  }
}
