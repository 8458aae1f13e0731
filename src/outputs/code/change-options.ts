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
  "Set at capture: the payload's hash.",
  hidden,
);

/** The fields by which an item names its code change. The agent sets none of them. */
export const CHANGE_FIELDS = {
  change: payloadHash,
  patch: scalar('In a sample: the change as a unified diff.', { type: 'string' }, toText, hidden),
};

/** What gh-aw's collector adds to an item. Ingest converts the file that they name, and drops them. */
export const GH_AW_FIELDS = {
  patch_path: text("gh-aw's patch file.", hidden),
  bundle_path: text("gh-aw's bundle file.", hidden),
  base_commit: text("The commit that gh-aw's patch starts from.", hidden),
  base_branch: text("The branch that gh-aw's patch starts from.", hidden),
  repo_cwd: text("The checkout that gh-aw's patch was made in.", hidden),
  diff_size: verbatim("gh-aw's own measure of the patch, which is recomputed.", hidden),
};

const protection = choice(['blocked', 'fallback-to-issue', 'request-review', 'allowed']);

export const CHANGE_OPTIONS = {
  'if-no-changes': withDefault(
    choice(['warn', 'error', 'ignore'], 'How to treat an empty change that is found after the agent has ended.'),
    'warn',
  ),
  'protected-files': withDefault(
    shortOrLong(
      protection,
      object({ policy: protection, exclude: list(text(), 'File names and folders that are not protected.') }),
      'What happens to a change of a protected file: `blocked`, `fallback-to-issue`, `request-review` or `allowed`. Or `{ policy, exclude }`.',
      { aliases: ['protected-files-policy'] },
    ),
    'blocked',
  ),
  'allowed-files': allowList(text(), 'Globs. A change to any other path is refused. Protection still applies.'),
  'allow-workflows': boolean(
    'For `compile`: mint the token of `github-app` with `workflows: write`, which a change under `.github/workflows` needs.',
  ),
  [CI_TOKEN]: verbatim(
    'For `compile`: the token for an empty commit that starts CI, as an expression, `app` or `none`. Default: the secret `GH_AW_CI_TRIGGER_TOKEN`, if it exists and the job has no token or app of its own.',
  ),
  'excluded-files': list(text(), 'Globs. These paths are left out of the change.'),
  'max-patch-size': withDefault(integer('The most KB in the lines that are added and removed.', { max: 10_240 }), 1024),
  'max-patch-files': withDefault(integer('The most files that a change may touch.'), 100),
  'patch-format': withDefault(
    choice(['am', 'bundle'], 'Which file is converted where a gh-aw recording has both a `.patch` and a `.bundle`.'),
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
