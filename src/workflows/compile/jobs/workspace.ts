import { posix } from 'node:path';
import { isObject, type JsonObject } from '../../../lib/util/json.js';
import { STEPS_BEFORE_AGENT } from '../../parse/agent-job.js';
import type { Checkout } from '../../parse/checkout.js';
import { canReadContents } from '../../parse/permissions.js';
import { expression, type Step } from '../../parse/syntax.js';
import { codeTypes } from '../../parse/tools.js';
import { startsOn } from '../../parse/triggers.js';
import type { Build } from './build.js';

const ROOT = '.';
const OWN_REPOSITORY = /^\$\{\{\s*github\.repository\s*\}\}$/;

/** The token goes to git through variables, so that no file of the checkout holds it. */
const FETCH = `export GIT_CONFIG_COUNT=1 GIT_CONFIG_KEY_0="http.$GITHUB_SERVER_URL/.extraheader"
export GIT_CONFIG_VALUE_0="Authorization: basic $(printf 'x-access-token:%s' "$TOKEN" | base64 | tr -d '\\n')"
git fetch --no-tags --stdin`;

function isCheckout({ uses }: Step): boolean {
  return /^actions\/checkout@/i.test(String(uses));
}

/** Turns `persist-credentials` off in the user's checkout steps, unless a step sets it. */
export function withoutCredentials(steps: readonly Step[] = []): Step[] {
  return steps.map((step) =>
    isCheckout(step)
      ? { ...step, with: { 'persist-credentials': false, ...(isObject(step.with) && step.with) } }
      : step,
  );
}

/** The author's steps with `added` after their checkout, which would empty the workspace; or else before them all. */
export function afterCheckout(steps: readonly Step[], added: readonly Step[]): Step[] {
  const atRoot = steps.findLastIndex((step) => isCheckout(step) && !(isObject(step.with) && step.with.path));
  const first = atRoot >= 0 ? atRoot : steps.findIndex(isCheckout);
  const next = first < 0 ? 0 : steps.findIndex((step, index) => index > first && !isCheckout(step));
  return steps.toSpliced(next < 0 ? steps.length : next, 0, ...added);
}

function folderOf({ path = ROOT }: Checkout): string {
  return posix.join(path, ROOT).replace(/\/$/, '');
}

function isOwn({ repository, wiki }: Checkout): boolean {
  return !wiki && (repository === undefined || OWN_REPOSITORY.test(repository));
}

function repositoryOf({ repository = expression('github.repository'), wiki }: Checkout): string {
  return wiki ? repository.replace(/(\.wiki)?$/, '.wiki') : repository;
}

/** Two entries for one folder become one that has all that either asks for. Otherwise the first wins. */
function merged(first: Checkout, second: Checkout): Checkout {
  const depths = [first, second].flatMap((entry) => entry['fetch-depth'] ?? []);
  const united = (key: 'fetch' | 'sparse-checkout'): string[] | undefined =>
    (first[key] || second[key]) && [...new Set([...(first[key] ?? []), ...(second[key] ?? [])])];
  return {
    ...second,
    ...first,
    'fetch-depth': depths.length === 0 ? undefined : depths.includes(0) ? 0 : Math.max(...depths),
    fetch: united('fetch'),
    'sparse-checkout': united('sparse-checkout'),
    lfs: first.lfs || second.lfs,
    current: first.current || second.current,
  };
}

/** One checkout for each folder, outer ones first. The workflow's repository is at the root unless an entry is. */
function checkoutsOf({ frontmatter, permissions }: Build): Checkout[] {
  const { checkout, steps = [] } = frontmatter;
  if (checkout === false) return [];
  const folders = new Map<string, Checkout>();
  for (const entry of checkout ?? []) {
    const earlier = folders.get(folderOf(entry));
    folders.set(folderOf(entry), earlier ? merged(earlier, entry) : entry);
  }
  if (!folders.has(ROOT) && canReadContents(permissions) && !steps.some(isCheckout)) folders.set(ROOT, {});
  const depth = (entry: Checkout): number => (folderOf(entry) === ROOT ? 0 : folderOf(entry).split('/').length);
  return [...folders.values()].sort((a, b) => depth(a) - depth(b));
}

