import type { Scope } from '../access.js';
import { setLabels } from '../edits.js';
import { checkLengths, found, invalid, refuse } from '../errors.js';
import { type Intent, takesEffect } from '../intents.js';
import type { Topic } from '../model.js';
import type { FakeRepo } from '../repo.js';
import { created, inState, type Json, ok, page, type Reply, resolveNewPull, route, ticketRoute } from '../route.js';
import { showLabel, showMilestone } from './shapes.js';

export type LabelNames = (string | ({ name?: string } & Intent))[];

const REPO = '/repos/{owner}/{repo}';
const ON_ISSUE = `${REPO}/issues/{issue_number}/labels`;
const EITHER: Scope[] = ['issues', 'pull-requests'];

export function labelNames(labels: LabelNames = []): string[] {
  const names = labels.map((label) => (typeof label === 'string' ? label : (label.name ?? '')));
  for (const name of names) checkLengths('Label', { name });
  return names;
}

function relabel(repo: FakeRepo, item: Topic, names: string[]): Reply {
  setLabels(repo, item, names);
  return ok(item.labels.map((name): Json => showLabel(repo, name)));
}

export const labelRoutes = [
  route(`GET ${REPO}/labels`, EITHER, (call) => page(call, call.repo.labels, ({ name }) => showLabel(call.repo, name))),
  route(`GET ${REPO}/labels/{name}`, EITHER, ({ repo, param }) =>
    ok(showLabel(repo, found(repo.label(param('name'))).name)),
  ),
  route<{ name: string; color?: string }>(`POST ${REPO}/labels`, EITHER, ({ repo, body }) => {
    checkLengths('Label', body);
    if (repo.label(body.name)) invalid('Label', 'name', 'already_exists');
    return created(showLabel(repo, repo.addLabel(body.name, body).name));
  }),
  ticketRoute(`GET ${ON_ISSUE}`, (call, item) => page(call, item.labels, (name) => showLabel(call.repo, name))),
  ticketRoute<{ labels?: LabelNames }>(`POST ${ON_ISSUE}`, (call, item) => {
    const { repo, body, caller } = call;
    resolveNewPull(call, item);
    if (!caller.pushAccess) refuse(403, 'Must have admin rights to Repository.');
    const added = body.labels?.filter((label) => takesEffect(item, `label ${labelNames([label])}`, label));
    return relabel(repo, item, [...item.labels, ...labelNames(added)]);
  }),
  ticketRoute<{ labels?: LabelNames }>(`PUT ${ON_ISSUE}`, ({ repo, body }, item) =>
    relabel(repo, item, labelNames(body.labels)),
  ),
  ticketRoute(`DELETE ${ON_ISSUE}/{name}`, ({ repo, param }, item) => {
    const kept = item.labels.filter((name) => name.toLowerCase() !== param('name').toLowerCase());
    return kept.length < item.labels.length ? relabel(repo, item, kept) : refuse(404, 'Label does not exist');
  }),

  route(`GET ${REPO}/milestones`, EITHER, (call) => {
    const milestones = call.repo.milestones.filter((milestone) => inState(call, milestone));
    return page(call, milestones, (milestone) => showMilestone(call.repo, milestone));
  }),
  route(`GET ${REPO}/milestones/{milestone_number}`, EITHER, ({ repo, param }) =>
    ok(showMilestone(repo, found(repo.milestones.find(({ number }) => number === Number(param('milestone_number')))))),
  ),
  route<{ title: string }>(`POST ${REPO}/milestones`, EITHER, ({ repo, body: { title } }) => {
    checkLengths('Milestone', { title });
    if (repo.milestones.some((milestone) => milestone.title === title)) invalid('Milestone', 'title', 'already_exists');
    return created(showMilestone(repo, repo.addMilestone({ title })));
  }),
];
