import type { Permissions } from '../../lib/github/permissions.js';
import { type Recording, recordingOf } from '../../lib/recording/open.js';
import type { ApplyContext, Outcome } from '../../outputs/context.js';
import { defineType, type OutputType } from '../../outputs/definition.js';
import type { Policy, Rule } from '../../policy/policy.js';

/** Something that we write about the run itself. */
export interface Notice {
  /** With the run, it makes the key: a notice is written once for each name. */
  readonly name: string;
  readonly permissions: Permissions;
  readonly options?: Rule['options'];
  write(context: ApplyContext): Promise<Outcome>;
}

function typeOf({ name, permissions, write }: Notice): OutputType {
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

/** Notices as the first arguments of `apply`, which then writes each exactly once. No agent is offered these types. */
export function asItems(notices: readonly Notice[], policy: Policy): [Recording, Policy] {
  const rules = notices.map((notice) => ({
    type: typeOf(notice),
    options: notice.options ?? {},
    max: 1,
    unevaluated: [],
  }));
  return [recordingOf(notices.map(({ name }) => ({ type: name }))), { ...policy, rules }];
}
