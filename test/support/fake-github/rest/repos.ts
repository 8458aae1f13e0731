import { ANONYMOUS, forbid, isBot } from '../access.js';
import { found, refuse } from '../errors.js';
import { ok, page, route } from '../route.js';
import { showIssueType, showRepo, showUser } from './shapes.js';

const LEGACY_ROLES: Record<string, string> = { admin: 'admin', maintain: 'write', write: 'write', none: 'none' };

export const repoRoutes = [
  route('GET /user', null, ({ caller }) =>
    caller.kind === 'app' || caller === ANONYMOUS ? forbid(caller) : ok(showUser(caller.login)),
  ),
  route('GET /app', null, () => refuse(401, 'A JSON web token could not be decoded')),
  route('GET /repos/{owner}/{repo}', 'metadata', ({ repo }) => ok(showRepo(repo))),
  route('GET /repos/{owner}/{repo}/issue-types', 'metadata', ({ repo }) =>
    ok(repo.issueTypes.map((name) => showIssueType(repo, name))),
  ),
  route('GET /orgs/{org}/teams/{team_slug}/members', null, (call) => {
    if (!call.caller.permissions.members) forbid(call.caller);
    return page(call, found(call.repo.teamMembers[call.param('team_slug')]), showUser);
  }),
  route('GET /repos/{owner}/{repo}/collaborators', 'metadata', (call) =>
    page(call, Object.entries(call.repo.collaborators), ([login, role]) => ({ ...showUser(login), role_name: role })),
  ),
  route('GET /repos/{owner}/{repo}/collaborators/{username}', 'metadata', ({ repo, param }) =>
    Object.hasOwn(repo.collaborators, param('username')) ? { status: 204 } : refuse(404, 'Not Found'),
  ),
  route('GET /repos/{owner}/{repo}/collaborators/{username}/permission', 'metadata', ({ repo, param }) => {
    const login = param('username');
    const known = Object.entries(repo.collaborators).find(([name]) => name.toLowerCase() === login.toLowerCase());
    // https://github.com/anthropics/claude-code-action/issues/387
    if (login === 'Copilot') refuse(404, 'Copilot is not a user');
    const role = known?.[1] ?? (repo.settings.private || isBot(login) ? 'none' : 'read');
    return ok({ permission: LEGACY_ROLES[role] ?? 'read', role_name: role, user: showUser(login) });
  }),
];
