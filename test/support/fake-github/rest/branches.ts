import { forbid } from '../access.js';
import { found } from '../errors.js';
import { readCommit } from '../history.js';
import type { Protection, Status } from '../model.js';
import { onCommit, protectionOf } from '../pull-state.js';
import { type Call, type Json, ok, page, route } from '../route.js';
import { showCheck } from './checks.js';
import { showCommit } from './commits.js';

const REPO = '/repos/{owner}/{repo}';

function commitOf({ repo, param }: Call): string {
  const ref = param('ref');
  return found(
    repo.pulls.some((pull) => pull.headSha === ref) ? ref : repo.resolve(ref),
    `No commit found for SHA: ${ref}`,
  );
}

function showStatus({ context, state }: Status): Json {
  return { context, state };
}

function showRequiredChecks({ requiredChecks: contexts = [] }: Protection = {}): Json {
  return { contexts, checks: contexts.map((context) => ({ context })) };
}

function showRules({ requiredChecks = [], requiredApprovals = 0, only }: Protection): Json[] {
  if (only) return only.map((type) => ({ type }));
  const checks = { required_status_checks: requiredChecks.map((context) => ({ context })) };
  return [
    { type: 'pull_request', parameters: { required_approving_review_count: requiredApprovals } },
    ...(requiredChecks.length > 0 ? [{ type: 'required_status_checks', parameters: checks }] : []),
  ];
}

export const branchRoutes = [
  route(`GET ${REPO}/branches`, 'contents', (call) => {
    const heads = [...call.repo.git.refs()].filter(([ref]) => ref.startsWith('refs/heads/'));
    return page(call, heads, ([ref, sha]) => {
      const name = ref.replace('refs/heads/', '');
      return { name, commit: { sha }, protected: Boolean(protectionOf(call.repo, name)) };
    });
  }),
  route(`GET ${REPO}/branches/{branch}`, 'contents', ({ repo, param }) => {
    const name = param('branch');
    const commit = showCommit(repo, readCommit(repo.git, found(repo.git.tip(name), 'Branch not found')));
    const classic = repo.settings.protectedBranches[name];
    const protection = { enabled: Boolean(classic), required_status_checks: showRequiredChecks(classic) };
    return ok({ name, commit, protected: Boolean(protectionOf(repo, name)), protection });
  }),
  route(`GET ${REPO}/branches/{branch}/protection`, 'administration', ({ repo, param }) => {
    const protection = found(repo.settings.protectedBranches[param('branch')], 'Branch not protected');
    const reviews = { required_approving_review_count: protection.requiredApprovals ?? 0 };
    return ok({ required_status_checks: showRequiredChecks(protection), required_pull_request_reviews: reviews });
  }),
  route(`GET ${REPO}/rules/branches/{branch}`, 'metadata', (call) => {
    const rules = call.repo.settings.rules[call.param('branch')];
    return page(call, rules ? showRules(rules) : [], (rule) => rule);
  }),
  route(`GET ${REPO}/commits/{ref}/check-runs`, 'checks', (call) => {
    // A fine-grained token has no Checks permission to grant.
    if (call.repo.settings.private && call.caller.fineGrained) forbid(call.caller);
    const sha = commitOf(call);
    const checks = onCommit(call.repo, call.repo.checks, sha).filter(
      ({ name }) => (call.query.check_name ?? name) === name,
    );
    return page(call, checks, (check) => showCheck(call.repo, check, sha), 'check_runs');
  }),
  route(`GET ${REPO}/commits/{ref}/statuses`, 'statuses', (call) =>
    page(call, onCommit(call.repo, call.repo.statuses, commitOf(call)).reverse(), showStatus),
  ),
  route(`GET ${REPO}/commits/{ref}/status`, 'statuses', (call) => {
    const sha = commitOf(call);
    const latest = [
      ...new Map(onCommit(call.repo, call.repo.statuses, sha).map((status) => [status.context, status])).values(),
    ];
    const states = latest.map(({ state }) => state);
    // With no status at all, GitHub says `pending`.
    const undecided = states.length === 0 || states.includes('pending');
    const state =
      states.includes('failure') || states.includes('error') ? 'failure' : undecided ? 'pending' : 'success';
    const reply = page(call, latest, showStatus, 'statuses');
    return { ...reply, body: { ...(reply.body as Json), state, sha } };
  }),
];
