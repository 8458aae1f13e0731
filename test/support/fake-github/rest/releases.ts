import { found, invalid, refuse } from '../errors.js';
import type { Release } from '../model.js';
import type { FakeRepo } from '../repo.js';
import { type Call, type Json, ok, page, route } from '../route.js';
import { showUser } from './shapes.js';

const RELEASES = '/repos/{owner}/{repo}/releases';

function showRelease(repo: FakeRepo, { id, nodeId, tag, name, body, draft, author, createdAt }: Release): Json {
  const html_url = `${repo.htmlUrl}/releases/tag/${tag}`;
  return {
    id,
    node_id: nodeId,
    tag_name: tag,
    name,
    body,
    draft,
    html_url,
    author: showUser(author),
    created_at: createdAt,
  };
}

function byId({ repo, param }: Call): Release {
  return found(repo.releases.find(({ id }) => id === Number(param('release_id'))));
}

export const releaseRoutes = [
  route(`GET ${RELEASES}`, 'contents', (call) =>
    page(call, call.repo.releases.toReversed(), (release) => showRelease(call.repo, release)),
  ),
  route(`GET ${RELEASES}/tags/{tag}`, 'contents', ({ repo, param }) =>
    ok(showRelease(repo, found(repo.releases.find(({ tag, draft }) => tag === param('tag') && !draft)))),
  ),
  route(`GET ${RELEASES}/{release_id}`, 'contents', (call) => ok(showRelease(call.repo, byId(call)))),
  route<Partial<Release>>(`PATCH ${RELEASES}/{release_id}`, 'contents', (call) => {
    // https://docs.github.com/en/rest/releases/releases#update-a-release
    if (call.repo.settings.workflowsChanged && call.caller.permissions.workflows !== 'write') refuse(404, 'Not Found');
    const release = byId(call);
    const { body = release.body, name = release.name, draft = release.draft } = call.body;
    if (body.length > 125_000) invalid('Release', 'body', 'custom', 'body is too long (maximum is 125000 characters)');
    return ok(showRelease(call.repo, Object.assign(release, { body, name, draft })));
  }),
];
