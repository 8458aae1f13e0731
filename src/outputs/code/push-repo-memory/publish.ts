import { posix } from 'node:path';
import { type Change, type FileChange, objectId, type Version } from '../../../lib/git/format.js';
import { fileFolderConflicts, quoted } from '../../../lib/git/paths.js';
import { addCommit } from '../../../lib/git/publish/assets.js';
import { Remote, type Snapshot } from '../../../lib/git/publish/remote.js';
import { Failure, Refusal } from '../../../lib/util/errors.js';
import { fullName } from '../../../lib/util/repo.js';
import type { ApplyContext, Outcome } from '../../context.js';
import { checkCount, PLAIN_FILE } from './limits.js';
import { branchOf, type Memory, repoOf } from './memory.js';

/** Named by its content, so that it replaces no other file. */
function conflictCopy(path: string, { blob }: Version): string {
  const { dir, name, ext } = posix.parse(path);
  return posix.join(dir, `${name}.conflict-${blob.slice(0, 8)}${ext}`);
}

/** Puts this run's changes on top of the branch as it is now. Where another run changed the same file, both versions stay. */
function merge(files: readonly FileChange[], current: Snapshot): { edits: FileChange[]; conflicts: string[] } {
  const edits: FileChange[] = [];
  const conflicts: string[] = [];
  const deleted = new Set(
    files
      .filter(({ path, before, after }) => !after && current.get(path)?.blob === before?.blob)
      .map(({ path }) => path),
  );
  const kept = [...current.keys()].filter((path) => !deleted.has(path));
  const blocked = new Set(
    fileFolderConflicts(
      files.map(({ path }) => path),
      kept,
    ),
  );
  for (const { path, before, after } of files) {
    const theirs = current.get(path);
    if (theirs?.blob === after?.blob) continue;
    if (theirs?.blob === before?.blob && !(after && blocked.has(path))) edits.push({ path, before: theirs, after });
    else if (!after) conflicts.push(`Another run changed ${quoted(path)}, so it is not deleted.`);
    else if (!theirs && !blocked.has(path)) {
      edits.push({ path, after });
      conflicts.push(`Another run deleted ${quoted(path)}. This run changed it, so it is kept.`);
    } else {
      const copy = conflictCopy(blocked.has(path) ? path.replaceAll('/', '-') : path, after);
      if (!current.has(copy)) edits.push({ path: copy, after });
      conflicts.push(
        `Another run changed ${quoted(path)} too. That version stays, and this run's is saved as ${quoted(copy)}.`,
      );
    }
  }
  return { edits, conflicts };
}

/** The size limit counts from the old content that the recording gives, so that must be what the branch had. */
async function verifyOldContent(remote: Remote, { parent, commits }: Change): Promise<void> {
  const restored = parent ? await remote.fetchSnapshot(await remote.fetchTreeId(parent)) : undefined;
  const wrong = commits[0]?.files.find(({ path, before }) => before && restored?.get(path)?.blob !== before.blob);
  if (wrong) throw new Refusal(`The recorded old content of ${quoted(wrong.path)} was never on the memory's branch.`);
}

/** Later runs may have changed the files again, so only the message shows that this item was written. */
async function findCommit(
  remote: Remote,
  head: string,
  parent: string | undefined,
  trailer: string,
): Promise<string | undefined> {
  if (head === parent) return undefined;
  const route = 'GET /repos/{owner}/{repo}/commits';
  for await (const { sha, commit } of remote.github.list<{ sha: string; commit: { message: string } }>(route, {
    ...remote.repo,
    sha: head,
  })) {
    if (sha === parent) break;
    if (commit.message.split('\n').includes(trailer)) return sha;
  }
  return undefined;
}

export async function publishMemory(change: Change, memory: Memory, context: ApplyContext): Promise<Outcome> {
  const remote = new Remote({ github: context.github, staged: context.staged, repo: repoOf(memory, context.repo) });
  const branch = branchOf(memory, context.run);
  const repo = fullName(remote.repo);
  const trailer = `Safe-Outputs-Key: ${context.key}`;
  await remote.refuseDefaultBranch(branch, 'Set "branch-name" to another.');

  let earlier: string | undefined;
  let conflicts: string[] = [];
  const message = `Update the memory${context.run.id ? ` in run ${context.run.id}` : ''}\n\n${trailer}`;
  const commit = await addCommit(remote, branch, message, context.payloads, async (head, current) => {
    if (!head && !memory['create-orphan']) {
      throw new Failure(
        `There is no branch ${branch}, and "create-orphan" is false. Create it, and run the job again.`,
      );
    }
    earlier = head && (await findCommit(remote, head, change.parent, trailer));
    if (earlier) return [];
    const merged = merge(change.commits[0]?.files ?? [], current);
    ({ conflicts } = merged);
    if (conflicts.length > 0) await verifyOldContent(remote, change);
    const growth =
      merged.edits.filter(({ before }) => !before).length - merged.edits.filter(({ after }) => !after).length;
    checkCount(current.size, current.size + growth, memory);
    if (merged.edits.length === 0 || current.size + growth > 0) return merged.edits;
    // GitHub does not document how it treats an empty tree, so one file stays.
    const empty = new Uint8Array();
    const placeholder = { mode: PLAIN_FILE, blob: objectId('blob', empty), payload: context.payloads.write(empty) };
    return [...merged.edits.filter(({ path }) => path !== '.gitkeep'), { path: '.gitkeep', after: placeholder }];
  });

  const written = { repo, url: `${context.run.serverUrl}/${repo}/tree/${branch}` };
  if (earlier) return { ...written, status: 'already-applied', data: { branch, sha: earlier } };
  for (const conflict of conflicts) context.warn(conflict);
  if (commit === undefined && !context.staged)
    return { ...written, status: 'unchanged', reason: 'There is nothing new to save.' };
  return { ...written, data: { branch, sha: commit } };
}
