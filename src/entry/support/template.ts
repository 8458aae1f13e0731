import { createClient } from '../../lib/github/client.js';
import { runFrom } from '../../lib/run-context/environment.js';
import { UsageError } from '../../lib/util/errors.js';
import type { FileReader, Template } from '../../workflows/agent-setup/template.js';
import { filesInWorkspace, filesOnGitHub } from '../../workflows/agent-setup/template-files.js';
import { log, workspaceDir } from './action.js';
import { connectionInput, runnerFetch } from './github.js';

/** The files of the commit that the run started from. */
export function filesOfRun(template: Template | undefined): FileReader {
  if (!template?.['from-github']) return filesInWorkspace(workspaceDir());
  const [{ repo }, commit] = [runFrom(process.env), process.env.GITHUB_SHA];
  if (!repo || !commit) throw new UsageError('GITHUB_REPOSITORY and GITHUB_SHA must be set, as a runner sets them.');
  const { token = '', ...addresses } = connectionInput();
  return filesOnGitHub(createClient({ ...addresses, token, fetch: runnerFetch, log }), repo, commit);
}
