import type { Permissions } from '../../lib/github/permissions.js';
import { type Recording, recordingOf } from '../../lib/recording/open.js';
import type { ApplyContext, Outcome } from '../../outputs/context.js';
import { defineType, type OutputType } from '../../outputs/definition.js';
import type { Policy, Rule } from '../../policy/policy.js';

/** A status comment or failure issue: a post about the run itself, which the agent did not ask for. */
export interface Notice {
  /** The marker key is made from the run and this name, so a run writes each notice once. */
  readonly name: string;
  readonly permissions: Permissions;
  readonly options?: Rule['options'];
  write(context: ApplyContext): Promise<Outcome>;
}

function noticeType({ name, permissions, write }: Notice): OutputType {
  return defineType({
    name,
    description: '',
    action: 'Report on the run in',
    max: 1,
    resumable: true,
    fields: {},
    example: { item: {} },
    permissions: () => permissions,
    apply: (_item, _options, context) => write(context),
  });
}

/** Wraps notices as a recording and policy for `apply`, which writes each once. No agent is offered these types. */
export function asItems(notices: readonly Notice[], policy: Policy): [Recording, Policy] {
  const rules = notices.map((notice) => ({
    type: noticeType(notice),
    options: notice.options ?? {},
    max: 1,
    unevaluated: [],
  }));
  return [recordingOf(notices.map(({ name }) => ({ type: name }))), { ...policy, rules }];
}
