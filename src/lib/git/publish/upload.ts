import { isUtf8 } from 'node:buffer';
import { isForbidden, isNotFound } from '../../github/errors.js';
import type { Payloads } from '../../recording/payloads.js';
import { Failure } from '../../util/errors.js';
import { contentOf, type FileChange, objectId } from '../format.js';
import { fileFolderConflicts, listPaths } from '../paths.js';
import type { CommitStep } from './plan.js';
import { type Remote, WORKFLOWS_ADVICE, WorkflowsForbidden } from './remote.js';

/** GitHub answers 502 to a very large request for a tree. */
const ENTRIES_PER_REQUEST = 100;
const MAX_INLINE_BYTES = 64 * 1024;

/** Creates the steps' commits on top of `parent`, and returns the last one. No ref moves. */
export async function uploadCommits(
  remote: Remote,
  parent: string,
  steps: readonly CommitStep[],
  payloads: Payloads,
): Promise<string> {
  let head = parent;
  for (const step of steps) {
    await uploadTree(remote, step, payloads);
    head = await createCommit(remote, step.message, step.tree, [
      head,
      ...(step.secondParent ? [step.secondParent] : []),
    ]);
  }
  return head;
}

async function uploadTree(remote: Remote, step: CommitStep, payloads: Payloads): Promise<void> {
  let tree = step.from;
  for (const files of step.edits) tree = await editTree(remote, tree, files, payloads);
  if (tree !== step.tree && !remote.staged) {
    throw new Failure(`GitHub built the tree ${tree} where the recording has ${step.tree}, so nothing was published.`);
  }
}

/**
 * With no author and no committer, GitHub signs the commit as the token's owner.
 * https://docs.github.com/en/authentication/managing-commit-signature-verification/about-commit-signature-verification#signature-verification-for-bots
 */
export function createCommit(
  remote: Remote,
  message: string,
  tree: string,
  parents: readonly string[],
): Promise<string> {
  return createObject(remote, 'commits', { message, tree, parents });
}

/** The id of `base` with the files changed, or of a new tree that holds only them. */
export async function editTree(
  remote: Remote,
  base: string | undefined,
  files: readonly FileChange[],
  payloads: Payloads,
): Promise<string> {
  const knownBlobs = new Set(files.flatMap(({ before }) => before?.blob ?? []));
  let tree = base;
  for (const batch of batchesOf(files)) {
    const entries: object[] = [];
    for (const file of batch) entries.push(await uploadEntry(remote, file, knownBlobs, payloads));
    try {
      tree = await createObject(remote, 'trees', { base_tree: tree, tree: entries });
    } catch (error) {
      const workflows = batch.map(({ path }) => path).filter((path) => path.startsWith('.github/workflows/'));
      if (workflows.length === 0 || !(isForbidden(error) || isNotFound(error))) throw error;
      throw new WorkflowsForbidden(`The token may not change ${listPaths(workflows)}. ${WORKFLOWS_ADVICE}`);
    }
  }
  return tree ?? objectId('tree', new Uint8Array());
}

/**
 * GitHub does not document the order in which it applies entries, so a path that blocks a new file is deleted in an
 * earlier request.
 */
function batchesOf(files: readonly FileChange[]): FileChange[][] {
  const paths = (kept: boolean): string[] =>
    files.filter(({ after }) => Boolean(after) === kept).map(({ path }) => path);
  const deferred = new Set(fileFolderConflicts(paths(true), paths(false)));
  return [files.filter(({ path }) => !deferred.has(path)), files.filter(({ path }) => deferred.has(path))].flatMap(
    (group) =>
      Array.from({ length: Math.ceil(group.length / ENTRIES_PER_REQUEST) }, (_, index) =>
        group.slice(index * ENTRIES_PER_REQUEST, (index + 1) * ENTRIES_PER_REQUEST),
      ),
  );
}

async function uploadEntry(
  remote: Remote,
  { path, before, after }: FileChange,
  knownBlobs: Set<string>,
  payloads: Payloads,
): Promise<object> {
  const mode = (after ?? before)?.mode;
  const entry = { path, mode, type: mode === '160000' ? 'commit' : 'blob' };
  const bytes = after && !knownBlobs.has(after.blob) ? contentOf(after, payloads) : undefined;
  if (!after || !bytes) return { ...entry, sha: after?.blob ?? null };
  // Inline content saves a request, and is exact only for bytes that survive as a JSON string.
  if (bytes.length > 0 && bytes.length <= MAX_INLINE_BYTES && isUtf8(bytes) && !bytes.includes(0)) {
    return { ...entry, content: bytes.toString() };
  }
  const sha = await createObject(remote, 'blobs', { content: bytes.toString('base64'), encoding: 'base64' });
  knownBlobs.add(sha);
  return { ...entry, sha };
}

/** An unreferenced object is harmless, so the request may be repeated. */
async function createObject(
  { github, repo }: Remote,
  kind: 'blobs' | 'trees' | 'commits',
  body: object,
): Promise<string> {
  const route = `POST /repos/{owner}/{repo}/git/${kind}` as const;
  return (await github.write<{ sha: string }>(route, { ...repo, ...body }, { repeatable: true })).sha;
}
