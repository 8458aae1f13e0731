import { addSubIssue, assignable, editText, issueByNodeId, setLabels, setState } from '../edits.js';
import { checkLengths, found, invalid, refuse } from '../errors.js';
import { type Intent, takesEffect } from '../intents.js';
import type { Issue, Pull } from '../model.js';
import { byTime, type Call, created, inState, ok, page, resolveNewPull, route, ticketRoute } from '../route.js';
import { type LabelNames, labelNames } from './labels.js';
import { showIssue, showUser } from './shapes.js';

interface IssueBody {
  title?: string | number | null;
  body?: string | null;
  state?: 'open' | 'closed';
  state_reason?: string | null;
  labels?: LabelNames;
  assignees?: string[];
  milestone?: string | number | null;
  type?: string | null | ({ value?: string | null } & Intent);
}

const ISSUES = '/repos/{owner}/{repo}/issues';
const ISSUE = `${ISSUES}/{issue_number}`;

/** The fields that only someone with push access may set, all checked before anything changes. */
function triage({ repo, body, caller }: Call<IssueBody>): Partial<Issue> {
  checkLengths('Issue', body);
  const fields: Partial<Issue> = {};
  if (!caller.pushAccess) return fields;
  if (body.assignees) {
    if (body.assignees.length > 10) invalid('Issue', 'assignees');
    fields.assignees = [
      ...new Set(body.assignees.map((login) => assignable(repo, login) ?? invalid('Issue', 'assignees'))),
    ];
  }
  if (body.milestone !== undefined) {
    const milestone = repo.milestones.find(({ number }) => number === Number(body.milestone));
    fields.milestone = body.milestone === null ? null : (milestone?.number ?? invalid('Issue', 'milestone'));
  }
  if (body.type !== undefined) {
    const wanted = typeof body.type === 'string' ? body.type : (body.type?.value ?? null);
    const type = repo.issueTypes.find((name) => name.toLowerCase() === wanted?.toLowerCase());
    fields.type = wanted === null ? null : (type ?? invalid('Issue', 'type'));
  }
  if (body.labels) fields.labels = labelNames(body.labels);
  return fields;
}

function listIssues(call: Call): (Issue | Pull)[] {
  const { repo, query } = call;
  const labels = query.labels?.toLowerCase().split(',') ?? [];
  const has = (wanted: string | undefined, values: unknown[]): boolean =>
    wanted === undefined ||
    (values.length > 0 ? wanted === '*' || values.map(String).includes(wanted) : wanted === 'none');
  const matching = [...(repo.settings.issues ? repo.issues : []), ...repo.pulls].filter(
    (item) =>
      inState(call, item) &&
      (query.creator === undefined || item.author === query.creator) &&
      has(query.assignee, item.assignees) &&
      has(query.milestone, item.milestone ? [item.milestone] : []) &&
      labels.every((wanted) => item.labels.some((name) => name.toLowerCase() === wanted.trim())),
  );
  return byTime(call, matching, 'desc');
}

function onlyIssue(item: Issue | Pull): Issue {
  return item.kind === 'issue' ? item : refuse(404, 'Not Found');
}

function setLock({ repo, caller }: Call, item: Issue | Pull, locked: boolean): { status: number } {
  const details = { event: locked ? 'locked' : 'unlocked' };
  if (item.locked !== locked)
    repo.events.push({ number: item.number, actor: caller.login, createdAt: repo.site.now(), details });
  item.locked = locked;
  return { status: 204 };
}

