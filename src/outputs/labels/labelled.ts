import type { Values } from '../../lib/fields/field.js';
import type { ApplyContext } from '../context.js';
import type { TargetSpec } from '../definition.js';
import { checkKindOptions, KIND_OPTIONS, kindPermissions, refuseKind } from '../shared/target-kinds.js';

export const LABELLED_OPTIONS = { issues: KIND_OPTIONS.issues, 'pull-requests': KIND_OPTIONS['pull-requests'] };

const target: TargetSpec = {
  kinds: ['issue', 'pull-request'],
  field: 'item_number',
  aliases: ['issue_number', 'pull_request_number', 'pr_number'],
};

/** The parts of the definition that `add-labels` and `remove-labels` share. */
export const LABELLED = { target, permissions: kindPermissions, checkOptions: checkKindOptions };

/**
 * Issues and pull requests share the label routes, so the target may have to be fetched if the policy excludes one
 * kind.
 */
export async function checkLabelledKind(
  context: ApplyContext,
  options: Values<typeof LABELLED_OPTIONS>,
): Promise<void> {
  if (options.issues && options['pull-requests']) return;
  refuseKind(context.target.kind ?? (await context.subject()).kind, options);
}
