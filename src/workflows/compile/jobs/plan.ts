import { mergePermissions, type Permissions } from '../../../lib/github/permissions.js';
import { canonicalJson } from '../../../lib/util/json.js';
import { toolName } from '../../../outputs/definition.js';
import { CI_TOKEN } from '../../../outputs/options.js';
import { type Policy, permissionsFor, type Rule } from '../../../policy/policy.js';
import { mentionedTeams, type Settings } from '../../../policy/settings.js';
import { expression } from '../../parse/syntax.js';

/** One job that writes. */
export interface Write {
  readonly name: string;
  readonly rules: readonly Rule[];
  readonly permissions: Permissions;
  /** The additional permissions that an app's token needs. */
  readonly appPermissions: Permissions;
  /** The types' own token, if they have one. */
  readonly token?: unknown;
  /** The types' own app, if they have one. */
  readonly app?: Settings['github-app'];
  /** The types' `github-token-for-extra-empty-commit`. */
  readonly ciToken?: unknown;
  readonly environment?: unknown;
  /** The jobs whose temporary ids it may use. */
  readonly after: readonly Write[];
  /**
   * Set if this job may refer to something created by types (`by`) that wait for approval. The job is then generated
   * twice: one copy runs immediately, and the `late` copy runs instead when the recording has such a reference.
   */
  readonly held?: { readonly by: readonly string[]; readonly late: boolean };
  /**
   * A later job with the same token and at least these permissions. If this job's items use the host's temporary ids,
   * the host applies them too, and this job is skipped.
   */
  readonly host?: Write;
}

const CREATES_NOTHING = 4;

const RUNS_LAST = 5;

/** The order in which things usually refer to each other: a comment to a pull request, and that to an issue. */
function rankOf(rule: Rule): number {
  const rank = ['issue', 'discussion', 'pull-request', 'comment'].indexOf(rule.type.creates ?? '');
  if (rank >= 0) return rank;
  if (rule.type.creates === 'project') return 2.5;
  if (rule.type.runsLast) return RUNS_LAST;
  // Between pull requests and comments, since a comment may show an asset or announce a push.
  return permissionsFor([rule]).contents === 'write' && !rule.type.afterPush ? 2.5 : CREATES_NOTHING;
}

function rank({ rules }: Pick<Write, 'rules'>): number {
  return Math.min(...rules.map(rankOf));
}

export function typesOf(rules: readonly Rule[]): string[] {
  return rules.map(({ type }) => type.name);
}

export function writes(rule: Rule): boolean {
  const { type, options } = rule;
  const levels = Object.values({ ...permissionsFor([rule]), ...type.appPermissions?.(options) });
  return !options.staged && (levels.includes('write') || type.calls !== undefined);
}

export function environmentOf(rule: Rule, { settings }: Policy): unknown {
  return rule.options.environment ?? settings.environment;
}

function tokenOf({ token, app }: Pick<Write, 'token' | 'app'>, { settings }: Policy): unknown {
  if (app) return canonicalJson(app);
  return token ?? (settings['github-app'] ? 'app' : settings['github-token']);
}

/** The secret that holds the token of a user who has Copilot. */
export const COPILOT_SECRET = 'GH_AW_AGENT_TOKEN';

/** The token that a type takes in place of the usual one. */
function specialToken({ type, options }: Rule, { settings }: Policy): unknown {
  if (type.calls) return expression('github.token');
  if (type.tokenSecret && !settings['github-app'] && !settings['github-token'])
    return expression(`secrets.${type.tokenSecret} || secrets.GH_AW_GITHUB_TOKEN || github.token`);
  // Only a user can assign Copilot. A type that creates something keeps the app, which is to be its author.
  if (!type.assignsCopilot?.(options) || (type.creates && settings['github-app'])) return undefined;
  return (
    settings['github-token'] ?? expression(`secrets.${COPILOT_SECRET} || secrets.GH_AW_GITHUB_TOKEN || github.token`)
  );
}

/** A type's own app wins over every token, unless only a user can do the type's work. */
function ownApp({ type, options }: Rule): Settings['github-app'] {
  return type.calls || (type.assignsCopilot?.(options) && !type.creates) ? undefined : options['github-app'];
}

function appPermissionsOf({ type, options }: Rule, { settings }: Policy): Permissions {
  return { ...(mentionedTeams(settings).length > 0 && { members: 'read' }), ...type.appPermissions?.(options) };
}

