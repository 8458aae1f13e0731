/** Mutations of issues, and those that work on several kinds of thing. */

import { COPILOT_AGENT, demand, forbid } from '../access.js';
import { addSubIssue, assignable, editText, react, setLabels, setState } from '../edits.js';
import { found, refuse } from '../errors.js';
import { type Intent, takesEffect } from '../intents.js';
import type { FakeRepo } from '../repo.js';
import type { Json } from '../route.js';
import { lookUp, unresolved, type Viewer } from './lookup.js';
import { showNode } from './views.js';

type Labelling = { labelableId: string; labelIds?: string[] };
type Assigning = {
  assignableId: string;
  actorIds?: string[];
  actorLogins?: string[];
  assigneeIds?: string[];
  assignees?: ({ actorId: string } & Intent)[];
  agentAssignment?: Json;
};
interface IssueUpdate {
  id: string;
  title?: string;
  body?: string;
  state?: 'OPEN' | 'CLOSED';
  labelIds?: string[];
  assigneeIds?: string[];
  milestoneId?: string | null;
  issueTypeId?: string | null;
}

const COMMENTS = ['comment', 'review', 'review-comment', 'discussion-comment'] as const;
const REACTIONS: Record<string, string> = { THUMBS_UP: '+1', THUMBS_DOWN: '-1' };

function labelNames(repo: FakeRepo, ids: string[] = []): string[] {
  return ids.map((id) => repo.labels.find(({ nodeId }) => nodeId === id)?.name ?? unresolved(id));
}

function logins(repo: FakeRepo, ids: string[] = []): string[] {
  return ids.map((id) => (id.startsWith('U_') ? assignable(repo, id.slice(2)) : undefined) ?? unresolved(id));
}

function relabel(viewer: Viewer, input: Labelling, change: (current: string[], named: string[]) => string[]): Json {
  const { repo, node } = lookUp(viewer, input.labelableId, 'write', 'issue', 'pull', 'discussion');
  setLabels(repo, node, change(node.labels, labelNames(repo, input.labelIds)));
  return { labelable: showNode(viewer, node.nodeId) };
}

/** GitHub's documentation, "Using Copilot cloud agent via the API". */
function demandCopilot({ caller }: Viewer, repo: FakeRepo): void {
  if (!caller.copilot) forbid(caller);
  if (!caller.fineGrained) return;
  for (const scope of ['actions', 'contents', 'issues', 'pull-requests'] as const) demand(caller, repo, scope, 'write');
}

function assign(viewer: Viewer, input: Assigning, keepCurrent: boolean): Json {
  const { repo, node } = lookUp(viewer, input.assignableId, 'write', 'issue', 'pull');
  const named = (input.actorLogins ?? []).map((login) =>
    found(assignable(repo, login), `Could not resolve to an actor '${login}'`),
  );
  const reasoned = logins(
    repo,
    input.assignees?.map(({ actorId }) => actorId),
  );
  const plain = [...logins(repo, input.actorIds ?? input.assigneeIds), ...named];
  if ([...plain, ...reasoned].includes(COPILOT_AGENT)) demandCopilot(viewer, repo);
  const added = [
    ...plain,
    ...reasoned.filter((login, at) => takesEffect(node, `assignee ${login}`, input.assignees?.[at] ?? {})),
  ];
  node.assignees = [...new Set([...(keepCurrent ? node.assignees : []), ...added])];
  if (input.agentAssignment) Object.assign(node, { agentAssignment: { ...input.agentAssignment } });
  return { assignable: showNode(viewer, node.nodeId) };
}

function updateIssue(viewer: Viewer, input: IssueUpdate): Json {
  const { repo, node } = lookUp(viewer, input.id, 'write', 'issue');
  const { issueTypeId, milestoneId, labelIds, assigneeIds } = input;
  const type = issueTypeId && (repo.issueTypes.find((name) => `IT_${name}` === issueTypeId) ?? unresolved(issueTypeId));
  const milestone = milestoneId ? lookUp(viewer, milestoneId, 'read', 'milestone').node.number : null;
  const labels = labelIds ? labelNames(repo, labelIds) : node.labels;
  const assignees = assigneeIds ? logins(repo, assigneeIds) : node.assignees;
  editText(repo, node, input);
  Object.assign(
    node,
    { labels, assignees },
    type !== undefined && { type },
    milestoneId !== undefined && { milestone },
  );
  if (input.state) setState(repo, node, input.state === 'OPEN' ? 'open' : 'closed');
  return { issue: showNode(viewer, node.nodeId) };
}

export const issueMutations = {
  updateIssue,
  updateIssueIssueType: (viewer: Viewer, input: { issueId: string; issueTypeId?: string | null }) =>
    updateIssue(viewer, { id: input.issueId, issueTypeId: input.issueTypeId ?? null }),
  addLabelsToLabelable: (viewer: Viewer, input: Labelling) =>
    relabel(viewer, input, (current, named) => [...current, ...named]),
  removeLabelsFromLabelable: (viewer: Viewer, input: Labelling) =>
    relabel(viewer, input, (current, named) => current.filter((name) => !named.includes(name))),
  replaceActorsForAssignable: (viewer: Viewer, input: Assigning) => assign(viewer, input, false),
  addAssigneesToAssignable: (viewer: Viewer, input: Assigning) => assign(viewer, input, true),

  closeIssue(
    viewer: Viewer,
    input: Intent & { issueId: string; stateReason?: string; duplicateIssueId?: string; isSuggestion?: boolean },
  ) {
    const { repo, node } = lookUp(viewer, input.issueId, 'write', 'issue');
    const original = input.duplicateIssueId && lookUp(viewer, input.duplicateIssueId, 'read', 'issue').node;
    if (takesEffect(node, 'close', { ...input, suggest: input.isSuggestion })) {
      setState(repo, node, 'closed', input.stateReason?.toLowerCase());
      if (original) node.duplicateOf = original.nodeId;
    }
    return { issue: showNode(viewer, node.nodeId) };
  },

  addSubIssue(viewer: Viewer, input: { issueId: string; subIssueId?: string; replaceParent?: boolean }) {
    const { repo, node } = lookUp(viewer, input.issueId, 'write', 'issue');
    const child = lookUp(viewer, input.subIssueId ?? refuse(422, 'subIssueId is required'), 'read', 'issue').node;
    addSubIssue(repo, node, child, input.replaceParent);
    return { issue: showNode(viewer, node.nodeId), subIssue: showNode(viewer, child.nodeId) };
  },

  minimizeComment(viewer: Viewer, { subjectId, classifier }: { subjectId: string; classifier: string }) {
    lookUp(viewer, subjectId, 'write', ...COMMENTS).node.minimized = classifier;
    return { minimizedComment: showNode(viewer, subjectId) };
  },

  addReaction(viewer: Viewer, { subjectId, content }: { subjectId: string; content: string }) {
    const { repo, node } = lookUp(viewer, subjectId, 'write', 'issue', 'pull', 'discussion', 'release', ...COMMENTS);
    const { id } = react(repo, node, viewer.caller.login, REACTIONS[content] ?? content.toLowerCase());
    return { reaction: { id: `REA_${id}`, databaseId: id, content }, subject: showNode(viewer, subjectId) };
  },
};
