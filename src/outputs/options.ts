import { list, object } from '../lib/fields/composite.js';
import { type Field, type FieldTraits, Invalid, required, scalar, withDefault } from '../lib/fields/field.js';
import { accepted, byValue, noEffect, unsupported } from '../lib/fields/gh-aw.js';
import { boolean, integer, label, matching, text, toBoolean, toWholeNumber, verbatim } from '../lib/fields/scalars.js';
import { isRepoName } from '../lib/util/repo.js';
import { quote } from '../lib/util/text.js';

export const GITHUB_APP = {
  'client-id': verbatim('The client id of the GitHub App.'),
  'app-id': verbatim('Another name for `client-id`. If you set both, `client-id` is used.'),
  'private-key': required(verbatim("The app's private key, as an expression that reads a secret.")),
  owner: verbatim(
    'The user or organization on which the app is installed. Default: the owner of the repositories that the policy writes to.',
  ),
  repositories: list(
    verbatim(''),
    'The repositories that the token can access, or `*` for all. Default: the repositories that the policy writes to.',
  ),
  permissions: noEffect("Each job's token gets the permissions that its types need."),
  'ignore-if-missing': byValue(unsupported('Remove the app, or set its secrets.'), {
    false: accepted('A job fails if it cannot get the token.'),
  }),
};

/** The option, and the apply action's input, that hold the token for the empty commit that starts CI. */
export const CI_TOKEN = 'github-token-for-extra-empty-commit';

/** The options of every type. */
export const COMMON_OPTIONS = {
  max: integer(
    'The maximum number of items of this type in one run. `-1` means no limit, and `0` means the default of the type.',
    { min: -1 },
  ),
  min: integer('The minimum number of items of this type. A run with fewer items fails.', { min: 0 }),
  staged: boolean('Show a preview of the items of this type, and do not write them to GitHub.'),
  samples: list(verbatim(''), 'Example items. `check` validates them, and `replay --samples` previews them.'),
  'github-token': verbatim('The token that writes this type. Only for Markdown workflows.'),
  'github-app': object(
    GITHUB_APP,
    'The GitHub App that writes this type, instead of the top-level app or token. Only for Markdown workflows.',
  ),
  environment: verbatim(
    'The Actions environment of the job that writes this type. Use it to require an approval. Only for Markdown workflows.',
  ),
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
    'The repository to write to. With `"*"`, the agent may choose any repository. Default: the repository of the workflow.',
  ),
  'allowed-repos': list(
    text(),
    'Other repositories that the agent may choose with the field `repo`. `*` is a wildcard.',
  ),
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
  const description =
    'What the agent may act on. `triggering` is the issue, pull request or discussion that started the run. A number allows only that one, and `"*"` allows any.';
  const schema = { anyOf: [{ enum: ['triggering', '*'] }, { type: 'integer', minimum: 1 }] };
  return {
    target: withDefault(scalar(description, schema, toTarget), fallback),
    'required-labels': list(label(), 'The target must have all of these labels.'),
    'required-title-prefix': text('The title of the target must start with this text.'),
  };
}

export const BODY_FOOTER_OPTION = {
  'body-footer': text(
    'Text to add after the body and after the top-level `body-footer`, even with `footer: false`. It can use the placeholders of `messages.footer`.',
  ),
};

export const FOOTER_OPTION = {
  footer: boolean('Set it to `false` to leave out the footer. The hidden marker is still added.'),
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
  'title-prefix': text('Text to put at the start of the title.'),
  labels: list(label(), 'Labels that are always added, together with the labels that the agent chooses.'),
  /** In hours once read; 0 is never. */
  expires: scalar(
    'The time after which `expire` closes it. Give a number of days, or a time such as `12h`, `3d`, `2w`, `1m` (one month) or `1y`.',
    { anyOf: [{ type: 'integer' }, { type: 'string', pattern: '^\\d+[hdwmyHDWMY]?$' }, { const: false }] },
    toHours,
  ),
  ...FOOTER_OPTION,
};
