import { list } from '../../../lib/fields/composite.js';
import { Invalid, required, scalar, type Values, withDefault } from '../../../lib/fields/field.js';
import { accepted, byValue, unsupported } from '../../../lib/fields/gh-aw.js';
import { boolean, label, login, markdown, matching, text, title, toBoolean } from '../../../lib/fields/scalars.js';
import { slug } from '../../../lib/util/names.js';
import { fullName, sameRepo } from '../../../lib/util/repo.js';
import { quote } from '../../../lib/util/text.js';
import type { CheckContext } from '../../context.js';
import { allowList, CREATE_OPTIONS } from '../../options.js';
import { SERIES_OPTION } from '../../shared/close.js';
import { CLOSING_KEYWORDS_OPTION } from '../../shared/closing-keywords.js';
import { TEMPORARY_ID_OPTION } from '../../shared/field-rules.js';
import { MERGE_METHODS, type MergeMethod } from '../../shared/pull-request.js';
import { CHANGE_FIELDS, CHANGE_OPTIONS, GH_AW_FIELDS } from '../change-options.js';

export const PULL_REQUEST_FIELDS = {
  title: required(title()),
  body: required(markdown('Markdown')),
  branch: text('Local branch or new name; default: current'),
  base: text('Branch to merge into'),
  labels: list(label(), '', { maxItems: 10 }),
  draft: boolean('It is ignored, because the option `draft` decides. A different value causes a warning.', {
    hidden: true,
  }),
  ...CHANGE_FIELDS,
  ...GH_AW_FIELDS,
};

function toAutoMerge(value: unknown): boolean | MergeMethod {
  const found = toBoolean(value) ?? MERGE_METHODS.find((method) => method === String(value).toLowerCase());
  if (found === undefined) throw new Invalid(`must be true, false, merge, squash or rebase, not ${quote(value)}`);
  return found;
}

const NO_FORKS = unsupported('The branch is always in the repository of the pull request. Remove it.');

export const PULL_REQUEST_OPTIONS = {
  ...CREATE_OPTIONS,
  'base-branch': text(
    'The branch to merge into. Default: the base of the pull request that started the run. If there is none, the branch of the run is used, and then the default branch.',
  ),
  'allowed-base-branches': list(
    text(),
    'Other branches that the agent may choose with the field `base`. `*` is a wildcard.',
  ),
  draft: withDefault(boolean('Open the pull request as a draft.'), true),
  reviewers: list(login(), 'The users to request a review from. Write `copilot` for the Copilot reviewer.'),
  'team-reviewers': list(
    text(),
    'The teams to request a review from. This needs a token with `members: read`, which `GITHUB_TOKEN` cannot have.',
  ),
  assignees: list(login(), 'The users to assign to the pull request, or to the issue that is opened instead of it.'),
  'allow-empty': withDefault(
    boolean('If the agent changed nothing, open the pull request with an empty commit.'),
    false,
  ),
  'branch-prefix': matching(
    /^(?!.*(\.\.|\/[/.]|\.lock\/))\w[\w./-]{0,99}$/,
    'the start of a branch name, such as bot/',
    'Text to put at the start of the name of the new branch.',
  ),
  'allowed-branches': allowList(
    text(),
    'The only names that the new branch may have. Write them with or without `branch-prefix`, and without the suffix that is added to the name. `*` is a wildcard.',
  ),
  'preserve-branch-name': withDefault(
    boolean('Do not add the suffix that makes the name of the branch unique.'),
    false,
  ),
  'recreate-ref': withDefault(
    boolean(
      "If a branch with the same name exists, delete it and create it again. The default branch, a protected branch, and a branch with someone else's open pull request are never deleted.",
    ),
    false,
  ),
  'auto-merge': withDefault(
    scalar(
      'Turn on auto-merge with this method. `true` uses the first of the three methods that the repository allows. Also set `draft: false`, because GitHub refuses auto-merge for a draft.',
      { anyOf: [{ type: 'boolean' }, { enum: MERGE_METHODS }] },
      toAutoMerge,
    ),
    false,
  ),
  'close-older-pull-requests': boolean(
    'After the new pull request is opened, close up to 10 pull requests from earlier runs. Their branches are not deleted.',
  ),
  ...SERIES_OPTION,
  ...TEMPORARY_ID_OPTION,
  ...CLOSING_KEYWORDS_OPTION,
  'auto-close-issue': withDefault(
    boolean('If an issue started the run, add `Fixes #N` for it, unless the body already has that.'),
    true,
  ),
  'fallback-as-issue': withDefault(
    boolean('If GitHub refuses the pull request or its branch, open an issue instead.'),
    true,
  ),
  'fallback-labels': list(
    label(),
    'The labels of the issue that is opened instead of the pull request. Default: the labels of the pull request.',
  ),
  ...CHANGE_OPTIONS,
  'head-repo': NO_FORKS,
  'head-github-token': NO_FORKS,
  'head-github-app': NO_FORKS,
  stacked: byValue(unsupported('Open each pull request against a branch that exists. Remove it.'), {
    false: accepted('Pull requests are never stacked.'),
  }),
};

export type PullRequestItem = Values<typeof PULL_REQUEST_FIELDS>;
export type PullRequestOptions = Values<typeof PULL_REQUEST_OPTIONS>;

/** The base of an item that names none. `undefined` stands for the default branch, which takes a look-up. */
export function defaultBase(
  options: PullRequestOptions,
  { run, repo }: Pick<CheckContext, 'run' | 'repo'>,
): string | undefined {
  const runBranch = run.event?.baseBranch ?? /^refs\/heads\/(.+)/.exec(run.ref ?? '')?.[1];
  return options['base-branch'] ?? (!repo || sameRepo(repo, run.repo) ? runBranch : undefined);
}

/** The reference to the issue that `auto-close-issue` closes, as it is written in the pull request's repository. */
export function issueToClose(
  options: PullRequestOptions,
  { run, repo }: Pick<CheckContext, 'run' | 'repo'>,
): string | undefined {
  if (!options['auto-close-issue'] || run.event?.target?.kind !== 'issue') return undefined;
  return `${run.repo && repo && !sameRepo(repo, run.repo) ? fullName(run.repo) : ''}#${run.event.target.number}`;
}

/** The new branch's name, before any suffix. If the agent worked on the base itself, it is named after the title. */
export function branchName(
  item: PullRequestItem,
  options: PullRequestOptions,
  context: Pick<CheckContext, 'run' | 'repo' | 'clean'>,
): string {
  const { 'branch-prefix': prefix = '' } = options;
  const bases = [item.base ?? defaultBase(options, context), 'main', 'master'];
  const name = item.branch && !bases.includes(item.branch) ? item.branch : slug(item.title).slice(0, 40);
  return name.startsWith(prefix) ? name : prefix + (context.clean(name, 'branch') || 'change');
}
