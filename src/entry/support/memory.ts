import { runFrom } from '../../lib/run-context/environment.js';
import { workspaceAt } from '../../lib/run-context/workspace.js';
import { UsageError } from '../../lib/util/errors.js';
import { keptFolders, restoreKeptFolders } from '../../pipeline/kept-folders.js';
import type { Policy } from '../../policy/policy.js';
import { log, workspaceDir } from './action.js';

/** Fills the folder of each repository memory. The action that starts the recording does this. */
export async function restoreMemories(policy: Policy, recording: string): Promise<void> {
  if (keptFolders(policy).length === 0) return;
  // Few workflows have a memory, so the others do not load the client.
  const [{ createClient }, { connectionInput, runnerFetch }] = await Promise.all([
    import('../../lib/github/client.js'),
    import('./github.js'),
  ]);
  const { token, ...connection } = connectionInput();
  const run = runFrom(process.env);
  if (!token || !run.repo)
    throw new UsageError('Restoring the memory needs the input "github-token", and GITHUB_REPOSITORY.');
  const github = createClient({ ...connection, token, log, fetch: runnerFetch });
  const workspace = { ...workspaceAt(workspaceDir(), process.env), recording };
  await restoreKeptFolders(policy, { github, run, repo: run.repo, workspace, log });
}
