import { list, object, shortOrLong } from '../../lib/fields/composite.js';
import { scalar, type Values, withDefault } from '../../lib/fields/field.js';
import { accepted, byValue, unsupported } from '../../lib/fields/gh-aw.js';
import { boolean, choice, integer, matching, text, toText, verbatim } from '../../lib/fields/scalars.js';
import type { ChangeRules } from '../../lib/git/rules.js';
import { allowList, CI_TOKEN } from '../options.js';

const hidden = { hidden: true };

export const payloadHash = matching(
  /^[0-9a-f]{64}$/,
  'a SHA-256 in hex',
  'The SHA-256 of the saved content in the recording. It is set automatically.',
  hidden,
);

/** The fields by which an item names its code change. The agent sets none of them. */
export const CHANGE_FIELDS = {
  change: payloadHash,
  patch: scalar('The change as a unified diff. Use it in a sample.', { type: 'string' }, toText, hidden),
};

/** What gh-aw's collector adds to an item. Ingest converts the file that they name, and drops them. */
export const GH_AW_FIELDS = {
  patch_path: text('The path of the patch file, in a recording from gh-aw.', hidden),
  bundle_path: text('The path of the bundle file, in a recording from gh-aw.', hidden),
  base_commit: text('The commit that the patch starts from, in a recording from gh-aw.', hidden),
  base_branch: text('The branch that the patch starts from, in a recording from gh-aw.', hidden),
  repo_cwd: text('The folder in which the patch was made, in a recording from gh-aw.', hidden),
  diff_size: verbatim(
    'The size of the patch, in a recording from gh-aw. It is ignored, and the size is measured again.',
    hidden,
  ),
};

const protection = choice(
  ['blocked', 'fallback-to-issue', 'request-review', 'allowed'],
  'What to do when the agent changes a protected file.',
);

export const CHANGE_OPTIONS = {
  'if-no-changes': withDefault(
    choice(
      ['warn', 'error', 'ignore'],
      'What to do when the recorded change is empty: warn, fail the item, or skip it silently.',
    ),
    'warn',
  ),
  'protected-files': withDefault(
    shortOrLong(
      protection,
      object({
        policy: protection,
        exclude: list(text(), 'The file names and folders to remove from the list of protected files.'),
      }),
      'What to do when the agent changes a protected file, such as `package.json` or a file in `.github`. `blocked` refuses the change. `fallback-to-issue` opens an issue with the diff. `request-review` opens a draft pull request that names the files. `allowed` accepts the change.',
      { aliases: ['protected-files-policy'] },
    ),
    'blocked',
  ),
  'allowed-files': allowList(
    text(),
    'Glob patterns for the only files that the agent may change. `protected-files` still applies to them.',
  ),
  'allow-workflows': boolean(
    'Give the token of `github-app` the permission `workflows: write`. GitHub requires it for a change in `.github/workflows`. Only for Markdown workflows.',
  ),
  [CI_TOKEN]: verbatim(
    'The token that adds an empty commit to start CI. Give an expression, `app` to use `github-app`, or `none`. Only for Markdown workflows. Default: the secret `GH_AW_CI_TRIGGER_TOKEN`, if it exists and the job has no token or app of its own.',
  ),
  'excluded-files': list(text(), 'Glob patterns for files that are left out of the change.'),
  'max-patch-size': withDefault(
    integer('The maximum size of the added and removed lines together, in KB.', { max: 10_240 }),
    1024,
  ),
  'max-patch-files': withDefault(integer('The maximum number of files in one change.'), 100),
  'patch-format': withDefault(
    choice(
      ['am', 'bundle'],
      'Which file to read when a recording from gh-aw has both: `am` for the `.patch`, or `bundle` for the `.bundle`.',
    ),
    'bundle',
  ),
  'signed-commits': byValue(unsupported("Commits are always made through GitHub's API. Remove it."), {
    true: accepted("Commits are made through GitHub's API, which signs those of an app."),
  }),
};

export type ChangeOptions = Values<typeof CHANGE_OPTIONS> & { readonly 'allow-empty'?: boolean };
export type ChangeItem = Values<typeof CHANGE_FIELDS & typeof GH_AW_FIELDS> & { readonly branch?: string };

export function rulesOf(options: ChangeOptions): ChangeRules {
  return {
    maxKilobytes: options['max-patch-size'],
    maxFiles: options['max-patch-files'],
    allowedFiles: options['allowed-files'] ?? [],
    excludedFiles: options['excluded-files'] ?? [],
  };
}

export function protectionOf(options: ChangeOptions): { policy: string; exclude: readonly string[] } {
  const given = options['protected-files'];
  const { policy = 'blocked', exclude = [] } = typeof given === 'string' ? { policy: given } : given;
  return { policy, exclude };
}

/** What happens to a change to a protected file that the policy does not block. */
export function describeProtectedOutcome(options: ChangeOptions): string {
  const inIssue = protectionOf(options).policy === 'fallback-to-issue';
  return inIssue ? 'offered in an issue instead' : 'held for review in a draft pull request';
}

export function changeLimits({ 'allowed-files': allowed }: ChangeOptions): (string | undefined)[] {
  return [allowed?.length ? `Change only ${allowed.join(', ')}.` : undefined];
}