export const issueRoutes = [
  route(`GET ${ISSUES}`, 'issues', (call) => page(call, listIssues(call), (item) => showIssue(call.repo, item))),
  route<IssueBody>(`POST ${ISSUES}`, 'issues', (call) => {
    const { repo, body, caller } = call;
    if (!repo.settings.issues) refuse(410, 'Issues has been disabled in this repository.');
    const { labels = [], ...fields } = triage(call);
    const issue = repo.addIssue({ title: String(body.title), body: body.body ?? '', author: caller.login, ...fields });
    setLabels(repo, issue, labels);
    return created(showIssue(repo, issue));
  }),
  ticketRoute(`GET ${ISSUE}`, ({ repo }, item) => ok(showIssue(repo, item))),
  ticketRoute<IssueBody>(`PATCH ${ISSUE}`, (call, item) => {
    const { repo, body } = call;
    const { labels, ...fields } = triage(call);
    if (body.type && 'type' in fields && !takesEffect(item, `type ${fields.type}`, body.type))
      return ok({ ...showIssue(repo, item), suggestions: { type: [{ value: fields.type ?? '', suggest: true }] } });
    editText(repo, Object.assign(item, fields), body);
    if (labels) setLabels(repo, item, labels);
    if (body.state) setState(repo, item, body.state, body.state_reason);
    return ok(showIssue(repo, item));
  }),

  route('GET /repos/{owner}/{repo}/assignees/{assignee}', ['issues', 'pull-requests'], ({ repo, param }) =>
    assignable(repo, param('assignee')) ? { status: 204 } : refuse(404, 'Not Found'),
  ),
  ticketRoute<{ assignees?: (string | ({ login: string } & Intent))[] }>(`POST ${ISSUE}/assignees`, (call, item) => {
    const { repo, body, caller } = call;
    resolveNewPull(call, item);
    const added = (caller.pushAccess ? (body.assignees ?? []) : []).flatMap((entry) => {
      const login = assignable(repo, typeof entry === 'string' ? entry : entry.login);
      return login && takesEffect(item, `assignee ${login}`, entry) ? login : [];
    });
    item.assignees = [...new Set([...item.assignees, ...added])].slice(0, 10);
    item.updatedAt = repo.site.now();
    return created(showIssue(repo, item));
  }),
  ticketRoute<IssueBody>(`DELETE ${ISSUE}/assignees`, ({ repo, body, caller }, item) => {
    const removed = caller.pushAccess ? (body.assignees ?? []).map((login) => login.toLowerCase()) : [];
    item.assignees = item.assignees.filter((login) => !removed.includes(login.toLowerCase()));
    item.updatedAt = repo.site.now();
    return ok(showIssue(repo, item));
  }),

  ticketRoute(`PUT ${ISSUE}/lock`, (call, item) => setLock(call, item, true)),
  ticketRoute(`DELETE ${ISSUE}/lock`, (call, item) => setLock(call, item, false)),
  ticketRoute(`GET ${ISSUE}/events`, (call, item) =>
    page(
      call,
      call.repo.events.filter(({ number }) => number === item.number),
      ({ actor, createdAt, details }) => ({ ...details, actor: showUser(actor), created_at: createdAt }),
    ),
  ),
  ticketRoute(`GET ${ISSUE}/dependencies/blocked_by`, (call, item) => {
    const blockers = (onlyIssue(item).blockedBy ?? []).flatMap((nodeId) => issueByNodeId(call.repo, nodeId) ?? []);
    return page(call, blockers, ({ repo, node }) => showIssue(repo, node));
  }),
  ticketRoute<{ issue_id: number }>(`POST ${ISSUE}/dependencies/blocked_by`, ({ repo, body }, item) => {
    const issue = onlyIssue(item);
    const { nodeId } = found(issueByNodeId(repo, `I_${body.issue_id}`)).node;
    if (nodeId === issue.nodeId || issue.blockedBy?.includes(nodeId)) invalid('IssueDependency', 'issue_id');
    issue.blockedBy = [...(issue.blockedBy ?? []), nodeId];
    return created(showIssue(repo, item));
  }),
  ticketRoute(`GET ${ISSUE}/parent`, ({ repo }, item) => {
    const parent = found(issueByNodeId(repo, onlyIssue(item).parent), 'No parent issue found');
    return ok(showIssue(parent.repo, parent.node));
  }),
  ticketRoute(`GET ${ISSUE}/sub_issues`, (call, item) => {
    const children = onlyIssue(item).subIssues.flatMap((nodeId) => issueByNodeId(call.repo, nodeId) ?? []);
    return page(call, children, ({ repo, node }) => showIssue(repo, node));
  }),
  ticketRoute<{ sub_issue_id: number; replace_parent?: boolean }>(
    `POST ${ISSUE}/sub_issues`,
    ({ repo, body }, item) => {
      const child = found(issueByNodeId(repo, `I_${body.sub_issue_id}`), 'The provided sub-issue does not exist');
      addSubIssue(repo, onlyIssue(item), child.node, body.replace_parent);
      return created(showIssue(repo, item));
    },
  ),
];
