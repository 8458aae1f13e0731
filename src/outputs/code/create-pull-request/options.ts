import { list } from '../../../lib/fields/composite.js';
import { required, type Values, withDefault } from '../../../lib/fields/field.js';
import { boolean, label, login, markdown, text, title } from '../../../lib/fields/scalars.js';
import { fullName, sameRepo } from '../../../lib/util/repo.js';
import type { CheckContext } from '../../context.js';
import { CREATE_OPTIONS } from '../../options.js';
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
  'preserve-branch-name': withDefault(boolean("Leave the hex suffix off the branch's name."), false),
  'recreate-ref': withDefault(boolean('Delete a branch that has that name, unless others rely on it.'), false),
  'auto-merge': withDefault(boolean('Turn on auto-merge, which GitHub refuses for a draft.'), false),
  'auto-close-issue': withDefault(
    boolean('Add `Fixes #N` for the issue that triggered the run, unless the body says so.'),
    true,
  ),
  'fallback-as-issue': withDefault(boolean('Open an issue where GitHub refuses the pull request or its branch.'), true),
  'fallback-labels': list(label(), "The fallback issue's labels. Default: those of the pull request."),
  ...CHANGE_OPTIONS,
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
