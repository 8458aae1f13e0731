/** The events of Actions, with the filters that gh-aw adds inside them. Actions would refuse those, so each becomes a condition. */

import { object, schemaOf } from '../../lib/fields/composite.js';
import type { Field, Shape, Values } from '../../lib/fields/field.js';
import { noEffect } from '../../lib/fields/gh-aw.js';
import { boolean, choice, matching, text } from '../../lib/fields/scalars.js';
import { isObject, type JsonObject } from '../../lib/util/json.js';
import { oneOrMany } from './fields.js';

export const EVENT_NAMES: readonly string[] = `branch_protection_rule check_run check_suite create delete deployment
  deployment_status discussion discussion_comment fork gollum image_version issue_comment issues label merge_group
  milestone page_build public pull_request pull_request_review pull_request_review_comment pull_request_target push
  registry_package release repository_dispatch status watch workflow_call workflow_dispatch workflow_run`.split(/\s+/);

const CONCLUSIONS = 'success failure cancelled skipped timed_out action_required neutral stale startup_failure';
const STATES = 'error failure pending success inactive in_progress queued waiting';

const FILTERS = {
  names: oneOrMany(text(), 'For `labeled` and `unlabeled`, run only if the label is one of these.'),
  draft: boolean('With `true`, run only for drafts. With `false`, run only for pull requests that are not drafts.'),
  forks: oneOrMany(
    matching(/^(\*|[\w.-]+\/(\*|[\w.-]+))$/, 'OWNER/NAME, OWNER/* or *'),
    'The forks whose pull requests may start a run.',
  ),
  'lock-for-agent': boolean('Lock the issue while the agent works.'),
  conclusion: oneOrMany(choice(CONCLUSIONS.split(' ')), 'Run only if the other run ended with one of these results.'),
  state: oneOrMany(choice(STATES.split(' ')), 'Run only if the deployment has one of these states.'),
  'max-stack': noEffect('Every pull request of a stack starts a run.'),
};

export type Filters = Values<typeof FILTERS>;

const FILTERS_OF: Readonly<Record<string, readonly string[]>> = {
  issues: ['names', 'lock-for-agent'],
  issue_comment: ['lock-for-agent'],
  discussion: ['names'],
  pull_request: ['names', 'draft', 'forks', 'max-stack'],
  pull_request_target: ['names', 'draft', 'forks'],
  pull_request_review: ['forks', 'max-stack'],
  pull_request_review_comment: ['forks'],
  workflow_run: ['conclusion'],
  deployment_status: ['state'],
};

/** An event as the author wrote it. */
export interface WrittenEvent {
  /** What Actions itself reads, such as `types`. */
  readonly options: JsonObject;
  readonly filters: Filters;
}

function eventField(name: string): Field<WrittenEvent, false> {
  const own: Shape = Object.fromEntries(Object.entries(FILTERS).filter(([key]) => FILTERS_OF[name]?.includes(key)));
  return {
    description: '',
    schema: { type: ['object', 'null'], properties: schemaOf(own).properties },
    present: false,
    whenNull: {},
    read(value, path, reading) {
      if (!isObject(value)) return void reading.invalid(path, 'must be empty, or a map such as "{ types: [opened] }"');
      const options: JsonObject = {};
      const filters: JsonObject = {};
      for (const [key, part] of Object.entries(value)) {
        const takers = Object.keys(FILTERS_OF).filter((event) => FILTERS_OF[event]?.includes(key));
        if (takers.length === 0) options[key] = part;
        else if (takers.includes(name)) filters[key] = part;
        else reading.invalid([...path, key], `works only under ${takers.join(', ')}. Remove it here`);
      }
      return { options, filters: object(FILTERS).read(filters, path, reading) ?? {} };
    },
  };
}

export const EVENTS: Shape = Object.fromEntries(EVENT_NAMES.map((name) => [name, eventField(name)]));

/** The activity types that an event starts on. Undefined stands for all of them. */
export function typesOf(name: string, { types }: JsonObject): string[] | undefined {
  if (types != null) return [types].flat().map(String);
  return /^pull_request(_target)?$/.test(name) ? ['opened', 'synchronize', 'reopened'] : undefined;
}
