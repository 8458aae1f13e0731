import { isForbidden } from '../../lib/github/errors.js';
import { type Permissions, permissionsYaml } from '../../lib/github/permissions.js';
import { Failure } from '../../lib/util/errors.js';
import { fullName, type Repo } from '../../lib/util/repo.js';
import type { ApplyContext } from '../context.js';
import type { Intent } from '../shared/intent.js';

const LOGIN = 'copilot-swe-agent';
/** GitHub's documentation, "Using Copilot cloud agent via the API", requires these in the `GraphQL-Features` header. */
const PREVIEW = { features: ['issues_copilot_assignment_api_support', 'coding_agent_model_selection'] };

/** What a fine-grained personal token needs to assign the agent, by the same page. */
export const COPILOT_PERMISSIONS: Permissions = {
  actions: 'write',
  contents: 'write',
  issues: 'write',
  'pull-requests': 'write',
};

/** What the agent is told to do, and where. */
interface AgentOptions {
  readonly customAgent?: string;
  readonly customInstructions?: string;
  readonly baseRef?: string;
  readonly model?: string;
  /** Where its pull request opens. Default: the issue's repository. */
  readonly pullRequestRepo?: Repo;
  readonly intent?: Intent;
}

/** GitHub does not offer the agent to this token in this repository. */
export class AgentUnavailable extends Failure {}

interface Actors {
  readonly nodes?: readonly ({ readonly id?: string; readonly login?: string } | null)[] | null;
}

const ASSIGNED = '... on Assignable { assignedActors(first: 100) { nodes { ... on Bot { id login } } } }';
const STATE = `query ($owner: String!, $repo: String!, $id: ID!) {
  repository(owner: $owner, name: $repo) {
    suggestedActors(capabilities: [CAN_BE_ASSIGNED], query: "copilot", first: 100) { nodes { ... on Bot { id login } } }
  }
  node(id: $id) { ${ASSIGNED} }
}`;
const REPOSITORY = 'query ($owner: String!, $repo: String!) { repository(owner: $owner, name: $repo) { id } }';
const ASSIGN = `mutation ($input: AddAssigneesToAssignableInput!) {
  addAssigneesToAssignable(input: $input) { assignable { ${ASSIGNED} } }
}`;

function agentId(actors: Actors | undefined): string | undefined {
  return actors?.nodes?.find((actor) => actor?.login === LOGIN)?.id;
}

/** Assigns the Copilot coding agent to an issue or pull request, beside the present assignees. Safe to repeat. */
export async function assignCodingAgent(
  { github, staged }: ApplyContext,
  { repo, nodeId }: { readonly repo: Repo; readonly nodeId: string },
  { pullRequestRepo, intent, ...settings }: AgentOptions = {},
): Promise<{ alreadyAssigned: boolean; isSuggested?: boolean }> {
  const state = await github.query<{ repository: { suggestedActors: Actors }; node: { assignedActors?: Actors } }>(
    STATE,
    { ...repo, id: nodeId },
    PREVIEW,
  );
  if (agentId(state.node.assignedActors)) return { alreadyAssigned: true };
  const unavailable = new AgentUnavailable(
    `The Copilot coding agent cannot be assigned in ${fullName(repo)}. Turn it on there, and pass the token of a user who has Copilot: GITHUB_TOKEN cannot assign it, nor can an app's token. A fine-grained token needs \`${permissionsYaml(COPILOT_PERMISSIONS)}\``,
  );
  const agent = agentId(state.repository.suggestedActors);
  if (!agent) throw unavailable;

  const repoReply =
    pullRequestRepo && (await github.query<{ repository: { id: string } }>(REPOSITORY, pullRequestRepo));
  const agentAssignment = { ...settings, targetRepositoryId: repoReply?.repository.id };
  const isConfigured = Object.values(agentAssignment).some((value) => value !== undefined);
  const actors = intent ? { assignees: [{ actorId: agent, ...intent }] } : { assigneeIds: [agent] };
  const reply = await github
    .mutate<{ addAssigneesToAssignable?: { assignable?: { assignedActors?: Actors } } }>(
      ASSIGN,
      { input: { assignableId: nodeId, ...actors, ...(isConfigured && { agentAssignment }) } },
      PREVIEW,
    )
    .catch((error: unknown) => Promise.reject(isForbidden(error) ? unavailable : error));
  const isAssigned = staged || agentId(reply.addAssigneesToAssignable?.assignable?.assignedActors) !== undefined;
  if (!isAssigned && !intent) throw unavailable;
  return { alreadyAssigned: false, isSuggested: !isAssigned };
}
