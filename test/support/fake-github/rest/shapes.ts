/** REST's form of the things that several families return. */
import { COPILOT_AGENT, isBot } from '../access.js';
import { issueByNodeId } from '../edits.js';
import { htmlUrl, type Linked } from '../links.js';
import type { Issue, Milestone, Pull } from '../model.js';
import type { FakeRepo } from '../repo.js';
import type { Json } from '../route.js';
import { sha1 } from '../site.js';

const ROLES: Record<string, string> = { admin: 'MEMBER', maintain: 'MEMBER' };

export function userId(login: string): number {
  return Number.parseInt(sha1(login).slice(0, 7), 16);
}

export function showUser(login: string): Json {
  const type = isBot(login) ? 'Bot' : 'User';
  return { login: login === COPILOT_AGENT ? 'Copilot' : login, id: userId(login), node_id: `U_${login}`, type };
}

export function association(repo: FakeRepo, login: string): string {
  const role = repo.collaborators[login];
  return role ? (ROLES[role] ?? 'COLLABORATOR') : 'NONE';
}

export function showRepo(repo: FakeRepo): Json {
  const { settings } = repo;
  return {
    id: repo.id,
    node_id: repo.nodeId,
    name: repo.name,
    full_name: repo.fullName,
    owner: { ...showUser(repo.owner), type: 'Organization' },
    url: repo.apiUrl,
    html_url: repo.htmlUrl,
    private: settings.private,
    archived: settings.archived,
    default_branch: settings.defaultBranch,
    has_issues: settings.issues,
    has_discussions: settings.discussions,
    allow_auto_merge: settings.autoMerge,
  };
}

export function showPost(repo: FakeRepo, post: Linked): Json {
  return {
    id: post.id,
    node_id: post.nodeId,
    html_url: htmlUrl(repo, post),
    body: post.body,
    user: showUser(post.author),
    author_association: association(repo, post.author),
    created_at: post.createdAt,
    updated_at: post.updatedAt,
  };
}

export function showLabel(repo: FakeRepo, name: string): Json {
  const label = repo.addLabel(name);
  return { id: label.id, node_id: label.nodeId, name, color: label.color, description: label.description ?? '' };
}

export function showMilestone(repo: FakeRepo, { id, nodeId, number, title, state }: Milestone): Json {
  return { id, node_id: nodeId, number, title, state, html_url: `${repo.htmlUrl}/milestone/${number}` };
}

export function showIssueType(repo: FakeRepo, name: string): Json {
  return { id: repo.issueTypes.indexOf(name) + 1, node_id: `IT_${name}`, name, is_enabled: true };
}

export function showTicket(repo: FakeRepo, item: Issue | Pull): Json {
  const milestone = repo.milestones.find(({ number }) => number === item.milestone);
  const assignees = item.assignees.map(showUser);
  return {
    ...showPost(repo, item),
    body: item.body || null,
    number: item.number,
    title: item.title,
    state: item.state,
    closed_at: item.closedAt,
    locked: item.locked,
    labels: item.labels.map((name) => showLabel(repo, name)),
    assignee: assignees[0] ?? null,
    assignees,
    milestone: milestone ? showMilestone(repo, milestone) : null,
    comments: item.comments.length,
  };
}

export function showIssue(repo: FakeRepo, item: Issue | Pull): Json {
  const shared = {
    ...showTicket(repo, item),
    url: `${repo.apiUrl}/issues/${item.number}`,
    repository_url: repo.apiUrl,
  };
  if (item.kind === 'pull') {
    const links = { url: `${repo.apiUrl}/pulls/${item.number}`, html_url: htmlUrl(repo, item) };
    return { ...shared, draft: item.draft, pull_request: { ...links, merged_at: item.merged ? item.closedAt : null } };
  }
  const parent = issueByNodeId(repo, item.parent);
  return {
    ...shared,
    state_reason: item.stateReason,
    type: item.type ? showIssueType(repo, item.type) : null,
    parent_issue_url: parent && `${parent.repo.apiUrl}/issues/${parent.node.number}`,
    sub_issues_summary: { total: item.subIssues.length },
  };
}
