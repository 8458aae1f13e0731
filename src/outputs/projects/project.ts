/** What the types of this family share: which project an item is for, and the token that reaches it. */
import { Invalid, scalar } from '../../lib/fields/field.js';
import { toTemporaryId } from '../../lib/fields/references.js';
import { matching } from '../../lib/fields/scalars.js';
import { GitHubError, isUnreadable, NotLookedUp } from '../../lib/github/errors.js';
import { type DiscussionPost, graphqlPost } from '../../lib/github/markers/discussions.js';
import type { Post } from '../../lib/github/markers/post-sources.js';
import { Failure, Refusal } from '../../lib/util/errors.js';
import { quote } from '../../lib/util/text.js';
import type { ApplyContext, Outcome } from '../context.js';
import type { Named } from '../shared/field-values.js';

export interface ProjectField extends Named {
  readonly databaseId: number;
  readonly dataType: string;
  readonly options?: readonly Named[];
  readonly configuration?: Readonly<Record<'iterations' | 'completedIterations', readonly Named[]>>;
}

export interface Project {
  readonly id: string;
  readonly url: string;
  readonly fields: { readonly nodes: readonly ProjectField[] };
  readonly views: { readonly nodes: readonly (Named & { readonly filter: string | null })[] };
}

const FORM = "a project's address, such as https://github.com/orgs/acme/projects/1";

function parseProject(url: string): { owner: string; number: number } | undefined {
  const [, owner, number] =
    /^https?:\/\/[^/\s]+\/(?:orgs|users)\/([\w-]+)\/projects\/(\d{1,9})(?:[/?#]\S*)?$/.exec(url) ?? [];
  return owner ? { owner: owner.toLowerCase(), number: Number(number) } : undefined;
}

function toProject(value: unknown): string {
  const given = typeof value === 'string' ? value.trim() : '';
  if (parseProject(given)) return given;
  const id = toTemporaryId(value);
  if (id) return id;
  throw new Invalid(`must be ${FORM}, or a temporary id, not ${quote(value)}`);
}

export const PROJECT_FIELD = scalar(
  "The temporary id of a project that this run creates. Default: the policy's project",
  { type: 'string' },
  toProject,
  { text: 'plain', reference: true, refersTo: ['project'] },
);

export const PROJECT_OPTION = matching(
  (url) => parseProject(url) !== undefined,
  FORM,
  'The URL of the only existing project that the agent may change. A project that this run creates is always allowed.',
);

/** The parts of the definition that say which token the family needs. */
export const PROJECT_TOKEN = {
  appPermissions: () => ({ 'organization-projects': 'write' as const }),
  tokenSecret: 'GH_AW_PROJECT_GITHUB_TOKEN',
};

export function describeProject({ project }: { readonly project?: string }): string {
  return project ? `The project is ${project}.` : 'Only in a project that this run creates.';
}

export function warnOfNoProject({ project }: { readonly project?: string }): string | false {
  return !project && 'with no "project", it reaches only a project that the run creates. Give a project\'s address.';
}

/** Refuses a project that the policy does not name. In the result, `project` is a temporary id or is left out. */
export function checkProject<Item extends { readonly project?: string }>(
  item: Item,
  allowed: string | undefined,
): Item {
  const { project = allowed ?? '', ...rest } = item;
  if (toTemporaryId(project)) return item;
  if (!allowed)
    throw new Refusal('The policy names no "project". Give the temporary id of a project that this run creates.');
  if (JSON.stringify(parseProject(project)) === JSON.stringify(parseProject(allowed))) return rest as Item;
  throw new Refusal(`The project ${quote(project)} is not allowed ("project"). Leave it out to use ${allowed}.`);
}

/** The address of the project that a checked item is for. In a preview, one that the run creates has none. */
export function projectUrl(
  context: ApplyContext,
  id: string | undefined,
  allowed: string | undefined,
): string | undefined {
  return id ? context.urlOf(id) : allowed;
}

const ITERATION = '{ id name: title }';
const PROJECT = `query ($owner: String!, $number: Int!) {
  repositoryOwner(login: $owner) {
    ... on ProjectV2Owner {
      projectV2(number: $number) {
        id url
        views(first: 100) { nodes { id name filter } }
        fields(first: 100) {
          nodes {
            ... on ProjectV2FieldCommon { id databaseId name dataType }
            ... on ProjectV2SingleSelectField { options { id name } }
            ... on ProjectV2IterationField { configuration { iterations ${ITERATION} completedIterations ${ITERATION} } }
          }
        }
      }
    }
  }
}`;

export async function fetchProject({ github }: ApplyContext, url: string | undefined): Promise<Project> {
  if (!url) throw new NotLookedUp('the project does not exist yet');
  const address = parseProject(url);
  type Reply = { repositoryOwner: { projectV2: Project | null } | null };
  const project = address && (await github.query<Reply>(PROJECT, address)).repositoryOwner?.projectV2;
  if (!project) throw new Failure(`There is no project at ${url}, or the token cannot see it.`);
  return project;
}

export const CREATED = 'id createdAt author: creator { __typename login }';

/** Something of a project that can hold our marker. */
export function projectPost<Raw extends Pick<DiscussionPost, 'id' | 'createdAt' | 'author'>>(
  raw: Raw,
  body: string | null,
): Post<Raw> {
  // The history tells posts apart by their addresses, and these have none of their own.
  return { ...graphqlPost({ ...raw, databaseId: 0, url: raw.id, body: body ?? '' }), raw };
}

/** Runs a type's work. The usual advice for a refusal is a job's `permissions`, which cannot reach a project. */
export async function withTokenAdvice(context: ApplyContext, work: () => Promise<Outcome>): Promise<Outcome> {
  try {
    return await work();
  } catch (error) {
    const isRefused =
      error instanceof GitHubError && (error.facts.graphqlType === 'INSUFFICIENT_SCOPES' || isUnreadable(error));
    if (context.staged || !isRefused) throw error;
    throw new Failure(
      `${error.message.replace(/\.?$/, '.')} Check that it exists, and that the token has organization-projects: write (for a classic token, the scope "project") and can read the issue. GITHUB_TOKEN cannot reach a project.`,
    );
  }
}
