import { object } from '../../lib/fields/composite.js';
import { type Field, required, type Values } from '../../lib/fields/field.js';
import { accepted, byValue, unsupported } from '../../lib/fields/gh-aw.js';
import { boolean, integer, matching, text, toBoolean, verbatim } from '../../lib/fields/scalars.js';
import { oneOrMany } from './fields.js';

const SECRET = /^\$\{\{.+\}\}$/s;

const APP = {
  'client-id': required(text('The client id of the GitHub App.', { aliases: ['app-id'] })),
  'private-key': required(matching(SECRET, "an expression for a secret's value")),
  owner: text('The user or organization on which the app is installed. Default: the owner of the repository.'),
  repositories: oneOrMany(text(), 'The repositories that the token can access. Default: the one that is checked out.'),
};

const ENTRY = {
  repository: text('The repository, as `OWNER/NAME`. Default: the repository of the workflow.'),
  ref: text('The branch, tag or commit to check out.'),
  path: matching((path) => !/^\/|(^|\/)\.\.(\/|$)/.test(path), 'a folder inside the workspace'),
  'github-token': matching(SECRET, "an expression for a secret's value", '', { aliases: ['token'] }),
  'github-app': object(APP, 'A GitHub App that creates the token for this checkout. The token can only read contents.'),
  'fetch-depth': integer('The number of commits to fetch. `0` fetches the whole history. Default: 1.', { min: 0 }),
  fetch: oneOrMany(
    matching(/^(\$\{\{.+?\}\}|[^\s:^~?[\\])+$/, 'a branch, a pattern such as "release/*", or "refs/pulls/open/*"'),
    'Other branches or refs to fetch.',
  ),
  'sparse-checkout': oneOrMany(text(), 'The folders to check out.'),
  submodules: verbatim('Set it to `true` or `recursive` to check out submodules.'),
  lfs: boolean('Download Git LFS files.'),
  wiki: boolean("Check out the repository's wiki."),
  current: boolean('Tell the agent that this is the repository to work on.'),
  'persist-credentials': byValue(unsupported('Set "checkout: false", and check out in "steps".'), {
    false: accepted('A checkout keeps no credentials.'),
  }),
  'force-clean-git-credentials': accepted('A checkout keeps no credentials.'),
};

export type Checkout = Values<typeof ENTRY>;

const ENTRIES = oneOrMany(object(ENTRY));

export const CHECKOUT: Field<Checkout[] | false, false> = {
  description:
    "What the agent's job checks out. Give a map for one repository, a list of maps for several, or `false` for none.",
  schema: { anyOf: [{ type: 'boolean' }, ENTRIES.schema] },
  present: false,
  read(value, path, reading) {
    // Imports join their values into one list.
    const isOff = Array.isArray(value) && value.every((entry) => entry === false);
    const flag = isOff ? false : toBoolean(value);
    if (flag !== undefined) return flag && [{}];
    if (typeof value === 'object') return ENTRIES.read(value, path, reading);
    reading.invalid(path, 'must be false, a map such as { fetch-depth: 0 }, or a list of such maps');
    return undefined;
  },
};
