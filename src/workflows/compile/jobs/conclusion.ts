import { mergePermissions } from '../../../lib/github/permissions.js';
import { reportsFailures } from '../../../policy/settings.js';
import { expression, type Job } from '../../parse/syntax.js';
import { withAddition } from './additions.js';
import { ACTIVATED, action, type Build } from './build.js';
import { activationToken, statusCommentOf } from './replies.js';
import { afterAgent, type WriteSettings } from './settings.js';
import { tokenFor } from './tokens.js';

/** The last job, which posts the status comment and reports a failure, if the workflow asks for either. */
export function conclusionJob(build: Build, { runner }: WriteSettings, jobs: readonly string[]): Job | undefined {
  const { settings } = build.policy;
  const repo = settings['failure-issue-repo'];
  const opensIssue = reportsFailures(settings);
  const status = statusCommentOf(build);
  const addition = build.additions.conclusion;
  if (!status.ends && !opensIssue && !addition) return undefined;
  const needed = mergePermissions([status.permissions, opensIssue ? { issues: 'write' } : {}]);
  // Activation's token wrote the first comment, but may not reach another repository.
  const { token, steps, permissions } =
    opensIssue && repo
      ? {
          ...tokenFor(build, { permissions: needed }, status.ends ? ['', repo] : [repo]),
          permissions: settings['github-app'] ? {} : needed,
        }
      : activationToken(build, needed);
  const inputs = { 'github-token': token, needs: expression('toJSON(needs)'), 'status-comment': status.input };
  const job = {
    ...afterAgent(build, jobs),
    'runs-on': runner,
    permissions,
    steps: [...steps, { uses: action(build, 'report'), with: inputs }],
  };
  return withAddition(job, ['always()', ACTIVATED], addition);
}
