/** The kinds of failure that `report-failure-as-issue` can list. */

import { list } from '../lib/fields/composite.js';
import type { Field } from '../lib/fields/field.js';
import { boolean, matching } from '../lib/fields/scalars.js';

/** Reported only where the list names them, since the run may have done its work all the same. */
const OPTIONAL_KINDS = ['missing_tool', 'missing_data'] as const;

export const FAILURE_KINDS = [
  'agent_failure',
  'timed_out',
  'missing_safe_outputs',
  'report_incomplete',
  'threat_detection',
  'code_push_failures',
  'create_discussion_errors',
  'assignment_errors',
  'other_failure',
  ...OPTIONAL_KINDS,
] as const;

export type FailureKind = (typeof FAILURE_KINDS)[number];

const SWITCH = boolean();
const KINDS = list(matching(/^!?[a-z]\w*$/, 'a kind of failure such as "timed_out" or "!timed_out"'));

export const REPORT_FAILURE: Field<boolean | string[], false> = {
  description:
    'Open an issue when the run fails. Give a list to report only some kinds of failure, and write `!kind` to leave one out. A hand-written workflow needs the report action for this.',
  schema: { anyOf: [SWITCH.schema, KINDS.schema] },
  present: false,
  read: (value, ...rest) => (Array.isArray(value) ? KINDS : SWITCH).read(value, ...rest),
};

export function selectsKind(selection: boolean | readonly string[], kind: FailureKind): boolean {
  if (selection === false) return false;
  const listed = selection === true ? [] : selection;
  if (listed.includes(`!${kind}`)) return false;
  const named = listed.filter((entry) => !entry.startsWith('!'));
  return named.length > 0 ? named.includes(kind) : !OPTIONAL_KINDS.some((optional) => optional === kind);
}