export function carriesCode({ type }: Rule): boolean {
  return CI_TOKEN in type.options;
}

function groupsOf(policy: Policy): Write[] {
  const groups = new Map<string, Write>();
  const pushes = policy.rules.some(({ type }) => type.pushes);
  for (const rule of policy.rules.filter(writes)) {
    const app = ownApp(rule);
    const shared = {
      permissions: permissionsFor([rule]),
      appPermissions: app || policy.settings['github-app'] ? appPermissionsOf(rule, policy) : {},
      token: app ? undefined : (rule.options['github-token'] ?? specialToken(rule, policy)),
      app,
      ciToken: rule.options[CI_TOKEN],
      environment: environmentOf(rule, policy),
    };
    // What depends on a push must not share a job with a type that runs before the push.
    const afterPush = pushes && rule.type.afterPush === 'skip';
    const key = canonicalJson({ ...shared, token: tokenOf(shared, policy), afterPush });
    const { name = toolName(rule.type.name), rules = [] } = groups.get(key) ?? {};
    groups.set(key, { ...shared, name, rules: [...rules, rule], after: [] });
  }
  const waits = ({ environment }: Write): number => (environment ? 1 : 0);
  return [...groups.values()].sort((a, b) => rank(a) - rank(b) || waits(a) - waits(b));
}

function needsNoApproval({ environment, held }: Write): boolean {
  return !environment && !held?.late;
}

/** The jobs that create something that others may refer to, and never wait for approval. */
export function ungatedCreators(planned: readonly Write[]): Write[] {
  return planned.filter((write) => rank(write) < CREATES_NOTHING && needsNoApproval(write));
}

function withHost(write: Write, later: readonly Write[], policy: Policy): Write {
  const isPlain = ({ environment, held }: Write): boolean => !environment && !held;
  const canHost = (other: Write): boolean =>
    isPlain(other) &&
    other.rules.some(({ type }) => type.creates && type.creates !== 'comment') &&
    tokenOf(other, policy) === tokenOf(write, policy) &&
    (!write.rules.some(carriesCode) || other.ciToken === write.ciToken) &&
    canonicalJson(
      mergePermissions([write.permissions, write.appPermissions, other.permissions, other.appPermissions]),
    ) === canonicalJson({ ...other.permissions, ...other.appPermissions });
  return { ...write, host: isPlain(write) ? later.findLast(canHost) : undefined };
}

/** The jobs that have this job as their `host`. */
export function hostedJobs({ name }: Write, planned: readonly Write[]): Write[] {
  return planned.filter(({ host }) => host?.name === name);
}

/** One job for each token, permission set and environment, in an order that lets temporary ids flow. */
export function planWrites(policy: Policy): Write[] {
  const planned: Write[] = [];
  for (const group of groupsOf(policy)) {
    const all = planned.filter((write) => rank(write) < CREATES_NOTHING || rank(group) === RUNS_LAST);
    // What depends on a push waits for that push's approval too.
    const isAwaited = ({ rules }: Write): boolean =>
      rules.some(({ type }) => type.pushes) && group.rules.some(({ type }) => type.afterPush);
    const immediate = all.filter((write) => needsNoApproval(write) || (isAwaited(write) && !write.held));
    const gated = all.flatMap(({ environment, rules }) => (environment ? rules : []));
    const by = typesOf(gated.filter(({ type }) => type.creates));
    if (group.environment) planned.push({ ...group, after: all });
    else if (by.length === 0) planned.push({ ...group, after: immediate });
    else {
      planned.push({ ...group, after: immediate, held: { by, late: false } });
      planned.push({ ...group, name: `${group.name}_after_approval`, after: all, held: { by, late: true } });
    }
  }
  return planned.map((write, index) => withHost(write, planned.slice(index + 1), policy));
}

/** The tools of each write job up to the last that creates something, since earlier jobs cannot use its ids. */
export function orderOfTools(policy: Policy): string[][] {
  const planned = planWrites(policy).filter(({ held }) => !held?.late);
  const groups = planned.flatMap((write) =>
    write.host ? [] : [[...hostedJobs(write, planned), write].flatMap(({ rules }) => rules)],
  );
  const last = groups.findLastIndex((rules) => rules.some(({ type }) => type.creates));
  return last > 0 ? groups.slice(0, last + 1).map((rules) => typesOf(rules).map(toolName)) : [];
}
