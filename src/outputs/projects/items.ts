/** A project's items, and the values of their fields. */
import { type ConnectionPage, listNodes } from '../../lib/github/graphql-paging.js';
import { splitTrailer } from '../../lib/github/markers/marker.js';
import { Failure } from '../../lib/util/errors.js';
import { asString, canonicalJson, type JsonObject } from '../../lib/util/json.js';
import { quote } from '../../lib/util/text.js';
import type { ApplyContext, Target } from '../context.js';
import { dateFor, findNamed, numberFor, optionIdFor } from '../shared/field-values.js';
import type { Project, ProjectField } from './project.js';

/** An item of a project. One that a preview would add has no id. */
export interface ProjectItem {
  readonly id?: string;
  readonly isNew: boolean;
}

const MAX_PAGES = 50;

const IN_PROJECTS = 'id projectItems(first: 100) { nodes { id project { id } } }';
const CONTENT = `query ($owner: String!, $repo: String!, $number: Int!) {
  repository(owner: $owner, name: $repo) {
    issueOrPullRequest(number: $number) { ... on Issue { ${IN_PROJECTS} } ... on PullRequest { ${IN_PROJECTS} } }
  }
}`;
const DRAFTS = `query ($id: ID!, $cursor: String) {
  node(id: $id) {
    ... on ProjectV2 {
      items(last: 100, before: $cursor) {
        nodes { id content { ... on DraftIssue { title body } } }
        pageInfo { more: hasPreviousPage cursor: startCursor }
      }
    }
  }
}`;
const OF_FIELD = 'field { ... on ProjectV2FieldCommon { id } }';
const VALUES = `query ($id: ID!) {
  node(id: $id) {
    ... on ProjectV2Item {
      fieldValues(first: 100) {
        nodes {
          ... on ProjectV2ItemFieldValueCommon { ${OF_FIELD} }
          ... on ProjectV2ItemFieldTextValue { text }
          ... on ProjectV2ItemFieldNumberValue { number }
          ... on ProjectV2ItemFieldDateValue { date }
          ... on ProjectV2ItemFieldSingleSelectValue { singleSelectOptionId: optionId }
          ... on ProjectV2ItemFieldIterationValue { iterationId }
        }
      }
    }
  }
}`;
const ADD = 'mutation ($input: AddProjectV2ItemByIdInput!) { addProjectV2ItemById(input: $input) { item { id } } }';
const ADD_DRAFT = `mutation ($input: AddProjectV2DraftIssueInput!) {
  addProjectV2DraftIssue(input: $input) { projectItem { id } }
}`;
const SET_VALUE = `mutation ($input: UpdateProjectV2ItemFieldValueInput!) {
  updateProjectV2ItemFieldValue(input: $input) { projectV2Item { id } }
}`;

/** Adds an issue or a pull request, unless the project has it. */
export async function addContent(
  { github }: ApplyContext,
  projectId: string,
  { repo, number }: Target,
): Promise<ProjectItem> {
  type Content = { id: string; projectItems: { nodes: { id: string; project: { id: string } }[] } };
  const { repository } = await github.query<{ repository: { issueOrPullRequest: Content } }>(CONTENT, {
    ...repo,
    number,
  });
  const { id: contentId, projectItems } = repository.issueOrPullRequest;
  const existing = projectItems.nodes.find(({ project }) => project.id === projectId);
  if (existing) return { id: existing.id, isNew: false };
  type Reply = { addProjectV2ItemById?: { item: { id: string } } };
  // GitHub answers a second request with the item that it has.
  const reply = await github.mutate<Reply>(ADD, { input: { projectId, contentId } }, { repeatable: true });
  return { id: reply.addProjectV2ItemById?.item.id, isNew: true };
}

