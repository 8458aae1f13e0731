import { isNotFound, orUndefined } from '../../lib/github/errors.js';
import type { GitHub } from '../../lib/github/port.js';
import type { Repo } from '../../lib/util/repo.js';
import type { Trigger } from './trigger.js';

const REMOVE_LABELS = `mutation ($input: RemoveLabelsFromLabelableInput!) {
  removeLabelsFromLabelable(input: $input) { clientMutationId }
}`;

/** Removes the label that started the run, so that it can be added again. One that is already gone is no error. */
export async function removeLabel(github: GitHub, repo: Repo, trigger: Trigger): Promise<void> {
  const { event, action, nodeId, number, label } = trigger;
  if (action !== 'labeled' || !label?.name) return;
  const options = { repeatable: true };
  const removal =
    event === 'discussion'
      ? github.mutate(REMOVE_LABELS, { input: { labelableId: nodeId, labelIds: [label.nodeId] } }, options)
      : github.write(
          'DELETE /repos/{owner}/{repo}/issues/{issue_number}/labels/{name}',
          { ...repo, issue_number: number, name: label.name },
          options,
        );
  await orUndefined(removal, isNotFound);
}