function checkCheckouts({ frontmatter, policy, problems }: Build, planned: readonly Checkout[]): void {
  const { checkout, steps = [] } = frontmatter;
  const [code] = codeTypes(policy);
  if (code && planned.length === 0 && !steps.some(isCheckout)) {
    const [path, advice] =
      checkout === false ? ['checkout', 'Remove this key'] : ['permissions', 'Add "contents: read"'];
    problems.error([path], `${code} needs a checkout. ${advice}, or check out in "steps".`);
  }
  const entries = checkout || [];
  for (const [index, entry] of entries.entries()) {
    const earlier = entries.slice(0, index);
    const differs = (other: Checkout): boolean =>
      repositoryOf(other) !== repositoryOf(entry) || Boolean(other.ref && entry.ref && other.ref !== entry.ref);
    const problem =
      (earlier.some((other) => folderOf(other) === folderOf(entry) && differs(other)) &&
        'An earlier checkout goes into the same folder. Give this one a "path" of its own.') ||
      (entry.current && earlier.some(({ current }) => current) && 'Only one checkout can be "current".') ||
      (entry['github-app'] && entry['github-token'] && 'Give a checkout "github-app" or "github-token", not both.');
    if (problem) problems.error(['checkout', index], problem);
  }
}

function takesPushes({ policy }: Build): boolean {
  return policy.rules.some(({ type }) => type.pushes);
}

function followsPullRequest(entry: Checkout): boolean {
  return isOwn(entry) && entry.ref === undefined;
}

/**
 * The condition under which the pull request's head is checked out. A fork's never is, because its code would run
 * beside the job's secrets.
 */
function headCondition(build: Build): string | undefined {
  const { triggers, policy } = build;
  const pushes = takesPushes(build);
  // A new pull request must start on its base.
  if (!pushes && codeTypes(policy).length > 0) return undefined;
  const called = startsOn(triggers, 'workflow_call');
  // The event pull_request checks out the change merged into its base, which is wrong only for a push.
  const events = Object.keys(triggers.events).filter(
    (name) => name.startsWith('pull_request') && (pushes || name !== 'pull_request'),
  );
  const repositories = [
    ...(called || events.length > 0 ? ['github.event.pull_request.head.repo.full_name'] : []),
    ...(called || startsOn(triggers, 'issue_comment') ? ['needs.activation.outputs.head_repo'] : []),
  ];
  if (repositories.length === 0) return undefined;
  const keepsMerge = !pushes && (called || 'pull_request' in triggers.events);
  const repository = repositories.length > 1 ? `(${repositories.join(' || ')})` : repositories[0];
  return `${keepsMerge ? "github.event_name != 'pull_request' && " : ''}${repository} == github.repository`;
}

/** Whether the checkout depends on where the head of a pull request is. */
export function checksOutHead(build: Build): boolean {
  return headCondition(build) !== undefined && checkoutsOf(build).some(followsPullRequest);
}

function refOf(entry: Checkout, build: Build): string | undefined {
  const condition = followsPullRequest(entry) && headCondition(build);
  const head = "format('refs/pull/{0}/head', github.event.pull_request.number || github.event.issue.number)";
  return condition ? expression(`${condition} && ${head} || ''`) : entry.ref;
}

function refspecOf(pattern: string): string {
  if (pattern === 'refs/pulls/open/*') return '+refs/pull/*/head:refs/remotes/origin/pull/*/head';
  const ref = pattern.startsWith('refs/') ? pattern : `refs/heads/${pattern}`;
  return `+${ref}:${ref.startsWith('refs/tags/') ? ref : ref.replace(/^refs\/(heads\/)?/, 'refs/remotes/origin/')}`;
}

