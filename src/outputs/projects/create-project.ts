import type { Field } from '../../lib/fields/field.js';
import { reference } from '../../lib/fields/references.js';
import { choice, login, text, title } from '../../lib/fields/scalars.js';
import type { DiscussionPost } from '../../lib/github/markers/discussions.js';
import { splitTrailer } from '../../lib/github/markers/marker.js';
import { Failure, Refusal } from '../../lib/util/errors.js';
import { asString } from '../../lib/util/json.js';
import { includesName } from '../../lib/util/names.js';
import { fullName, parseRepo, sameRepo } from '../../lib/util/repo.js';
import { quote } from '../../lib/util/text.js';
import type { ApplyContext, Outcome } from '../context.js';
import { defineType, fromFirst } from '../definition.js';
import { addContent } from './items.js';
import { CREATED, PROJECT_TOKEN, projectPost, withTokenAdvice } from './project.js';
import { addViews, VIEWS_OPTION } from './structure.js';

interface Listed extends Pick<DiscussionPost, 'id' | 'url' | 'createdAt' | 'author'> {
  readonly number: number;
  readonly title: string;
  readonly readme: string | null;
  readonly closed: boolean;
  readonly items: { readonly totalCount: number };
}

const ISSUE_URL = /^https?:\/\/[^/\s]+\/([\w.-]+\/[\w.-]+)\/(?:issues|pull)\/([1-9]\d{0,9})$/;

const NUMBER = reference('An issue to add: its number, address or temporary id');
const ISSUE: Field<number | string, false> = {
  ...NUMBER,
  schema: { anyOf: [{ type: 'integer', minimum: 1 }, { type: 'string' }] },
  refersTo: ['issue', 'pull-request'],
  read: (value, ...rest) => (typeof value === 'string' && ISSUE_URL.test(value) ? value : NUMBER.read(value, ...rest)),
};

const NEWEST = `query ($owner: String!) {
  repositoryOwner(login: $owner) {
    id
    ... on ProjectV2Owner { projectsV2(first: 100) { nodes { ${CREATED} number url title readme closed items { totalCount } } } }
  }
}`;
const CREATE = `mutation ($input: CreateProjectV2Input!) {
  createProjectV2(input: $input) { projectV2 { id number url } }
}`;
const DESCRIBE = 'mutation ($input: UpdateProjectV2Input!) { updateProjectV2(input: $input) { projectV2 { id } } }';

function outcomeOf(project: Listed | undefined): Outcome {
  return { kind: 'project', id: project?.number, url: project?.url, data: { nodeId: project?.id } };
}

/**
 * The marker is in the README, which takes a second request. So an empty project of ours with this title and no README
 * is what an interrupted attempt left, and is finished now.
 */
async function findOrCreate(context: ApplyContext, owner: string, name: string): Promise<Outcome> {
  const { github, history, key } = context;
  type Owner = { id: string; projectsV2: { nodes: (Listed | null)[] } };
  const { repositoryOwner: found } = await github.query<{ repositoryOwner: Owner | null }>(NEWEST, { owner });
  if (!found) throw new Failure(`There is no organization or user ${quote(owner)}. Check "target-owner".`);
  let unfinished: Listed | undefined;
  for (const project of found.projectsV2.nodes.filter((one) => one !== null)) {
    const isMarked = splitTrailer(project.readme ?? '').markers.some((marker) => marker.key === key);
    const isEmpty = project.title === name && !project.readme && !project.closed && project.items.totalCount === 0;
    if (!(isMarked || isEmpty) || !(await history.isOurs(projectPost(project, '').author))) continue;
    if (isMarked) return { ...outcomeOf(project), status: 'already-applied' };
    unfinished ??= project;
  }
  type Reply = { createProjectV2?: { projectV2: Listed } };
  const input = { ownerId: found.id, title: name };
  return outcomeOf(unfinished ?? (await github.mutate<Reply>(CREATE, { input })).createProjectV2?.projectV2);
}

/** The item's title, or else that of the triggering issue. */
async function titleOf(given: string | undefined, prefix: string, context: ApplyContext): Promise<string> {
  const { run, repo } = context;
  const trigger = run.event?.target;
  if (!given && !trigger) throw new Refusal('"title" is required, since no issue triggered the run.');
  const name = given ?? (trigger && (await context.lookUp({ repo, ...trigger }, [trigger.kind])).title) ?? '';
  // gh-aw's prefixes are bare words, which it joins to the title with a colon.
  const joint = !prefix && !given ? 'Project: ' : /\w$/.test(prefix) && !name.startsWith(prefix) ? ': ' : '';
  return context.title(joint + context.clean(name, 'title'));
}

export const createProject = defineType({
  name: 'create-project',
  description: 'Create a GitHub project.',
  action: 'Create a project for',
  max: 1,
  creates: 'project',
  resumable: true,
  fields: {
    title: title("Default: from the triggering issue's"),
    item_url: ISSUE,
    owner: login('The owner of the project. It must be the same as the option `target-owner`', { hidden: true }),
    owner_type: choice(['org', 'user'], 'It is ignored, because the kind of owner is looked up', { hidden: true }),
  },
  options: {
    'target-owner': login('The organization or user that owns the project. Default: the owner of the repository.'),
    'title-prefix': text('Text to put at the start of the title.'),
    views: VIEWS_OPTION,
  },
  example: { item: { title: 'Checkout', item_url: 1 } },
  outputs: {
    'project-id': fromFirst('The node id of the first project created.', (receipt) => receipt.data?.nodeId),
    'project-number': fromFirst('The number of the first project created.', (receipt) => receipt.id),
    'project-url': fromFirst('The URL of the first project created.', (receipt) => receipt.url),
  },
  permissions: () => ({ issues: 'read', 'pull-requests': 'read' }),
  ...PROJECT_TOKEN,

  check(item, options, { run }) {
    const owner = options['target-owner'] ?? run.repo?.owner;
    if (item.owner && owner && !includesName([owner], item.owner))
      throw new Refusal(
        `The owner ${quote(item.owner)} is not allowed ("target-owner"). Leave it out to use ${owner}.`,
      );
    if (!item.title && run.event && !run.event.target)
      throw new Refusal('"title" is required, since no issue triggered the run. Give it a value.');
    const [, repo, number] = ISSUE_URL.exec(String(item.item_url)) ?? [];
    if (repo && run.repo && !sameRepo(parseRepo(repo), run.repo))
      throw new Refusal(`"item_url" must be in ${fullName(run.repo)}. Add other issues with update-project.`);
    return repo ? { ...item, item_url: Number(number) } : item;
  },

  async apply({ title: given, item_url: issue }, options, context) {
    const owner = options['target-owner'] ?? context.repo.owner;
    const views = options.views?.map(({ name }) => name).join(', ');
    context.preview({ title: given, facts: { Owner: owner, Item: issue ? `#${issue}` : undefined, Views: views } });
    const name = await titleOf(given, options['title-prefix'] ?? '', context);
    context.preview({ title: name });
    return withTokenAdvice(context, async () => {
      // Shared, so that a retry of the later requests does not depend on a list that may not show the project yet.
      const project = await context.shared(`project ${context.key}`, () => findOrCreate(context, owner, name));
      const id = asString(project.data?.nodeId);
      if (!project.status)
        await context.github.mutate(DESCRIBE, { input: { projectId: id, readme: context.body('') } });
      // In a preview the new project does not exist, so it has no id.
      if (id && issue) await context.followUp(`add #${issue}`, () => addContent(context, id, context.resolve(issue)));
      if (project.url) await addViews(context, project.url, options.views);
      return project;
    });
  },
});
