import { object } from '../../lib/fields/composite.js';
import { type Field, required, type Values } from '../../lib/fields/field.js';
import { accepted } from '../../lib/fields/gh-aw.js';
import { boolean, integer, matching, text, toBoolean, verbatim } from '../../lib/fields/scalars.js';
import { oneOrMany } from './fields.js';

const SECRET = /^\$\{\{.+\}\}$/s;

const APP = {
  'client-id': required(text("The app's client id.", { aliases: ['app-id'] })),
  'private-key': required(matching(SECRET, "an expression for a secret's value")),
  owner: text("Whose installation to use. Default: the repository's owner."),
  repositories: oneOrMany(text(), 'The repositories that the token reaches. Default: this one.'),
};

const ENTRY = {
  repository: text("OWNER/NAME. Default: the workflow's own."),
  ref: text('A branch, a tag or a commit.'),
  path: matching((path) => !/^\/|(^|\/)\.\.(\/|$)/.test(path), 'a folder inside the workspace'),
  'github-token': matching(SECRET, "an expression for a secret's value", '', { aliases: ['token'] }),
  'github-app': object(APP, 'Mint a token that only reads contents.'),
  'fetch-depth': integer('0 is the whole history. Default: 1.', { min: 0 }),
  fetch: oneOrMany(
    matching(/^(\$\{\{.+?\}\}|[^\s:^~?[\\])+$/, 'a branch, a pattern such as "release/*", or "refs/pulls/open/*"'),
    'Further branches or refs to fetch.',
  ),
  'sparse-checkout': oneOrMany(text(), 'The folders to check out.'),
  submodules: verbatim('`true` or `recursive`.'),
  lfs: boolean('Download Git LFS files.'),
  wiki: boolean("Check out the repository's wiki."),
  current: boolean('The prompt names this one as the repository to work on.'),
  'force-clean-git-credentials': accepted('A checkout keeps no credentials.'),
};

export type Checkout = Values<typeof ENTRY>;

const ENTRIES = oneOrMany(object(ENTRY));

export const CHECKOUT: Field<Checkout[] | false, false> = {
  description: "`false`, or the checkouts of the agent's job: a map, or a list of them.",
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