function fetchSteps(entry: Checkout, token = expression('github.token')): Step[] {
  const { fetch = [], 'fetch-depth': depth = 1 } = entry;
  if (fetch.length === 0) return [];
  return [
    {
      name: 'Fetch further refs',
      shell: 'bash',
      'working-directory': entry.path,
      env: { TOKEN: token, REFS: fetch.map(refspecOf).join('\n') },
      run: `${FETCH}${depth > 0 ? ` --depth=${depth}` : ''} origin <<< "$REFS"`,
    },
  ];
}

function appInputs({ 'github-app': app, repository = '' }: Checkout): JsonObject | undefined {
  if (!app) return undefined;
  // Where the repository is an expression, the app's own "owner" and "repositories" must name it.
  const [, owner, name] = /^([\w.-]+)\/([\w.-]+?)(?:\.wiki)?$/.exec(repository) ?? [];
  const scope = { owner: app.owner ?? owner, repositories: app.repositories?.filter((one) => one !== '*').join(',') };
  return { ...app, ...scope, repositories: scope.repositories ?? name, 'permission-contents': 'read' };
}

function stepsOf(entry: Checkout, index: number, build: Build): Step[] {
  const app = appInputs(entry);
  const id = `checkout-token-${index + 1}`;
  const token = app ? expression(`steps.${id}.outputs.token`) : entry['github-token'];
  const inputs = {
    repository: entry.wiki ? repositoryOf(entry) : entry.repository,
    ref: refOf(entry, build),
    path: entry.path,
    token,
    'fetch-depth': entry['fetch-depth'],
    'sparse-checkout': entry['sparse-checkout']?.join('\n'),
    submodules: entry.submodules,
    lfs: entry.lfs,
  };
  return [
    ...(app ? [{ id, uses: 'actions/create-github-app-token@v3', with: app }] : []),
    ...withoutCredentials([{ uses: 'actions/checkout@v7', with: inputs }]),
    ...fetchSteps(entry, token),
  ];
}

export function checkoutSteps(build: Build): Step[] {
  const planned = checkoutsOf(build);
  checkCheckouts(build, planned);
  return planned.flatMap((entry, index) => stepsOf(entry, index, build));
}

function pullRequestNote(build: Build): string {
  const head = headCondition(build);
  return expression(
    [
      head && `${head} && 'The checkout is the head of the pull request.'`,
      "startsWith(github.ref, 'refs/pull/') && 'The checkout is the pull request, merged into its base.'",
      "(github.event.pull_request || github.event.issue.pull_request) && 'The checkout does not have the changes of the pull request. Read them from GitHub.'",
      "''",
    ]
      .filter(Boolean)
      .join(' || '),
  );
}

/** What the prompt says about the workspace, one line each. */
export function workspaceNotes(build: Build): string[] {
  const planned = checkoutsOf(build);
  const { frontmatter, triggers } = build;
  // What the author's own checkout leaves there is not known.
  const isKnown = !STEPS_BEFORE_AGENT.some((key) => frontmatter[key]?.some(isCheckout));
  if (planned.length === 0) return isKnown ? ['No repository is checked out in the workspace.'] : [];
  const notes = planned
    .filter((entry) => planned.length > 1 || folderOf(entry) !== ROOT || !followsPullRequest(entry))
    .map((entry) => {
      const place = folderOf(entry) === ROOT ? 'The workspace' : `The folder ${folderOf(entry)}`;
      const at = entry.ref ? ` at ${entry.ref}` : '';
      return `${place} holds ${repositoryOf(entry)}${at}.${entry.current ? ' This is the repository to work on.' : ''}`;
    });
  const fetched = planned.flatMap(({ fetch = [] }) => fetch.map((pattern) => refspecOf(pattern).replace(/^.*:/, '')));
  const onPullRequest = startsOn(triggers, 'issue_comment', 'pull_request', 'workflow_call');
  return [
    ...notes,
    ...(fetched.length > 0 ? [`These refs are fetched too: ${fetched.join(', ')}.`] : []),
    ...(isKnown && onPullRequest && planned.some(followsPullRequest) ? [pullRequestNote(build)] : []),
  ];
}
