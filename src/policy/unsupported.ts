import { matchesAny } from '../lib/util/names.js';

/** gh-aw's types and top-level keys that have no counterpart here. */
export const UNSUPPORTED_KEYS: readonly string[] = [
  'upload-artifact',
  'autofix-code-scanning-alert',
  'scripts',
  'actions',
  'comment-memory',
  'approve-workflow-run',
  'upload-code-coverage',
  'create-security-advisory',
  'add-security-advisory-comment',
  'set-issue-status',
  'request-continuation',
  'authorization',
  'token-broker',
  'jira-*',
  'linear-*',
  'ado-*',
];

const NO_FORKS = 'The branch is always in the repository of the pull request. Remove it.';

/** gh-aw's options that have no counterpart here, with what to do instead. */
const UNSUPPORTED_OPTIONS: Readonly<Record<string, string>> = {
  artifacts: 'A custom job gets only its items. Upload the files in "post-steps", and download them in the job.',
  'body-footer': 'Only the types that post a text take it. Remove it here.',
  data: 'Ask the agent to put its JSON in a code block of the body.',
  'field-definitions': 'Create the fields in the project, or let an update-project item create them.',
  footer: 'Only the types that post a text take it. Remove it here.',
  'head-github-app': NO_FORKS,
  'head-github-token': NO_FORKS,
  'head-repo': NO_FORKS,
};

const toKebabCase = (key: string): string => key.toLowerCase().replaceAll('_', '-');

export function isUnsupportedKey(key: string): boolean {
  return matchesAny(toKebabCase(key), UNSUPPORTED_KEYS);
}

export function unsupportedOptionHint(key: string): string | undefined {
  return Object.hasOwn(UNSUPPORTED_OPTIONS, toKebabCase(key)) ? UNSUPPORTED_OPTIONS[toKebabCase(key)] : undefined;
}

/** Whether it is an item field of one of gh-aw's features that have no counterpart here. */
export function isUnsupportedField(key: string): boolean {
  return ['data', 'stack-position', 'stack-root', 'dependencies'].includes(toKebabCase(key));
}
