import { mergePermissions } from '../../../lib/github/permissions.js';
import { reportsFailures, STATUS_MESSAGES } from '../../../policy/settings.js';
import { allOf, expression, type Job } from '../../parse/syntax.js';
import { replyPermissions } from './activation.js';
import { ACTIVATED, action, type Build } from './build.js';
import { afterAgent, type WriteSettings } from './settings.js';
import { tokenFor } from './tokens.js';

/** The last job, which posts the status comment and reports a failure, if the policy asks for either. */
export function conclusionJob(build: Build, { runner }: WriteSettings, jobs: readonly string[]): Job | undefined {
  const { messages = {}, 'failure-issue-repo': repo } = build.policy.settings;
  const opensIssue = reportsFailures(build.policy.settings);
  const comments = STATUS_MESSAGES.some((name) => messages[name]);
  if (!comments && !opensIssue) return undefined;
  const permissions = mergePermissions([
    comments ? replyPermissions(build.triggers) : {},
    opensIssue ? { issues: 'write' } : {},
  ]);
  // The job's own token wrote the first comment, but cannot reach another repository.
  const { token, steps } =
    opensIssue && repo
      ? tokenFor(build, { permissions }, comments ? ['', repo] : [repo])
      : { token: expression('github.token'), steps: [] };
  const { needs, env } = afterAgent(build, jobs);
  return {
    needs,
    if: allOf('always()', ACTIVATED),
    'runs-on': runner,
    permissions,
    env,
    steps: [
      ...steps,
      { uses: action(build, 'report'), with: { 'github-token': token, needs: expression('toJSON(needs)') } },
    ],
  };
}
