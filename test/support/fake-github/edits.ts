/** The rules for changing issues and pull requests, which REST and GraphQL share. */
import { COPILOT_AGENT } from './access.js';
import { checkLengths, refuse } from './errors.js';
import type { Issue, Post, Topic } from './model.js';
import type { FakeRepo } from './repo.js';

export function editText(
  repo: FakeRepo,
  post: Post & { title?: string },
  text: { title?: unknown; body?: unknown },
): void {
  checkLengths('Issue', text);
  if (text.title !== undefined && text.title !== null) post.title = String(text.title);
  if (text.body !== undefined) post.body = String(text.body ?? '');
  post.updatedAt = repo.site.now();
}

export function setState(repo: FakeRepo, topic: Topic, state: Topic['state'], reason?: string | null): void {
  if (topic.state === state && !reason) return;
  topic.state = state;
  topic.stateReason = reason ?? (state === 'closed' ? 'completed' : 'reopened');
  topic.updatedAt = repo.site.now();
  topic.closedAt = state === 'closed' ? topic.updatedAt : null;
}

/** Creates the labels that are new. */
export function setLabels(repo: FakeRepo, topic: Topic, names: string[]): void {
  for (const name of names) checkLengths('Label', { name });
  topic.labels = [...new Set(names.map((name) => repo.addLabel(name).name))];
  topic.updatedAt = repo.site.now();
}

/** The login as GitHub spells it, if it can be assigned. */
export function assignable(repo: FakeRepo, login: string): string | undefined {
  const logins = [...Object.keys(repo.collaborators), ...(repo.settings.copilot ? [COPILOT_AGENT] : [])];
  return logins.find((known) => known.toLowerCase() === login.toLowerCase());
}

export function issueByNodeId(repo: FakeRepo, nodeId: string | null): { repo: FakeRepo; node: Issue } | undefined {
  const entry = repo.site.nodes.get(nodeId ?? '');
  return entry?.node.kind === 'issue' ? { repo: entry.repo, node: entry.node } : undefined;
}

export function addSubIssue(repo: FakeRepo, parent: Issue, child: Issue, replaceParent = false): void {
  const ancestors: Issue[] = [];
  for (let at: Issue | undefined = parent; at; at = issueByNodeId(repo, at.parent)?.node) ancestors.push(at);
  if (issueByNodeId(repo, child.nodeId)?.repo.owner !== repo.owner)
    refuse(422, 'Sub issue must have the same owner as the parent');
  if (ancestors.includes(child)) refuse(422, 'Sub issue may not create a circular dependency');
  if (child.parent === parent.nodeId)
    refuse(422, 'Issue may not contain duplicate sub-issues and Sub issue may only have one parent');
  if (child.parent && !replaceParent) refuse(422, 'Sub issue may only have one parent');
  if (parent.subIssues.length >= 100) refuse(422, 'Parent cannot have more than 100 sub-issues');
  if (ancestors.length >= 8) refuse(422, 'Sub issue may not be more than 8 levels deep');
  const former = issueByNodeId(repo, child.parent)?.node;
  if (former) former.subIssues = former.subIssues.filter((nodeId) => nodeId !== child.nodeId);
  child.parent = parent.nodeId;
  parent.subIssues.push(child.nodeId);
}

/** Reacting twice in the same way is one reaction. */
export function react(repo: FakeRepo, post: Post, user: string, content: string): { id: number; isNew: boolean } {
  const known = post.reactions.find((reaction) => reaction.user === user && reaction.content === content);
  const { id } = known ?? repo.site.entity('REA');
  if (!known) post.reactions.push({ id, content, user });
  return { id, isNew: !known };
}

/** Adds what a request changed in the title and the labels to the event list. */
export function recordEvents(
  repo: FakeRepo,
  topic: Topic,
  before: Pick<Topic, 'title' | 'labels'>,
  actor: string,
): void {
  const changed = (event: string, from: string[], to: string[]) =>
    to.filter((name) => !from.includes(name)).map((name) => ({ event, label: { name, color: 'ededed' } }));
  const all = [
    ...changed('unlabeled', topic.labels, before.labels),
    ...changed('labeled', before.labels, topic.labels),
    ...(topic.title === before.title ? [] : [{ event: 'renamed', rename: { from: before.title, to: topic.title } }]),
  ];
  for (const details of all) repo.events.push({ number: topic.number, actor, createdAt: repo.site.now(), details });
}
