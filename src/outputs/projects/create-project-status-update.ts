import { required, withDefault } from '../../lib/fields/field.js';
import { choice, markdown, matching } from '../../lib/fields/scalars.js';
import { type ConnectionPage, listNodes } from '../../lib/github/graphql-paging.js';
import type { DiscussionPost } from '../../lib/github/markers/discussions.js';
import type { PostSource } from '../../lib/github/markers/post-sources.js';
import { Refusal } from '../../lib/util/errors.js';
import { defineType, fromFirst } from '../definition.js';
import { FOOTER_OPTION } from '../options.js';
import { isDate } from '../shared/field-values.js';
import {
  CREATED,
  checkProject,
  describeProject,
  fetchProject,
  PROJECT_FIELD,
  PROJECT_OPTION,
  PROJECT_TOKEN,
  projectPost,
  projectUrl,
  warnOfNoProject,
  withTokenAdvice,
} from './project.js';

const UPDATES = `query ($id: ID!, $cursor: String) {
  node(id: $id) {
    ... on ProjectV2 {
      statusUpdates(first: 100, after: $cursor) { nodes { ${CREATED} body } pageInfo { more: hasNextPage cursor: endCursor } }
    }
  }
}`;
const CREATE = `mutation ($input: CreateProjectV2StatusUpdateInput!) {
  createProjectV2StatusUpdate(input: $input) { statusUpdate { id } }
}`;

/** A project's newest 1,000 status updates. */
function updatesOf(id: string): PostSource {
  return {
    id: `status updates ${id}`,
    async *posts({ github }) {
      type Page = ConnectionPage<DiscussionPost>;
      const page = async (cursor: string | null): Promise<Page> =>
        (await github.query<{ node: { statusUpdates: Page } }>(UPDATES, { id, cursor })).node.statusUpdates;
      for await (const update of listNodes(page, 10)) yield projectPost(update, update.body);
    },
  };
}

const date = matching(isDate, 'a date as YYYY-MM-DD', 'YYYY-MM-DD');

export const createProjectStatusUpdate = defineType({
  name: 'create-project-status-update',
  description: 'Post a status update on a project.',
  action: 'Post a project status update for',
  max: 10,
  resumable: true,
  fields: {
    project: PROJECT_FIELD,
    body: required(markdown('Markdown')),
    status: withDefault(choice(['ON_TRACK', 'AT_RISK', 'OFF_TRACK', 'COMPLETE', 'INACTIVE']), 'ON_TRACK'),
    start_date: date,
    target_date: date,
  },
  options: { project: PROJECT_OPTION, ...FOOTER_OPTION },
  example: {
    item: { body: 'The cart is done, and payment is late.', status: 'AT_RISK' },
    options: { project: 'https://github.com/orgs/acme/projects/1' },
  },
  outputs: { 'status-update-id': fromFirst('The node id of the first status update.', (receipt) => receipt.id) },
  permissions: () => ({}),
  ...PROJECT_TOKEN,
  limits: (options) => [describeProject(options)],
  warnOfOptions: warnOfNoProject,

  check(item, options) {
    if (item.start_date && item.target_date && item.target_date < item.start_date)
      throw new Refusal('"target_date" is before "start_date". Correct one of them.');
    return checkProject(item, options.project);
  },

  async apply(item, options, context) {
    const { status, start_date: startDate, target_date: targetDate } = item;
    const address = projectUrl(context, item.project, options.project);
    const body = context.body(item.body);
    const facts = { Project: address ?? `#${item.project}`, Status: status, Start: startDate, Target: targetDate };
    context.preview({ body, facts });
    return withTokenAdvice(context, async () => {
      const { id: projectId, url } = await fetchProject(context, address);
      const earlier = await context.history.find(updatesOf(projectId), context.key);
      if (earlier) return { status: 'already-applied', id: earlier.nodeId, url };
      type Reply = { createProjectV2StatusUpdate?: { statusUpdate: { id: string } } };
      const reply = await context.github.mutate<Reply>(CREATE, {
        input: { projectId, body, status, startDate, targetDate },
      });
      return { id: reply.createProjectV2StatusUpdate?.statusUpdate.id, url };
    });
  },
});
