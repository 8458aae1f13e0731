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
  draft: boolean("Only the policy's `draft` counts; one that differs gets a warning.", { hidden: true }),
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
  'base-branch': text("Default: the triggering pull request's base, else the run's branch, else the default branch."),
  'allowed-base-branches': list(text(), 'Other branches that an item may name in `base`. `*` is a wildcard.'),
  draft: withDefault(boolean('Open it as a draft.'), true),
  reviewers: list(login(), 'Asked for a review. `copilot` is the Copilot reviewer.'),
  'team-reviewers': list(
    text(),
    'Teams that are asked for a review. That needs a token with `members: read`, which `GITHUB_TOKEN` cannot have.',
  ),
  assignees: list(login(), 'Assigned to the pull request, or to the fallback issue.'),
  'allow-empty': withDefault(boolean('With no change, open it on an empty commit.'), false),
  'branch-prefix': matching(
    /^(?!.*(\.\.|\/[/.]|\.lock\/))\w[\w./-]{0,99}$/,
    'the start of a branch name, such as bot/',
    "Put before the new branch's name.",
  ),
  'allowed-branches': allowList(
    text(),
    'The only names that the new branch may have, with or without `branch-prefix`, and without its suffix. `*` is a wildcard.',
  ),
  'preserve-branch-name': withDefault(boolean("Leave the hex suffix off the branch's name."), false),
  'recreate-ref': withDefault(boolean('Delete a branch that has that name, unless others rely on it.'), false),
  'auto-merge': withDefault(
    scalar(
      'Turn on auto-merge, which GitHub refuses for a draft: `merge`, `squash`, `rebase`, or `true` for the first of these that the repository allows.',
      { anyOf: [{ type: 'boolean' }, { enum: MERGE_METHODS }] },
      toAutoMerge,
    ),
    false,
  ),
  'close-older-pull-requests': boolean('Then close up to 10 open pull requests of earlier runs. Their branches stay.'),
  ...SERIES_OPTION,
  ...TEMPORARY_ID_OPTION,
  ...CLOSING_KEYWORDS_OPTION,
  'auto-close-issue': withDefault(
    boolean('Add `Fixes #N` for the issue that triggered the run, unless the body says so.'),
    true,
  ),
  'fallback-as-issue': withDefault(boolean('Open an issue where GitHub refuses the pull request or its branch.'), true),
  'fallback-labels': list(label(), "The fallback issue's labels. Default: those of the pull request."),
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
