import { forbid } from '../access.js';
import { found, refuse } from '../errors.js';
import { mergeBase } from '../history.js';
import { protectionOf } from '../pull-state.js';
import type { FakeRepo } from '../repo.js';
import { created, type Json, ok } from '../route.js';
import { gitRoute } from './git-objects.js';

const GIT = '/repos/{owner}/{repo}/git';

function showRef(ref: string, sha: string): Json {
  return { ref, object: { type: 'commit', sha } };
}

function checkCommit(repo: FakeRepo, sha: string): void {
  if (repo.git.typesOf([sha])[0] !== 'commit') refuse(422, 'Object does not exist');
}

function movableRef(repo: FakeRepo, ref: string): string {
  const sha = repo.git.refs().get(ref) ?? refuse(422, 'Reference does not exist');
  const protection = protectionOf(repo, ref.replace('refs/heads/', ''));
  if (protection && !protection.only) refuse(422, `Protected branch update failed for ${ref}.`);
  return sha;
}

export const gitRefRoutes = [
  gitRoute(`GET ${GIT}/ref/{ref}`, ({ repo, param }) => {
    const ref = `refs/${param('ref')}`;
    return ok(showRef(ref, found(ref.startsWith('refs/pull/') ? repo.resolve(ref) : repo.git.refs().get(ref))));
  }),
  gitRoute(`GET ${GIT}/matching-refs/{ref}`, ({ repo, param }) =>
    ok([...repo.git.refs()].filter(([ref]) => ref.startsWith(`refs/${param('ref')}`)).map((pair) => showRef(...pair))),
  ),
  gitRoute<{ ref: string; sha: string }>(`POST ${GIT}/refs`, ({ repo, caller, body: { ref, sha } }) => {
    // https://github.com/cli/cli/issues/9514
    if (repo.settings.workflowsChanged && caller.permissions.workflows !== 'write') forbid(caller);
    if (!/^refs\/.+\/./.test(ref)) refuse(422, "Reference name must start with 'refs/' and have at least two slashes.");
    if (repo.git.refs().has(ref)) refuse(422, 'Reference already exists');
    checkCommit(repo, sha);
    if (!repo.git.setRef(ref, sha)) refuse(422, `Reference update failed: ${ref} is not a valid ref name.`);
    return created(showRef(ref, sha));
  }),
  gitRoute<{ sha: string; force?: boolean }>(`PATCH ${GIT}/refs/{ref}`, ({ repo, param, body: { sha, force } }) => {
    const ref = `refs/${param('ref')}`;
    const old = movableRef(repo, ref);
    checkCommit(repo, sha);
    if (!force && mergeBase(repo.git, old, sha) !== old) refuse(422, 'Update is not a fast forward');
    repo.git.setRef(ref, sha);
    return ok(showRef(ref, sha));
  }),
  gitRoute(`DELETE ${GIT}/refs/{ref}`, ({ repo, param }) => {
    const ref = `refs/${param('ref')}`;
    repo.git.text(['update-ref', '-d', ref, movableRef(repo, ref)]);
    return { status: 204 };
  }),
];
