import { GitHubError, isForbidden, isNotFound, isStatus } from '../../lib/github/errors.js';
import { isKnownError } from '../../lib/github/known-errors.js';
import { type Permissions, permissionsYaml } from '../../lib/github/permissions.js';
import type { Run } from '../../lib/run-context/run.js';
import { messageOf } from '../../lib/util/errors.js';
import { fullName, type Repo, sameRepo } from '../../lib/util/repo.js';

interface ErrorContext {
  readonly run: Run;
  readonly repo?: Repo;
  /** What the item's type needs. */
  readonly permissions: Permissions;
}

function suggestFix(error: GitHubError, { run, repo, permissions }: ErrorContext): string {
  const name = repo ? fullName(repo) : 'the repository';
  const crossRepoHint =
    run.repo && !sameRepo(repo, run.repo)
      ? ` GITHUB_TOKEN cannot write outside ${fullName(run.repo)}: pass a token that can.`
      : '';
  const { outcomeUnknown, rateLimited, secretDetected, status = 500 } = error.facts;
  if (outcomeUnknown) {
    return 'The outcome is unknown. Apply the recording again: it first looks for what was written.';
  }
  if (rateLimited) return 'Apply the recording again once the rate limit has reset.';
  if (isStatus(error, 401)) return 'The token is wrong or has expired. Pass a valid one.';
  if (isKnownError(error, 'issuesDisabled'))
    return `Issues are turned off in ${name}. Turn them on under Settings > General > Features.`;
  if (isKnownError(error, 'actionsMayNotCreatePulls')) {
    return 'Turn on "Allow GitHub Actions to create and approve pull requests" under Settings > Actions > General.';
  }
  if (isKnownError(error, 'repositoryArchived')) return `${name} is archived, and so read-only.`;
  if (isKnownError(error, 'repositoryLocked'))
    return `${name} is locked. Apply the recording again once it is unlocked.`;
  if (secretDetected)
    return 'Push protection found a secret in the change. Nothing of the change was published. Revoke the secret if it is real.';
  if (isForbidden(error) && run.event?.fromFork && run.event.name !== 'pull_request_target') {
    return 'The pull request comes from a fork, so GITHUB_TOKEN is read-only whatever the job asks for. Apply the recording from a workflow_run workflow, or replay the run with a token that can write.';
  }
  if (isForbidden(error))
    return `The token lacks a permission.${crossRepoHint} ${run.replayedFrom ? 'It' : 'The job'} needs \`${permissionsYaml(permissions)}\``;
  if (isNotFound(error)) return `It does not exist in ${name}, or the token cannot see it.${crossRepoHint}`;
  return status >= 500 ? 'GitHub did not answer properly. Apply the recording again later.' : '';
}

/** Why something was not written, and what to do about it. */
export function explain(error: unknown, context: ErrorContext): string {
  if (!(error instanceof GitHubError)) return messageOf(error);
  return `${error.message.replace(/\.?\s*$/, '.')} ${suggestFix(error, context)}`.trim();
}