/** Adds a draft, unless the project has one with this title. */
export async function addDraft(
  context: ApplyContext,
  projectId: string,
  title: string,
  text?: string,
): Promise<ProjectItem> {
  const { github, key } = context;
  // Shared, because the project's list may not yet show a draft that an earlier item has just added.
  const { id, status, data } = await context.shared(`draft ${projectId} ${title}`, async () => {
    type Listed = { id: string; content: { title?: string; body?: string } | null };
    const page = async (cursor: string | null): Promise<ConnectionPage<Listed>> =>
      (await github.query<{ node: { items: ConnectionPage<Listed> } }>(DRAFTS, { id: projectId, cursor })).node.items;
    for await (const { id, content } of listNodes(page, MAX_PAGES)) {
      if (content?.title !== title) continue;
      return { id, status: 'already-applied', data: { by: splitTrailer(content.body ?? '').markers[0]?.key } };
    }
    type Reply = { addProjectV2DraftIssue?: { projectItem: { id: string } } };
    const reply = await github.mutate<Reply>(ADD_DRAFT, {
      input: { projectId, title, body: context.body(text ?? '') },
    });
    return { id: reply.addProjectV2DraftIssue?.projectItem.id, data: { by: key } };
  });
  if (text && data?.by !== key) context.warn('The project has a draft with this title, which keeps its own text.');
  return { id: asString(id), isNew: data?.by === key && status === undefined };
}

function toValue(context: ApplyContext, field: ProjectField, value: string): JsonObject {
  const { dataType, options = [], configuration } = field;
  // The gate cannot know which values are free text, and must leave an option's name as it is.
  if (dataType === 'TEXT') return { text: context.clean(value, 'title') };
  if (dataType === 'NUMBER') return { number: numberFor(field, value) };
  if (dataType === 'DATE') return { date: dateFor(field, value) };
  if (dataType === 'SINGLE_SELECT') return { singleSelectOptionId: optionIdFor(field, options, value) };
  if (!configuration) throw new Failure(`The field ${quote(field.name)} is of a kind that cannot be set here.`);
  return {
    iterationId: optionIdFor(field, [...configuration.iterations, ...configuration.completedIterations], value),
  };
}

/** The given values by their fields' ids. One that does not fit is a warning, and fails the item if none fits. */
export function toValues(context: ApplyContext, { fields }: Project, given: JsonObject = {}): Map<string, JsonObject> {
  const values = new Map<string, JsonObject>();
  const problems: string[] = [];
  for (const [name, value] of Object.entries(given)) {
    try {
      const field = findNamed(fields.nodes, name);
      const known = (): string => fields.nodes.map((one) => one.name).join(', ');
      if (!field) throw new Failure(`The project has no field ${quote(name)}. Its fields are: ${known()}.`);
      values.set(field.id, toValue(context, field, String(value).trim()));
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      problems.push(error.message);
    }
  }
  // A preview does not see the fields that the run would have created by now.
  if (values.size === 0 && problems.length > 0 && !context.staged) throw new Failure(problems.join(' '));
  const result = context.staged ? 'It is set only if the run creates it first.' : 'It was not set.';
  for (const problem of problems) context.warn(`${problem} ${result}`);
  return values;
}

/** Sets the values that differ from the item's. Returns whether there were any. */
export async function setValues(
  { github }: ApplyContext,
  projectId: string,
  { id: itemId }: ProjectItem,
  values: ReadonlyMap<string, JsonObject>,
): Promise<boolean> {
  type Reply = { node: { fieldValues: { nodes: (JsonObject & { field?: { id: string } })[] } } };
  const reply = itemId && values.size > 0 ? await github.query<Reply>(VALUES, { id: itemId }) : undefined;
  const present = new Map(
    reply?.node.fieldValues.nodes.map(({ field, ...value }) => [field?.id, canonicalJson(value)]),
  );
  const changed = [...values].filter(([fieldId, value]) => present.get(fieldId) !== canonicalJson(value));
  for (const [fieldId, value] of changed)
    await github.mutate(SET_VALUE, { input: { projectId, itemId, fieldId, value } }, { repeatable: true });
  return changed.length > 0;
}
