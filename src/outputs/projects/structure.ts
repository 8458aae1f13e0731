/** A project's views and fields. One that exists under the same name is left as it is. */
import { list, object } from '../../lib/fields/composite.js';
import { required, type Values } from '../../lib/fields/field.js';
import { choice, integer, text } from '../../lib/fields/scalars.js';
import { Failure } from '../../lib/util/errors.js';
import { quote } from '../../lib/util/text.js';
import type { ApplyContext } from '../context.js';
import { findNamed } from '../shared/field-values.js';
import { fetchProject, type Project } from './project.js';

export const VIEW = {
  name: required(text()),
  layout: required(choice(['table', 'board', 'roadmap'])),
  filter: text('Such as is:open'),
  'visible-fields': list(integer(), 'The numeric ids of its fields'),
};

export const VIEWS_OPTION = list(
  object(VIEW),
  'Views to add to the project if it does not have them. Each has a `name` and a `layout` (`table`, `board` or `roadmap`). It can also have a `filter`, and `visible-fields` with the numeric ids of fields.',
);

export const FIELD_DEFINITION = {
  name: required(text()),
  data_type: required(choice(['TEXT', 'NUMBER', 'DATE', 'SINGLE_SELECT', 'ITERATION'])),
  options: list(text(), 'For SINGLE_SELECT', { maxItems: 50 }),
};

const CREATE_VIEW = `mutation ($input: CreateProjectV2ViewInput!) {
  createProjectV2View(input: $input) { projectV2View { id } }
}`;
const UPDATE_VIEW = `mutation ($input: UpdateProjectV2ViewInput!) {
  updateProjectV2View(input: $input) { projectV2View { id } }
}`;
const CREATE_FIELD = `mutation ($input: CreateProjectV2FieldInput!) {
  createProjectV2Field(input: $input) { projectV2Field { __typename } }
}`;

/** Returns whether it wrote anything. */
export async function addView(context: ApplyContext, project: Project, view: Values<typeof VIEW>): Promise<boolean> {
  const { name, layout, filter, 'visible-fields': visible } = view;
  const existing = findNamed(project.views.nodes, name);
  // The filter takes a second request, which an interrupted attempt may not have sent.
  if (existing && !(context.resumed && filter && !existing.filter)) return false;
  const visibleFieldIds = visible?.map((id) => {
    const field = project.fields.nodes.find(({ databaseId }) => databaseId === id);
    if (field) return field.id;
    throw new Failure(`The project has no field with the id ${id}, which the view ${quote(name)} is to show.`);
  });
  const configuration = visibleFieldIds && { visibleFieldIds };
  const input = { projectId: project.id, name, layout: `${layout.toUpperCase()}_LAYOUT`, configuration };
  type Reply = { createProjectV2View?: { projectV2View: { id: string } } };
  const viewId =
    existing?.id ?? (await context.github.mutate<Reply>(CREATE_VIEW, { input })).createProjectV2View?.projectV2View.id;
  if (filter) await context.github.mutate(UPDATE_VIEW, { input: { viewId, filter } });
  return true;
}

/** Adds the policy's `views`. A failure is only a warning. */
export async function addViews(
  context: ApplyContext,
  url: string,
  views: readonly Values<typeof VIEW>[] = [],
): Promise<void> {
  for (const view of views) {
    await context.followUp(`add the view ${quote(view.name)}`, async () =>
      addView(context, await fetchProject(context, url), view),
    );
  }
}

/** Returns whether it wrote anything. */
export async function addFields(
  context: ApplyContext,
  project: Project,
  definitions: readonly Values<typeof FIELD_DEFINITION>[],
): Promise<boolean> {
  let wrote = false;
  for (const { name, data_type: dataType, options = [] } of definitions) {
    const existing = findNamed(project.fields.nodes, name);
    if (existing) {
      if (existing.dataType !== dataType || options.some((option) => !findNamed(existing.options ?? [], option)))
        context.warn(`The project has a field ${quote(name)} with another type or other options. It was not changed.`);
      continue;
    }
    const choices = options.map((option) => ({ name: option, color: 'GRAY', description: '' }));
    const singleSelectOptions = dataType === 'SINGLE_SELECT' ? choices : undefined;
    await context.github.mutate(CREATE_FIELD, {
      input: { projectId: project.id, name, dataType, singleSelectOptions },
    });
    wrote = true;
  }
  return wrote;
}
