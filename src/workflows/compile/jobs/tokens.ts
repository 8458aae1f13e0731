import type { Path } from '../../../lib/fields/field.js';
import type { Permissions } from '../../../lib/github/permissions.js';
import type { JsonObject } from '../../../lib/util/json.js';
import { joinWithOr } from '../../../lib/util/text.js';
import { CI_TOKEN } from '../../../outputs/options.js';
import { REGISTRY } from '../../../outputs/registry.js';
import type { Rule } from '../../../policy/policy.js';
import { mentionedTeams } from '../../../policy/settings.js';
import { ANY_NAME, secretsIn } from '../../parse/expression-tree.js';
import { expression, type Job, type Step } from '../../parse/syntax.js';
import type { Build } from './build.js';
import { COPILOT_SECRET, carriesCode, type Write } from './plan.js';

const OWN_REPO = '';

/** The repositories that these rules may write to. The workflow's own is the empty string. */
export function reposOf(rules: readonly Rule[]): string[] {
  return rules.flatMap(({ type, options, unevaluated }) => {
    const defaultRepo = options['target-repo'] ?? OWN_REPO;
    const others = (options['allowed-repos'] ?? []).map((repo) =>
      repo.includes('/') || !defaultRepo.includes('/') ? repo : `${defaultRepo.split('/')[0]}/${repo}`,
    );
    return unevaluated.some((name) => /(target.repo|allowed.repos)$/.test(name))
      ? ['*']
      : [defaultRepo, ...others, ...(type.otherRepos?.(options) ?? [])];
  });
}

export function isOwnRepoOnly(repos: readonly string[]): boolean {
  return repos.every((repo) => repo === OWN_REPO);
}

function appPath({ frontmatter }: Build): Path {
  return frontmatter['github-app'] ? ['github-app'] : ['safe-outputs', 'github-app'];
}

/** The inputs that make an app's token reach these repositories and, where they can be listed, no others. */
function appTokenScope(repos: readonly string[], build: Build): JsonObject {
  if (isOwnRepoOnly(repos)) return {};
  const owners = [...new Set(repos.flatMap((repo) => /^[\w-]+(?=\/)/.exec(repo.toLowerCase()) ?? []))];
  if (owners.length > 1) {
    const advice = 'Give the types that need more their own "github-token".';
    build.problems.error(appPath(build), `An app's token reaches one owner: ${joinWithOr(owners)}. ${advice}`);
  }
  const names = repos.map((repo) => repo.split('/').at(-1) || expression('github.event.repository.name'));
  return {
    owner: owners[0] ?? expression('github.repository_owner'),
    repositories: names.some((name) => name.includes('*')) ? undefined : [...new Set(names)].join(','),
  };
}

/** The app's own `owner` and `repositories` win. The action reads an owner with no repositories as all of them. */
function withNamedScope(scope: JsonObject, { owner, repositories }: NonNullable<Write['app']>): JsonObject {
  if (owner === undefined && !repositories?.length) return scope;
  const needed = scope.owner ? scope.repositories : expression('github.event.repository.name');
  return {
    owner: owner ?? scope.owner ?? expression('github.repository_owner'),
    repositories: repositories?.includes('*') ? undefined : repositories?.join(',') || needed,
  };
}

/** The token of a job that writes, and the step that mints it if it is an app's. `own` is the token of its types. */
export function tokenFor(
  build: Build,
  {
    token: own,
    app: ownApp,
    permissions,
    appPermissions,
  }: Pick<Write, 'token' | 'app'> & { permissions: Permissions; appPermissions?: Permissions },
  repos: readonly string[],
): { token: unknown; steps: Step[] } {
  const { 'github-app': sharedApp, 'github-token': shared } = build.policy.settings;
  const app = ownApp ?? sharedApp;
  if (own || !app)
    return { token: own ?? shared ?? expression('secrets.GH_AW_GITHUB_TOKEN || github.token'), steps: [] };
  const inputs = {
    'client-id': app['client-id'] ?? app['app-id'],
    'private-key': app['private-key'],
    ...withNamedScope(appTokenScope(repos, build), app),
    ...Object.fromEntries(
      Object.entries({ ...permissions, ...appPermissions }).map(([scope, level]) => [`permission-${scope}`, level]),
    ),
  };
  return {
    token: expression('steps.app-token.outputs.token'),
    steps: [{ id: 'app-token', uses: 'actions/create-github-app-token@v3', with: inputs }],
  };
}

export const CI_SECRET = 'GH_AW_CI_TRIGGER_TOKEN';

/** The token for the empty commit that starts CI, and the step that mints it if the job has not done so. */
export function ciTokenFor(build: Build, write: Write, rules: readonly Rule[]): { token?: unknown; steps: Step[] } {
  const { 'github-app': app, 'github-token': shared } = build.policy.settings;
  const { ciToken } = write;
  if (!rules.some(carriesCode) || ciToken === 'none') return { steps: [] };
  if (ciToken === 'app') {
    if (!write.token) return { token: expression('steps.app-token.outputs.token'), steps: [] };
    const { steps } = tokenFor(build, { permissions: { contents: 'write' } }, reposOf(rules));
    return {
      token: expression('steps.ci-token.outputs.token'),
      steps: steps.map((step) => ({ ...step, id: 'ci-token' })),
    };
  }
  // The commits of any token but GITHUB_TOKEN start CI by themselves.
  const startsCi = write.token || write.app || app || shared;
  return { token: ciToken ?? (startsCi ? undefined : expression(`secrets.${CI_SECRET}`)), steps: [] };
}

