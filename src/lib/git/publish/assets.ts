import { isKnownError } from '../../github/known-errors.js';
import type { Payloads } from '../../recording/payloads.js';
import { Failure, Refusal } from '../../util/errors.js';
import { objectId } from '../format.js';
import { Remote, type RemoteAccess } from './remote.js';
import { createCommit, editTree } from './upload.js';

interface Asset {
  readonly branch: string;
  /** Made from the content's hash, so that no file is ever replaced. */
  readonly name: string;
  readonly payload: string;
}

/** Runs of one workflow share a branch, so another may move it between our read and our write. */
const ATTEMPTS = 4;

/** Adds a file to the branch, which starts as an orphan. Returns false if it is there already. */
export async function storeAsset(
  connection: RemoteAccess,
  { branch, name, payload }: Asset,
  payloads: Payloads,
): Promise<boolean> {
  const remote = new Remote(connection);
  const after = { mode: '100644', blob: objectId('blob', payloads.read(payload)), payload };
  if (branch === (await remote.fetchDefaultBranch())) {
    throw new Refusal(`${branch} is the default branch, which is never pushed to. Set "branch" to one under assets/.`);
  }
  for (let attempt = 1; attempt <= ATTEMPTS; attempt++) {
    const head = await remote.fetchHead(branch);
    if (!head && !branch.startsWith('assets/')) {
      throw new Failure(
        `There is no branch ${branch}, and a new one must start with assets/. Create it, or change "branch".`,
      );
    }
    const base = head && (await remote.fetchTreeId(head));
    if (base && (await remote.fetchSnapshot(base)).get(name)?.blob === after.blob) return false;
    const tree = await editTree(remote, base, [{ path: name, after }], payloads);
    const commit = await createCommit(remote, `Add ${name}`, tree, head ? [head] : []);
    try {
      if (!head) await remote.createBranch(branch, commit);
      if (!head || (await remote.fastForward(branch, commit))) return true;
    } catch (error) {
      if (!isKnownError(error, 'refExists')) throw error;
    }
  }
  throw new Failure(`The branch ${branch} moved during each of ${ATTEMPTS} attempts to add to it. Run the job again.`);
}
