import { Failure } from '../../lib/util/errors.js';
import { fullName } from '../../lib/util/repo.js';
import { quote } from '../../lib/util/text.js';
import type { ApplyContext } from '../context.js';

const LABEL = `query ($owner: String!, $repo: String!, $name: String!) {
  repository(owner: $owner, name: $repo) { label(name: $name) { id } }
}`;

const MUTATIONS = {
  add: 'mutation ($input: AddLabelsToLabelableInput!) { addLabelsToLabelable(input: $input) { clientMutationId } }',
  remove:
    'mutation ($input: RemoveLabelsFromLabelableInput!) { removeLabelsFromLabelable(input: $input) { clientMutationId } }',
};

/** Fetches the ids of labels. A discussion accepts only existing labels, so `missing` is called for each other one. */
export async function fetchLabelIds(
  { github, repo }: ApplyContext,
  names: readonly string[],
  missing: (problem: string) => void = (problem) => {
    throw new Failure(problem);
  },
): Promise<string[]> {
  const ids: string[] = [];
  for (const name of names) {
    const reply = await github.query<{ repository: { label: { id: string } | null } | null }>(LABEL, { ...repo, name });
    const id = reply.repository?.label?.id;
    if (id) ids.push(id);
    else missing(`${fullName(repo)} has no label ${quote(name)}. Create it, so that a discussion can take it.`);
  }
  return ids;
}

export async function relabel(
  { github }: ApplyContext,
  how: keyof typeof MUTATIONS,
  labelableId: string,
  ids: readonly string[],
): Promise<void> {
  if (ids.length > 0)
    await github.mutate(MUTATIONS[how], { input: { labelableId, labelIds: ids } }, { repeatable: true });
}
