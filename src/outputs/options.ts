import { list, object } from '../lib/fields/composite.js';
import { type Field, type FieldTraits, Invalid, required, scalar, withDefault } from '../lib/fields/field.js';
import { accepted, byValue, noEffect, unsupported } from '../lib/fields/gh-aw.js';
import { boolean, integer, label, matching, text, toBoolean, toWholeNumber, verbatim } from '../lib/fields/scalars.js';
import { isRepoName } from '../lib/util/repo.js';
import { quote } from '../lib/util/text.js';

export const GITHUB_APP = {
  'client-id': verbatim("The app's client id."),
  'app-id': verbatim('Another name for `client-id`, which wins.'),
  'private-key': required(verbatim("An expression for the secret that holds the app's key.")),
  owner: verbatim("The account whose installation gives the token. Default: the owner of the policy's repositories."),
  repositories: list(verbatim(''), 'The repositories that the token reaches, or `*`. Default: those of the policy.'),
  permissions: noEffect("Each job's token gets the permissions that its types need."),
  'ignore-if-missing': byValue(unsupported('Remove the app, or set its secrets.'), {
    false: accepted('A job fails if it cannot get the token.'),
  }),
};

/** The option, and the apply action's input, that hold the token for the empty commit that starts CI. */
export const CI_TOKEN = 'github-token-for-extra-empty-commit';

/** The options of every type. */
export const COMMON_OPTIONS = {
  max: integer('The most items in a run. 0 is the default, and -1 is no limit.', { min: -1 }),
  min: integer('The fewest items that a run must deliver; with fewer, it fails.', { min: 0 }),
  staged: boolean('Preview this type, and write nothing.'),
  samples: list(verbatim(''), 'Example tool arguments, for `check` and `replay --samples`.'),
  'github-token': verbatim('For `compile`: the token of the job that writes this type.'),
  'github-app': object(
    GITHUB_APP,
    'For `compile`: the app that writes this type, in place of the top-level app or token.',
  ),
  environment: verbatim('For `compile`: the environment whose approval this type waits for.'),
};

/** An option that lists the only values that are allowed. Left out or empty, it sets no limit. */
export function allowList<T>(entry: Field<T>, description: string, traits?: FieldTraits): Field<T[], false> {
  return list(entry, description, { ...traits, emptyAllowsAll: true });
}

/** One repository, in full. */
export function repository(description: string): Field<string, false> {
  return matching(isRepoName, 'a repository, as OWNER/NAME', description);
}

export const REPO_OPTIONS = {
  'target-repo': matching(
    (name) => name === '*' || isRepoName(name),
    'OWNER/NAME or "*"',
    'The repository to write to, or `"*"` for any. Default: the workflow\'s own.',
  ),
  'allowed-repos': list(text(), 'Further repositories that an item may name in `repo`. `*` is a wildcard.'),
};

export type TargetOption = 'triggering' | '*' | number;

function toTarget(value: unknown): TargetOption {
  if (value === 'triggering' || value === '*') return value;
  const number = toWholeNumber(value);
  if (number === undefined || number < 1) throw new Invalid(`must be triggering, "*" or a number, not ${quote(value)}`);
  return number;
}

export function targetOptions(fallback: TargetOption = 'triggering'): {
  target: Field<TargetOption, true>;
  'required-labels': Field<string[], false>;
  'required-title-prefix': Field<string, false>;
} {
  const description = '`triggering`, a number, or `"*"` for whichever the item names.';
  const schema = { anyOf: [{ enum: ['triggering', '*'] }, { type: 'integer', minimum: 1 }] };
  return {
    target: withDefault(scalar(description, schema, toTarget), fallback),
    'required-labels': list(label(), 'The target must have all of these labels.'),
    'required-title-prefix': text("The target's title must start with this."),
  };
}

export const BODY_FOOTER_OPTION = {
  'body-footer': text(
    'Put after each body, even with `footer: false`, and after the top-level `body-footer`. Takes the placeholders of `messages.footer`.',
  ),
};

export const FOOTER_OPTION = {
  footer: boolean('`false` leaves out the footer. The hidden marker stays.'),
  ...BODY_FOOTER_OPTION,
};

const HOURS: Readonly<Record<string, number>> = { h: 1, d: 24, '': 24, w: 168, m: 720, y: 8760 };

function toHours(value: unknown): number {
  if (toBoolean(value) === false) return 0;
  const [, amount, unit = ''] = /^(\d{1,5})\s*([hdwmy]?)$/.exec(String(value).trim().toLowerCase()) ?? [];
  if (amount === undefined)
    throw new Invalid(`must be a number of days, a time such as 12h, 3d, 2w, 1m or 1y, or false, not ${quote(value)}`);
  return Number(amount) * (HOURS[unit] ?? 0);
}

/** The options of the types that create an issue, a pull request or a discussion. */
export const CREATE_OPTIONS = {
  'title-prefix': text('Put before the title.'),
  labels: list(label(), "Always added, besides the item's own."),
  /** In hours once read; 0 is never. */
  expires: scalar(
    'When `expire` may close it: a number of days, or a time such as `12h`, `3d`, `2w`, `1m` or `1y`.',
    { anyOf: [{ type: 'integer' }, { type: 'string', pattern: '^\\d+[hdwmyHDWMY]?$' }, { const: false }] },
    toHours,
  ),
  ...FOOTER_OPTION,
};
