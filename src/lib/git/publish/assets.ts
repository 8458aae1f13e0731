import { isKnownError } from '../../github/known-errors.js';
import type { Payloads } from '../../recording/payloads.js';
import { Failure } from '../../util/errors.js';
import { type FileChange, objectId } from '../format.js';
import { Remote, type RemoteAccess, type Snapshot } from './remote.js';
import { createCommit, editTree } from './upload.js';

interface Asset {
  readonly branch: string;
  /** Made from the content's hash, so that no file is ever replaced. */
  readonly name: string;
  readonly payload: string;
}

/** Runs of one workflow share a branch, so another may move it between our read and our write. */
const ATTEMPTS = 4;

/**
 * Adds one commit to a branch, which starts as an orphan. `plan` gives the edits for the branch as it is, and is asked
 * again if the branch moves meanwhile. Returns `undefined` if there are no edits.
 */
export async function addCommit(
  remote: Remote,
  branch: string,
  message: string,
  payloads: Payloads,
  plan: (head: string | undefined, files: Snapshot) => Promise<FileChange[]> | FileChange[],
): Promise<string | undefined> {
  for (let attempt = 1; attempt <= ATTEMPTS; attempt++) {
    const head = await remote.fetchHead(branch);
    const base = head && (await remote.fetchTreeId(head));
    const edits = await plan(head, base ? await remote.fetchSnapshot(base) : new Map());
    if (edits.length === 0) return undefined;
    const tree = await editTree(remote, base, edits, payloads);
    const commit = await createCommit(remote, message, tree, head ? [head] : []);
    try {
      if (!head) await remote.createBranch(branch, commit);
      if (!head || (await remote.fastForward(branch, commit))) return commit;
    } catch (error) {
      if (!isKnownError(error, 'refExists')) throw error;
    }
  }
  throw new Failure(`The branch ${branch} moved during each of ${ATTEMPTS} attempts to add to it. Run the job again.`);
}

/** Adds a file to the branch. Returns false if it is there already. */
export async function storeAsset(
  connection: RemoteAccess,
  { branch, name, payload }: Asset,
  payloads: Payloads,
): Promise<boolean> {
  const remote = new Remote(connection);
  const after = { mode: '100644', blob: objectId('blob', payloads.read(payload)), payload };
  await remote.refuseDefaultBranch(branch, 'Set "branch" to one under assets/.');
  let isNew = false;
  await addCommit(remote, branch, `Add ${name}`, payloads, (head, files) => {
    if (!head && !branch.startsWith('assets/')) {
      throw new Failure(
        `There is no branch ${branch}, and a new one must start with assets/. Create it, or change "branch".`,
      );
    }
    isNew = files.get(name)?.blob !== after.blob;
    return isNew ? [{ path: name, after }] : [];
  });
  return isNew;
}