function checkTypeTokens({ type, options, path = [] }: Rule, { policy, problems }: Build): void {
  const { 'github-app': app, 'github-token': token } = options;
  if (app && (app['client-id'] ?? app['app-id']) === undefined)
    problems.invalid([...path, 'github-app'], 'needs "client-id"');
  if (app && type.calls)
    problems.warn([...path, 'github-app'], `${type.name} needs no token, so this app is not used.`);
  if (app && token) problems.warn([...path, 'github-token'], '"github-app" wins over this token. Keep one.');
  if (options[CI_TOKEN] === 'app' && !app && !policy.settings['github-app'])
    problems.invalid([...path, CI_TOKEN], 'is "app", and there is no "github-app". Add one, or give a token');
}

function warnOfInsufficientToken({ type, options, path = [] }: Rule, { policy, problems }: Build): void {
  const { 'github-token': shared } = policy.settings;
  const app = options['github-app'] ?? policy.settings['github-app'];
  if (options['github-token']) return;
  if (app && type.assignsCopilot?.(options)) {
    const assigners = REGISTRY.filter((other) => other.assignsCopilot && other.target).map(({ name }) => name);
    const advice = type.creates
      ? `Give ${type.name} a user's token as its "github-token", or use ${joinWithOr(assigners)}.`
      : `${type.name} uses ${shared ? '"github-token"' : `the secret ${COPILOT_SECRET}`} instead, which must be a user's token.`;
    problems.warn(path, `The token of "github-app" cannot assign Copilot. ${advice}`);
  }
  const missing = Object.keys(type.appPermissions?.(options) ?? {});
  if (app || shared || missing.length === 0 || type.assignsCopilot?.(options)) return;
  problems.warn(
    path,
    `${type.name} needs the permission ${missing.join(' and ')}, which GITHUB_TOKEN cannot have. Set "github-app" or "github-token", or add the secret ${type.tokenSecret ?? 'GH_AW_GITHUB_TOKEN'}.`,
  );
}

/** Checks the token settings, above all that the agent's job holds no secret that a write job uses. */
export function checkTokens(build: Build, agent: Job): void {
  const { policy, frontmatter, problems } = build;
  const { 'github-app': app, 'github-token': shared } = policy.settings;
  if (app && (app['client-id'] ?? app['app-id']) === undefined) problems.invalid(appPath(build), 'needs "client-id"');
  if (app && shared) problems.warn(['safe-outputs', 'github-token'], '"github-app" wins over this token. Keep one.');
  if (!app && !shared && mentionedTeams(policy.settings).length > 0) {
    problems.warn(
      ['safe-outputs', 'mentions'],
      '"allowed-teams" needs the permission members, which GITHUB_TOKEN cannot have. Set "github-app" or "github-token", or add the secret GH_AW_GITHUB_TOKEN.',
    );
  }
  const ownTokens = policy.rules.map(({ options }) => [
    options['github-token'],
    options['github-app']?.['private-key'],
    options[CI_TOKEN],
  ]);
  const { on } = build.triggers;
  // A token under `on` that only searches may be the agent's too.
  const replyToken = (on.reaction || on['status-comment'] || on.label_command) && on['github-token'];
  const tokens = [shared, app?.['private-key'], ownTokens, replyToken, on['github-app']?.['private-key']];
  for (const rule of policy.rules) {
    checkTypeTokens(rule, build);
    warnOfInsufficientToken(rule, build);
  }
  const userTokens = policy.rules.flatMap(({ type, options }) =>
    type.assignsCopilot?.(options) ? COPILOT_SECRET : (type.tokenSecret ?? []),
  );
  const writeSecrets = [...secretsIn(tokens), ...userTokens, 'GH_AW_GITHUB_TOKEN', CI_SECRET, ANY_NAME].filter(
    (name) => name !== 'GITHUB_TOKEN',
  );
  for (const name of secretsIn([agent, frontmatter.env]).filter((one) => writeSecrets.includes(one))) {
    const key = Object.entries(frontmatter).find(
      ([part, value]) =>
        !['safe-outputs', 'github-app', 'jobs', 'on'].includes(part) && secretsIn(value).includes(name),
    )?.[0];
    const message =
      name === ANY_NAME
        ? "An expression could hand the agent's job any secret, write tokens too. Name each one, as in secrets.NAME"
        : `The secret ${name} is a write token, and the agent's job would hold it. Give the agent a token that only reads`;
    if (frontmatter.strict === false) problems.warn([key ?? 'imports'], `${message}.`);
    else problems.error([key ?? 'imports'], `${message}, or set "strict: false".`);
  }
}
