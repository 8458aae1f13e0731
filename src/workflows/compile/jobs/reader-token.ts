import { APP_TOKEN_STEP, type GitHubTool } from '../../parse/github-tool.js';
import { expression, type Step } from '../../parse/syntax.js';
import type { Build } from './build.js';

/** The scopes of a job's token that an app's token can have too. */
const APP_SCOPES =
  `actions checks contents deployments discussions issues packages pages pull-requests repository-projects
  security-events statuses vulnerability-alerts`.split(/\s+/);
/** Minting fails if the app lacks a permission that is asked for, so `read-all` asks only for the common ones. */
const COMMON_SCOPES = ['actions', 'contents', 'issues', 'pull-requests'];

function appOf({ tools: { github } }: Build): GitHubTool['github-app'] {
  return github ? github['github-app'] : undefined;
}

/** The output that holds the minted token, which must be redacted like a secret. */
export function mintedToken(build: Build): string[] {
  return appOf(build) && !build.useSamples ? [`steps.${APP_TOKEN_STEP}.outputs.token`] : [];
}

/** The step that mints the token with which the agent reads GitHub, if it is an app's. */
export function readerTokenSteps(build: Build): Step[] {
  const app = appOf(build);
  if (!app) return [];
  const { permissions } = build;
  const levels =
    typeof permissions === 'string' ? COMMON_SCOPES.map((scope) => [scope, 'read']) : Object.entries(permissions);
  const granted = levels.filter(([scope = '', level]) => APP_SCOPES.includes(scope) && level !== 'none');
  const { owner, repositories = owner ? [expression('github.event.repository.name')] : [] } = app;
  const all = repositories.includes('*');
  const inputs = {
    'client-id': app['client-id'],
    'private-key': app['private-key'],
    owner: owner ?? (all ? expression('github.repository_owner') : undefined),
    repositories: all ? undefined : repositories.join(',') || undefined,
    // With no permission named, the token would have all that the app has.
    ...Object.fromEntries([['metadata', 'read'], ...granted].map(([scope, level]) => [`permission-${scope}`, level])),
  };
  return [{ id: APP_TOKEN_STEP, uses: 'actions/create-github-app-token@v3', with: inputs }];
}
