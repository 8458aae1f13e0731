import { list, mapOf, object } from '../../lib/fields/composite.js';
import { scalar, type Values } from '../../lib/fields/field.js';
import { reference, temporaryId } from '../../lib/fields/references.js';
import { boolean, choice, markdown, text, title, toText } from '../../lib/fields/scalars.js';
import { Refusal } from '../../lib/util/errors.js';
import { asString } from '../../lib/util/json.js';
import { quote } from '../../lib/util/text.js';
import type { ApplyContext, CheckContext } from '../context.js';
import { defineType, fromFirst } from '../definition.js';
import { addContent, addDraft, setValues, toValues } from './items.js';
import {
  checkProject,
  describeProject,
  fetchProject,
  PROJECT_FIELD,
  PROJECT_OPTION,
  PROJECT_TOKEN,
  projectUrl,
  warnOfNoProject,
  withTokenAdvice,
} from './project.js';
import { addFields, addView, addViews, FIELD_DEFINITION, VIEW, VIEWS_OPTION } from './structure.js';

const PLAIN = { text: 'plain', maxLength: 1024 } as const;

const FIELDS = {
  project: PROJECT_FIELD,
  content_number: {
    ...reference('An issue or pull request to add or update', { aliases: ['issue', 'pull_request'] }),
    refersTo: ['issue', 'pull-request'],
  },
  draft_title: title('Or a draft to add or update'),
  draft_body: markdown('Markdown, for a new draft'),
  fields: mapOf(scalar('', { type: 'string' }, toText, PLAIN), 'Its values by field name. A date is YYYY-MM-DD'),
  field_definitions: list({ ...object(FIELD_DEFINITION), ...PLAIN }, 'Fields to create', { maxItems: 20 }),
  view: { ...object(VIEW, 'A view to create'), ...PLAIN },
  repo: text('owner/name', { aliases: ['target_repo', 'content_repo'] }),
  operation: choice(['create_fields', 'create_view'], 'It is ignored, because the other fields already say this', {
    hidden: true,
  }),
  content_type: choice(
    ['issue', 'pull_request', 'draft_issue'],
    'It is ignored, because the other fields already say this',
    { hidden: true },
  ),
  temporary_id: {
    ...temporaryId('A name for the draft, which another item can use in `draft_issue_id`'),
    hidden: true,
  },
  draft_issue_id: {
    ...temporaryId('The `temporary_id` of a draft in another item, which can be given instead of `draft_title`'),
    hidden: true,
  },
  create_if_missing: boolean('It is ignored, and `true` causes a warning. Use `create-project` to create a project', {
    hidden: true,
  }),
};

type Item = Values<typeof FIELDS>;

function problemWith(item: Item, { clean }: CheckContext): string | false {
  const { content_number: number, field_definitions: definitions = [], fields = {}, view } = item;
  const isDraft = Boolean(item.draft_title ?? item.draft_issue_id);
  const bare = definitions.find(
    ({ data_type: type, options = [] }) => (type === 'SINGLE_SELECT') !== options.length > 0,
  );
  if (number && isDraft) return 'Give "content_number" or "draft_title", not both.';
  if (item.draft_body && !isDraft) return '"draft_body" needs "draft_title".';
  if (!number && !isDraft && (Object.keys(fields).length > 0 || (!view && definitions.length === 0)))
    return 'Name the item of the project: give "content_number" or "draft_title".';
  if (bare) return `The field ${quote(bare.name)} must have "options" if it is a SINGLE_SELECT, and only then.`;
  // The gate sanitizes values, not names.
  return (
    Object.keys(fields).some((name) => clean(name, 'plain') !== name) &&
    "The name of a field holds a secret or a control character. Use the project's own names."
  );
}

/** gh-aw's recordings name a draft again by a temporary id. */
async function draftTitle(
  { draft_title: own, draft_issue_id: id }: Item,
  context: ApplyContext,
): Promise<string | undefined> {
  if (!id) return own;
  const peers = await context.peers(['update-project']);
  const found = asString(peers.find(({ item }) => item.temporary_id === id)?.item.draft_title) ?? own;
  if (!found) throw new Refusal(`No accepted item declares the draft ${id} in "temporary_id". Give "draft_title".`);
  return found;
}

export const updateProject = defineType({
  name: 'update-project',
  description: 'Add an issue, pull request or draft to a project, set its fields, or create fields or a view.',
  action: 'Update a project for',
  max: 10,
  crossRepo: true,
  resumable: true,
  fields: FIELDS,
  options: { project: PROJECT_OPTION, views: VIEWS_OPTION },
  example: {
    item: { content_number: 1, fields: { Status: 'In progress' } },
    options: { project: 'https://github.com/orgs/acme/projects/1' },
  },
  outputs: { 'item-id': fromFirst('The node id of the first project item changed.', (receipt) => receipt.id) },
  permissions: () => ({ issues: 'read', 'pull-requests': 'read' }),
  ...PROJECT_TOKEN,
  limits: (options) => [describeProject(options)],
  warnOfOptions: warnOfNoProject,
  changes({ project = '', content_number: number, draft_title: draft, fields = {} }) {
    const key = (name: string): string => JSON.stringify([project, number ?? draft, name.toLowerCase()]);
    return Object.fromEntries(Object.entries(fields).map(([name, value]) => [key(name), value]));
  },

  check({ create_if_missing: creates, ...item }, options, context) {
    if (creates) context.warn('"create_if_missing" was dropped: only create-project creates a project.');
    const problem = problemWith(item, context);
    if (problem) throw new Refusal(problem);
    return checkProject(item, options.project);
  },

  async apply(item, options, context) {
    const { content_number: number, field_definitions: definitions = [], view } = item;
    const url = projectUrl(context, item.project, options.project);
    const draft = await draftTitle(item, context);
    const facts = {
      Project: url ?? `#${item.project}`,
      Item: number ? `#${number}` : undefined,
      'New fields': definitions.map(({ name }) => name).join(', '),
      'New view': view?.name,
      ...Object.fromEntries(Object.entries(item.fields ?? {}).map(([name, value]) => [`Field ${name}`, value])),
    };
    context.preview({ title: draft, body: item.draft_body && context.body(item.draft_body), facts });

    return withTokenAdvice(context, async () => {
      let project = await fetchProject(context, url);
      let wrote = await addFields(context, project, definitions);
      if (wrote) project = await fetchProject(context, url);
      if (view && (await addView(context, project, view))) wrote = true;
      const values = toValues(context, project, item.fields);
      const added = number
        ? await addContent(context, project.id, context.resolve(number))
        : draft
          ? await addDraft(context, project.id, draft, item.draft_body)
          : undefined;
      if (added && ((await setValues(context, project.id, added, values)) || added.isNew)) wrote = true;
      await context.shared(`views of ${project.id}`, () =>
        addViews(context, project.url, options.views).then(() => ({})),
      );
      const written = { id: added?.id, url: project.url };
      return wrote ? written : { ...written, status: 'unchanged', reason: 'The project is like this already.' };
    });
  },
});
