/** Projects. One belongs to an owner, and the fake keeps it in that owner's first repository. */
import { forbid, isBot, type Level } from '../access.js';
import { checkLengths, refuse } from '../errors.js';
import type { Project, ProjectField, ProjectItem } from '../model.js';
import type { FakeRepo } from '../repo.js';
import type { Json } from '../route.js';
import { connection } from './connection.js';
import { lookUp, unresolved, type Viewer } from './lookup.js';

type Located = { repo: FakeRepo; project: Project };
type InProject = { projectId: string };

/** By data type: the middle of its value's GraphQL name, and the input that sets it. */
const KINDS: Record<string, [string, string]> = {
  TEXT: ['Text', 'text'],
  NUMBER: ['Number', 'number'],
  DATE: ['Date', 'date'],
  SINGLE_SELECT: ['SingleSelect', 'singleSelectOptionId'],
  ITERATION: ['Iteration', 'iterationId'],
};

const optionId = (name: unknown): string => `option ${name}`;
const showCreator = (login: string): Json => ({
  __typename: isBot(login) ? 'Bot' : 'User',
  login: login.replace('[bot]', ''),
});

function holds({ caller }: Viewer, level: Level): boolean {
  return ['write', level].includes(caller.permissions['organization-projects'] ?? 'none');
}

function visible(viewer: Viewer): Located[] {
  if (!holds(viewer, 'read')) return [];
  return [...viewer.site.repos.values()].flatMap((repo) => repo.projects.map((project) => ({ repo, project })));
}

function writable(viewer: Viewer, matches: string | ((project: Project) => boolean)): Located {
  const located = visible(viewer).find(({ project }) =>
    typeof matches === 'string' ? project.nodeId === matches : matches(project),
  );
  if (!holds(viewer, 'write')) forbid(viewer.caller);
  return located ?? unresolved(matches);
}

function showField({ id, nodeId, name, dataType, options = [] }: ProjectField): Json {
  const kind = dataType === 'SINGLE_SELECT' || dataType === 'ITERATION' ? KINDS[dataType]?.[0] : '';
  const choices = options.map((option) => ({ id: optionId(option), name: option, title: option }));
  const configuration = { iterations: choices, completedIterations: [] };
  return {
    __typename: `ProjectV2${kind}Field`,
    id: nodeId,
    databaseId: id,
    name,
    dataType,
    options: choices,
    configuration,
  };
}

function showItem(project: Project, { nodeId, draft, values }: ProjectItem): Json {
  const showValue = (field: ProjectField): Json => {
    const value = values[field.name];
    const forms = { text: value, number: value, date: value, optionId: optionId(value), iterationId: optionId(value) };
    return { __typename: `ProjectV2ItemField${KINDS[field.dataType]?.[0]}Value`, field: showField(field), ...forms };
  };
  return {
    __typename: 'ProjectV2Item',
    id: nodeId,
    project: { id: project.nodeId },
    content: draft ? { __typename: 'DraftIssue', ...draft } : { __typename: 'Issue' },
    fieldValues: connection(
      project.fields.filter(({ name }) => name in values),
      showValue,
    ),
  };
}

function showProject({ repo, project }: Located): Json {
  const { nodeId: id, number, title, readme, createdAt } = project;
  const listed = <T>(all: T[]): T[] => all.filter((one) => repo.site.isListed(one));
  return {
    __typename: 'ProjectV2',
    id,
    number,
    title,
    readme,
    createdAt,
    closed: false,
    url: `${repo.site.serverUrl}/orgs/${repo.owner}/projects/${number}`,
    creator: showCreator(project.author),
    fields: connection(project.fields, showField),
    views: connection(project.views, (view) => ({ ...view, id: view.nodeId })),
    items: connection(listed(project.items), (item) => showItem(project, item)),
    statusUpdates: connection(listed(project.updates).reverse(), (update) => ({
      ...update,
      id: update.nodeId,
      creator: showCreator(update.author),
    })),
  };
}

const homeOf = ({ site }: Viewer, login: string): FakeRepo | undefined =>
  [...site.repos.values()].find(({ owner }) => owner === login.toLowerCase());

export function projectOwner(viewer: Viewer, login: string): Json | null {
  const home = homeOf(viewer, login);
  if (!home) return null;
  const own = visible(viewer).filter(({ repo }) => repo === home);
  return {
    __typename: 'Organization',
    id: `O_${home.owner}`,
    projectsV2: connection(own.filter(({ project }) => viewer.site.isListed(project)).reverse(), showProject),
    projectV2: ({ number }: { number: number }) =>
      showProject(
        own.find(({ project }) => project.number === number) ??
          refuse(404, `Could not resolve to a ProjectV2 with the number ${number}.`),
      ),
  };
}

