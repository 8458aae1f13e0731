/** GraphQL's form of the state. A link to another object is a function, so that it costs nothing unless asked for. */
import { COPILOT_AGENT, demand, isBot, scopeOf } from '../access.js';
import { refuse } from '../errors.js';
import { htmlUrl, type Linked } from '../links.js';
import type * as M from '../model.js';
import { isMergeable, mergeState, protectionOf, reviewDecision } from '../pull-state.js';
import type { FakeRepo } from '../repo.js';
import { association, userId } from '../rest/shapes.js';
import { byTime, type Json } from '../route.js';
import { connection, type Ordering } from './connection.js';
import { issueFields, issueFieldValues } from './issue-fields.js';
import { categoryId, lookUp, type Viewer } from './lookup.js';
import { projectItems } from './projects.js';

type Item = M.Issue | M.Pull | M.Discussion;
type Filter = Ordering & { states?: string[] | null; labels?: string[] | null; categoryId?: string | null };

const TYPE_NAMES = {
  issue: 'Issue',
  pull: 'PullRequest',
  discussion: 'Discussion',
  comment: 'IssueComment',
  review: 'PullRequestReview',
  thread: 'PullRequestReviewThread',
  'review-comment': 'PullRequestReviewComment',
  'discussion-comment': 'DiscussionComment',
  label: 'Label',
  milestone: 'Milestone',
  release: 'Release',
};

export function showActor(login: string): Json {
  const __typename = isBot(login) ? 'Bot' : 'User';
  return { __typename, id: `U_${login}`, databaseId: userId(login), login: login.replace('[bot]', '') };
}

function stateOf(item: Item): string {
  return item.kind === 'pull' && item.merged ? 'MERGED' : item.state.toUpperCase();
}

/** One repository as one caller sees it. */
export class View {
  constructor(
    private readonly viewer: Viewer,
    private readonly repo: FakeRepo,
  ) {}

  readonly node = (node: M.GraphNode): Json => ({
    __typename: TYPE_NAMES[node.kind],
    id: node.nodeId,
    databaseId: node.id,
    fullDatabaseId: String(node.id),
    repository: () => this.repository(),
    ...this.fields(node),
  });

  repository(): Json {
    const { repo } = this;
    const { settings } = repo;
    const labelsLike = ({ query }: { query?: string }): M.Label[] =>
      repo.labels.filter(({ name }) => name.toLowerCase().includes(query?.toLowerCase() ?? ''));
    const people = Object.keys(repo.collaborators);
    const actorsLike = ({ query }: { query?: string }): string[] =>
      [...(settings.copilot ? [COPILOT_AGENT] : []), ...people].filter((login) =>
        login.includes(query?.toLowerCase() ?? ''),
      );
    return {
      __typename: 'Repository',
      id: repo.nodeId,
      databaseId: repo.id,
      name: repo.name,
      nameWithOwner: repo.fullName,
      owner: { __typename: 'Organization', id: `O_${repo.owner}`, login: repo.owner, issueTypes: this.issueTypes() },
      url: repo.htmlUrl,
      isPrivate: settings.private,
      isArchived: settings.archived,
      hasIssuesEnabled: settings.issues,
      mergeCommitAllowed: settings.mergeMethods.includes('merge'),
      squashMergeAllowed: settings.mergeMethods.includes('squash'),
      rebaseMergeAllowed: settings.mergeMethods.includes('rebase'),
      hasDiscussionsEnabled: settings.discussions,
      autoMergeAllowed: settings.autoMerge,
      defaultBranchRef: () => this.branch(settings.defaultBranch),
      issue: this.numbered('an Issue', 'issue'),
      pullRequest: this.numbered('a PullRequest', 'pull'),
      issueOrPullRequest: this.numbered('an issue or pull request', 'issue', 'pull'),
      discussion: this.numbered('a Discussion', 'discussion'),
      issues: this.items('issue', repo.issues),
      pullRequests: this.items('pull', repo.pulls),
      discussions: this.items('discussion', settings.discussions ? repo.discussions : []),
      discussionCategories: connection(() => {
        demand(this.viewer.caller, repo, 'discussions', 'read');
        return settings.discussions ? repo.categories : [];
      }, this.category),
      label: ({ name }: { name: string }) => this.optional(repo.label(name)),
      labels: connection(labelsLike, this.node),
      milestones: connection(repo.milestones, this.node),
      release: ({ tagName }: { tagName: string }) =>
        this.linked(repo.releases.find(({ tag }) => tag === tagName)?.nodeId),
      issueTypes: this.issueTypes(),
      issueFields: issueFields(repo),
      suggestedActors: connection(actorsLike, showActor),
      assignableUsers: connection(people, showActor),
    };
  }

