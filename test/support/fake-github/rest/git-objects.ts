import { forbid } from '../access.js';
import { found, Refusal, refuse } from '../errors.js';
import type { Person, TreeEntry } from '../git.js';
import { type Commit, person, readCommit } from '../history.js';
import type { FakeRepo } from '../repo.js';
import { type Call, created, type Json, ok, type Reply, type Route, route } from '../route.js';

type NewEntry = Partial<Omit<TreeEntry, 'sha'>> & { sha?: string | null; content?: string };
type TreeBody = { tree: NewEntry[]; base_tree?: string };
type CommitBody = { message: string; tree: string; parents?: string[]; author?: Person; committer?: Person };

const GIT = '/repos/{owner}/{repo}/git';
const TYPES: Record<string, string> = { '040000': 'tree', '160000': 'commit' };
const WEB_FLOW = { name: 'GitHub', email: 'noreply@github.com' };
const EMPTY_TREE = '4b825dc642cb6eb9a060e54bf8d69288fbee4904';

export function gitRoute<Body>(name: string, handler: (call: Call<Body>) => Reply): Route {
  return route<Body>(name, 'contents', (call) =>
    call.repo.git.refs().size === 0 ? refuse(409, 'Git Repository is empty.') : handler(call),
  );
}

export function showGitCommit(repo: FakeRepo, { sha, tree, parents, author, committer, message }: Commit): Json {
  const verified = committer.email === WEB_FLOW.email;
  return {
    sha,
    html_url: `${repo.htmlUrl}/commit/${sha}`,
    message,
    author,
    committer,
    tree: { sha: tree },
    parents: parents.map((parent) => ({ sha: parent })),
    verification: { verified, reason: verified ? 'valid' : 'unsigned' },
  };
}

function findTree(repo: FakeRepo, name: string): string | undefined {
  if (repo.git.typesOf([name])[0] === 'tree') return name;
  const commit = repo.resolve(name);
  return commit && readCommit(repo.git, commit).tree;
}

function checkEntry({ caller }: Call, { path = '', mode, type, sha, content }: NewEntry): void {
  if (!mode) refuse(422, 'Must supply a valid tree.mode');
  if (type && type !== (TYPES[mode] ?? 'blob')) refuse(422, 'tree.mode does not match tree.type');
  if ((sha === undefined) === (content === undefined)) {
    refuse(422, 'Must supply either tree.sha or tree.content. Request will be rejected if both are present.');
  }
  if (path.split('/').some((part) => /^(\.{0,2}|\.git[. ]*|git~1)$|\0/i.test(part))) {
    refuse(422, 'tree.path contains a malformed path component');
  }
  if (path.startsWith('.github/workflows/') && caller.permissions.workflows !== 'write') {
    if (caller.kind === 'app') forbid(caller);
    refuse(404, 'Not Found');
  }
}

/** https://docs.github.com/en/rest/git/blobs#create-a-blob */
function scanForSecrets(repo: FakeRepo, content = ''): void {
  if (!repo.settings.blockedSecrets.some((secret) => content.includes(secret))) return;
  throw new Refusal(422, 'Repository rule violations found', undefined, {
    secret_scanning: { bypass_placeholders: [] },
  });
}

function createTree(call: Call<TreeBody>): string {
  const { repo, body } = call;
  if (body.tree.length === 0) refuse(422, 'Invalid tree info');
  for (const entry of body.tree) checkEntry(call, entry);
  for (const { content } of body.tree) scanForSecrets(repo, content);
  const base = body.base_tree && (findTree(repo, body.base_tree) ?? refuse(422, 'base_tree is not a valid tree oid'));
  const named = body.tree.filter(({ sha, mode }) => typeof sha === 'string' && mode !== '160000');
  for (const [index, type] of repo.git.typesOf(named.map(({ sha }) => sha ?? '')).entries()) {
    const expected = TYPES[named[index]?.mode ?? ''] ?? 'blob';
    if (type !== expected) refuse(422, `tree.sha ${named[index]?.sha} is not a valid ${expected}`);
  }
  const inline = repo.git.writeBlobs(body.tree.flatMap(({ content }) => content ?? []));
  let kept = base ? repo.git.listTree(base, '-r') : [];
  const added: Omit<TreeEntry, 'type'>[] = [];
  for (const { path = '', mode = '', sha } of body.tree) {
    const others = kept.filter((entry) => entry.path !== path && !entry.path.startsWith(`${path}/`));
    if (sha === null && others.length === kept.length) refuse(422, 'GitRPC::BadObjectState');
    kept = others;
    if (sha === null) continue;
    if (sha && mode === '040000') {
      added.push(...repo.git.listTree(sha, '-r').map((entry) => ({ ...entry, path: `${path}/${entry.path}` })));
    } else added.push({ path, mode, sha: sha ?? inline.shift() ?? '' });
  }
  return repo.git.writeTree([...kept, ...added]);
}

export const gitObjectRoutes = [
  gitRoute<{ content: string; encoding?: string }>(
    `POST ${GIT}/blobs`,
    ({ repo, body: { content, encoding = 'utf-8' } }) => {
      if (encoding !== 'utf-8' && encoding !== 'base64') refuse(422, 'encoding must be utf-8 or base64');
      const bytes = Buffer.from(content, encoding);
      scanForSecrets(repo, bytes.toString('latin1'));
      if (bytes.length > 40 * 2 ** 20) refuse(422, 'Sorry, your input was too large to process.');
      return created({ sha: repo.git.writeBlobs([bytes])[0] });
    },
  ),
  gitRoute(`GET ${GIT}/blobs/{file_sha}`, ({ repo, param }) => {
    const sha = param('file_sha');
    if (repo.git.typesOf([sha])[0] !== 'blob') refuse(404, 'Not Found');
    const bytes = repo.git.readBlob(sha);
    return ok({ sha, size: bytes.length, encoding: 'base64', content: bytes.toString('base64') });
  }),
  gitRoute<TreeBody>(`POST ${GIT}/trees`, (call) => {
    const sha = createTree(call);
    return created({ sha, tree: call.repo.git.listTree(sha), truncated: false });
  }),
  gitRoute(`GET ${GIT}/trees/{tree_sha}`, ({ repo, param, query }) => {
    const sha = found(findTree(repo, param('tree_sha')));
    const tree = repo.git.listTree(sha, ...(query.recursive === undefined ? [] : ['-r', '-t']));
    return ok({ sha, tree: tree.slice(0, 100_000), truncated: tree.length > 100_000 });
  }),
  gitRoute<CommitBody>(
    `POST ${GIT}/commits`,
    ({ repo, caller, body: { tree, parents = [], message, author, committer } }) => {
      const [treeType, ...parentTypes] = repo.git.typesOf([tree, ...parents]);
      if (treeType !== 'tree' && tree !== EMPTY_TREE) refuse(422, 'Tree SHA does not exist');
      if (parentTypes.some((type) => type !== 'commit'))
        refuse(422, 'Parent SHA does not exist or is not a commit object');
      const signer = caller.kind === 'app' ? WEB_FLOW : person(caller.login);
      const sha = repo.git.writeCommit(
        tree,
        parents,
        message,
        author ?? person(caller.login),
        committer ?? author ?? signer,
      );
      return created(showGitCommit(repo, readCommit(repo.git, sha)));
    },
  ),
  gitRoute(`GET ${GIT}/commits/{commit_sha}`, ({ repo, param }) => {
    const sha = param('commit_sha');
    return repo.resolve(sha) === sha ? ok(showGitCommit(repo, readCommit(repo.git, sha))) : refuse(404, 'Not Found');
  }),
];