/** The project, or the item of one, that has this id. */
export function projectNode(viewer: Viewer, id: string): Json | undefined {
  for (const located of visible(viewer)) {
    const item = located.project.items.find(({ nodeId }) => nodeId === id);
    if (item) return showItem(located.project, item);
    if (located.project.nodeId === id) return showProject(located);
  }
  return undefined;
}

/** The items that stand for an issue or a pull request, which is named as `acme/shop#1`. */
export function projectItems(viewer: Viewer, content: string): unknown {
  const items = visible(viewer).flatMap(({ project }) =>
    project.items.filter((item) => item.content === content).map((item) => showItem(project, item)),
  );
  return connection(items, (item) => item);
}

function addItem({ site }: Viewer, project: Project, own: Partial<ProjectItem>): Json {
  const item = { ...site.entity('PVTI'), values: {}, ...own };
  project.items.push(item);
  return showItem(project, item);
}

export const projectMutations = {
  createProjectV2(viewer: Viewer, { ownerId, title }: { ownerId: string; title: string }) {
    if (!holds(viewer, 'write')) forbid(viewer.caller);
    const repo = homeOf(viewer, ownerId.slice('O_'.length)) ?? unresolved(ownerId);
    checkLengths('ProjectV2', { title });
    return { projectV2: showProject({ repo, project: repo.addProject({ title, author: viewer.caller.login }) }) };
  },
  updateProjectV2(viewer: Viewer, { projectId, readme }: InProject & { readme: string }) {
    const located = writable(viewer, projectId);
    located.project.readme = readme;
    return { projectV2: showProject(located) };
  },
  addProjectV2ItemById(viewer: Viewer, { projectId, contentId }: InProject & { contentId: string }) {
    const { project } = writable(viewer, projectId);
    const { repo, node } = lookUp(viewer, contentId, 'read', 'issue', 'pull');
    const content = `${repo.fullName}#${node.number}`;
    const existing = project.items.find((item) => item.content === content);
    return { item: existing ? showItem(project, existing) : addItem(viewer, project, { content }) };
  },
  addProjectV2DraftIssue(
    viewer: Viewer,
    { projectId, title, body = '' }: InProject & { title: string; body?: string },
  ) {
    checkLengths('DraftIssue', { title, body });
    return { projectItem: addItem(viewer, writable(viewer, projectId).project, { draft: { title, body } }) };
  },
  updateProjectV2ItemFieldValue(viewer: Viewer, input: InProject & { itemId: string; fieldId: string; value: Json }) {
    const { project } = writable(viewer, input.projectId);
    const item = project.items.find(({ nodeId }) => nodeId === input.itemId) ?? unresolved(input.itemId);
    const field = project.fields.find(({ nodeId }) => nodeId === input.fieldId) ?? unresolved(input.fieldId);
    const raw = input.value[KINDS[field.dataType]?.[1] ?? ''];
    const value = field.options ? field.options.find((name) => optionId(name) === raw) : raw;
    item.values[field.name] = value ?? refuse(422, `The value does not fit the field ${field.name}`);
    return { projectV2Item: showItem(project, item) };
  },
  createProjectV2Field(viewer: Viewer, input: InProject & ProjectField & { singleSelectOptions?: { name: string }[] }) {
    const { fields } = writable(viewer, input.projectId).project;
    const { name, dataType } = input;
    const options = input.singleSelectOptions?.map((option) => option.name);
    if (fields.some((field) => field.name === name)) refuse(422, 'Name has already been taken');
    if (dataType === 'SINGLE_SELECT' && !options?.length) refuse(422, 'At least one singleSelectOption is required');
    const field = { ...viewer.site.entity('PVTF'), name, dataType, options };
    fields.push(field);
    return { projectV2Field: showField(field) };
  },
  createProjectV2View(viewer: Viewer, { projectId, ...input }: InProject & { name: string; layout: string }) {
    const view = { ...viewer.site.entity('PVTV'), filter: null, ...input };
    writable(viewer, projectId).project.views.push(view);
    return { projectV2View: { id: view.nodeId } };
  },
  updateProjectV2View(viewer: Viewer, { viewId, filter }: { viewId: string; filter: string }) {
    const { project } = writable(viewer, ({ views }) => views.some(({ nodeId }) => nodeId === viewId));
    for (const view of project.views) if (view.nodeId === viewId) view.filter = filter;
    return { projectV2View: { id: viewId } };
  },
  createProjectV2StatusUpdate(viewer: Viewer, { projectId, ...input }: InProject & { body: string }) {
    const { site, caller } = viewer;
    const update = { ...site.entity('PVTSU'), ...input, author: caller.login, createdAt: site.now() };
    writable(viewer, projectId).project.updates.push(update);
    return { statusUpdate: { id: update.nodeId } };
  },
};