  private fields(node: M.GraphNode): Json {
    switch (node.kind) {
      case 'issue':
        return { ...this.ticket(node), ...this.issue(node), issueFieldValues: issueFieldValues(this.repo, node) };
      case 'pull':
        return { ...this.ticket(node), ...this.pull(node) };
      case 'discussion':
        return { ...this.topic(node), category: this.category(node.category), isAnswered: false };
      case 'thread': {
        const { path, line, startLine, side, resolved, comments } = node;
        const state = { isResolved: resolved, isOutdated: false, viewerCanResolve: !resolved };
        return {
          path,
          line,
          startLine,
          diffSide: side,
          ...state,
          comments: connection(comments, this.node),
          ...this.owners(node),
        };
      }
      case 'label':
        return { name: node.name, color: node.color, description: node.description };
      case 'milestone':
        return { number: node.number, title: node.title, state: node.state.toUpperCase() };
      case 'release':
        return { tagName: node.tag, name: node.name, description: node.body, isDraft: node.draft };
      default:
        return this.remark(node);
    }
  }

  private post(post: Linked): Json {
    const { body, createdAt, updatedAt, author } = post;
    const by = { author: showActor(author), authorAssociation: association(this.repo, author) };
    return {
      body,
      createdAt,
      updatedAt,
      url: htmlUrl(this.repo, post),
      ...by,
      viewerDidAuthor: author === this.viewer.caller.login,
    };
  }

  private remark(node: Exclude<Linked, Item>): Json {
    const minimizedReason = node.minimized?.toLowerCase().replace('_', '-') ?? null;
    return {
      ...this.post(node),
      ...this.owners(node),
      isMinimized: node.minimized !== null,
      minimizedReason,
      viewerCanMinimize: true,
      ...(node.kind === 'review' && { state: node.state, submittedAt: node.createdAt, commit: { oid: node.commitId } }),
      ...(node.kind === 'discussion-comment' && {
        replies: connection(() => node.replies.filter((one) => this.repo.site.isListed(one)), this.node),
        replyTo: () => this.linked(node.replyTo),
      }),
    };
  }

  private owners({ number }: { number: number }): Json {
    const owner = this.repo.item(number) as Item;
    // A comment on a pull request has an `issue` too: the same number, seen as an issue.
    const issue = (): Json => ({ ...this.node(owner), __typename: 'Issue' });
    return {
      issue,
      pullRequest: () => (owner.kind === 'pull' ? this.node(owner) : null),
      discussion: () => this.node(owner),
    };
  }

  private topic(item: Item): Json {
    const { number, title, locked, closedAt } = item;
    return {
      ...this.post(item),
      number,
      title,
      locked,
      closedAt,
      closed: item.state === 'closed',
      stateReason: item.stateReason?.toUpperCase() ?? null,
      labels: connection(item.labels, (name) => this.optional(this.repo.label(name))),
      comments: connection<M.GraphNode>(() => item.comments.filter((one) => this.repo.site.isListed(one)), this.node),
    };
  }

  private ticket(item: M.Issue | M.Pull): Json {
    return {
      ...this.topic(item),
      state: stateOf(item),
      assignees: connection(item.assignees, showActor),
      projectItems: projectItems(this.viewer, `${this.repo.fullName}#${item.number}`),
      assignedActors: connection(item.assignees, showActor),
      milestone: () => this.optional(this.repo.milestones.find(({ number }) => number === item.milestone)),
    };
  }

