import { required, type Values, withDefault } from '../../../lib/fields/field.js';
import { accepted, byValue, noEffect } from '../../../lib/fields/gh-aw.js';
import { boolean, commitMessage, text } from '../../../lib/fields/scalars.js';
import { targetOptions } from '../../options.js';
import { CHANGE_FIELDS, CHANGE_OPTIONS, GH_AW_FIELDS } from '../change-options.js';

export const PUSH_FIELDS = {
  message: required(commitMessage('Commit message for uncommitted edits')),
  branch: text('Local branch; default: current'),
  ...CHANGE_FIELDS,
  ...GH_AW_FIELDS,
};

const filters = targetOptions();

export const PUSH_OPTIONS = {
  'required-labels': { ...filters['required-labels'], aliases: ['labels'] },
  'required-title-prefix': { ...filters['required-title-prefix'], aliases: ['title-prefix'] },
  'commit-title-suffix': text('Text to add at the end of the first line of each commit message, such as ` [skip ci]`.'),
  'fallback-as-pull-request': withDefault(
    boolean('If the branch got new commits during the run, open a pull request into that branch instead of pushing.'),
    true,
  ),
  'ignore-missing-branch-failure': withDefault(
    boolean('If the branch was deleted, skip the item. Without this option, the item fails.'),
    false,
  ),
  'check-branch-protection': withDefault(boolean('Refuse to push to a protected branch.'), true),
  ...CHANGE_OPTIONS,
  branch: byValue(noEffect('A push goes to the branch of the pull request that "target" names.'), {
    triggering: accepted('A push goes to the branch of its pull request.'),
  }),
};

export type PushItem = Values<typeof PUSH_FIELDS>;
export type PushOptions = Values<typeof PUSH_OPTIONS>;