  private issue({ type, parent, subIssues }: M.Issue): Json {
    return {
      issueType: type && this.issueType(type),
      parent: () => this.linked(parent),
      subIssues: connection(subIssues, (id) => this.linked(id)),
      subIssuesSummary: { total: subIssues.length },
    };
  }

  private pull(pull: M.Pull): Json {
    const { repo } = this;
    return {
      isDraft: pull.draft,
      merged: pull.merged,
      headRefName: pull.head,
      baseRefName: pull.base,
      baseRef: () => this.branch(pull.base),
      headRefOid: () => repo.headSha(pull),
      baseRefOid: () => repo.git.tip(pull.base),
      isCrossRepository: pull.headRepo !== null,
      mergeable: () => ({ true: 'MERGEABLE', false: 'CONFLICTING', null: 'UNKNOWN' })[`${isMergeable(repo, pull)}`],
      mergeStateStatus: () => mergeState(repo, pull).toUpperCase(),
      reviewDecision: () => reviewDecision(repo, pull),
      autoMergeRequest: pull.autoMerge && { mergeMethod: pull.autoMerge, enabledAt: pull.updatedAt },
      reviews: connection(
        ({ states }: Filter) => pull.reviews.filter(({ state }) => states?.includes(state) ?? true),
        this.node,
      ),
      reviewThreads: connection(pull.threads, this.node),
      reviewRequests: connection(pull.reviewers, (login) => ({ requestedReviewer: showActor(login) })),
    };
  }

  private branch(name: string): Json {
    const protection = protectionOf(this.repo, name);
    const refUpdateRule = protection
      ? {
          requiredStatusCheckContexts: protection.requiredChecks ?? [],
          requiredApprovingReviewCount: protection.requiredApprovals ?? 0,
        }
      : null;
    return { name, target: { __typename: 'Commit', oid: this.repo.git.tip(name) }, refUpdateRule };
  }

  private readonly category = (name: string): Json => {
    const slug = name.toLowerCase().replace(/\W+/g, '-');
    return { id: categoryId(this.repo, name), name, slug, description: null, isAnswerable: name === 'Q&A' };
  };

  private issueType(name: string): Json {
    return { id: `IT_${name}`, name, isEnabled: true };
  }

  private issueTypes(): unknown {
    return connection(this.repo.issueTypes, (name) => this.issueType(name));
  }

  private optional(node: M.GraphNode | undefined): Json | null {
    return node ? this.node(node) : null;
  }

  private linked(id: string | null | undefined): Json | null {
    return id ? showNode(this.viewer, id) : null;
  }

  private numbered(noun: string, ...kinds: Item['kind'][]): (args: { number: number }) => unknown {
    return ({ number }) => {
      const item = this.repo.item(number);
      if (item && kinds.includes(item.kind)) return this.linked(item.nodeId);
      return refuse(404, `Could not resolve to ${noun} with the number of ${number}.`);
    };
  }

  private items(kind: Item['kind'], all: Item[]): unknown {
    return connection(({ states, labels, categoryId: category, orderBy }: Filter) => {
      demand(this.viewer.caller, this.repo, scopeOf({ kind }), 'read');
      const matching = all.filter(
        (item) =>
          this.repo.site.isListed(item) &&
          (!states?.length || states.includes(stateOf(item))) &&
          (!labels || labels.some((name) => item.labels.includes(name))) &&
          (!category || (item.kind === 'discussion' && categoryId(this.repo, item.category) === category)),
      );
      const query = {
        sort: orderBy?.field === 'UPDATED_AT' ? 'updated' : 'created',
        direction: orderBy?.direction.toLowerCase(),
      };
      return byTime({ query }, matching, 'asc');
    }, this.node);
  }
}

export function showNode(viewer: Viewer, id: string): Json {
  const { repo, node } = lookUp(viewer, id, 'read');
  return new View(viewer, repo).node(node);
}
