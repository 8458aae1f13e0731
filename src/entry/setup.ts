import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import * as core from '@actions/core';
import { ITEMS_FILE } from '../lib/recording/manifest.js';
import { RUN_VARIABLES, runFrom } from '../lib/run-context/environment.js';
import { workspaceAt } from '../lib/run-context/workspace.js';
import { UsageError } from '../lib/util/errors.js';
import { NAME } from '../lib/util/product.js';
import { keptFolders, restoreKeptFolders } from '../pipeline/kept-folders.js';
import type { Policy } from '../policy/policy.js';
import { createJobFolder, log, policyInput, runAction, setOutput, workspaceDir } from './support/action.js';

async function restoreMemories(policy: Policy, recording: string): Promise<void> {
  // Few workflows have a memory, so the others do not load the client.
  const [{ createClient }, { connectionInput, runnerFetch }] = await Promise.all([
    import('../lib/github/client.js'),
    import('./support/github.js'),
  ]);
  const { token, ...connection } = connectionInput();
  const run = runFrom(process.env);
  if (!token || !run.repo)
    throw new UsageError('Restoring the memory needs the input "github-token", and GITHUB_REPOSITORY.');
  const github = createClient({ ...connection, token, log, fetch: runnerFetch });
  const workspace = { ...workspaceAt(workspaceDir(), process.env), recording };
  await restoreKeptFolders(policy, { github, run, repo: run.repo, workspace, log });
}

await runAction(async () => {
  const policy = policyInput();
  const folder = createJobFolder('setup');
  const dir = join(folder, 'recording');
  const policyFile = join(folder, 'policy.json');
  const mcpConfig = join(folder, 'mcp.json');
  const cli = fileURLToPath(new URL('cli.js', import.meta.url));
  const policyJson = JSON.stringify({ 'safe-outputs': policy.block });

  // Some agent CLIs start a server with an empty environment, so all that it needs is named here. No token is.
  const passed = [...RUN_VARIABLES, 'PATH', 'RUNNER_TEMP'].filter((name) => process.env[name]);
  const env = {
    ...Object.fromEntries(passed.map((name) => [name, process.env[name]])),
    SAFE_OUTPUTS_WORKSPACE: workspaceDir(),
  };
  const server = { command: process.execPath, args: [cli, 'serve', '--config', policyFile, '--dir', dir], env };

  mkdirSync(dir);
  writeFileSync(join(dir, ITEMS_FILE), '');
  writeFileSync(policyFile, policyJson);
  writeFileSync(mcpConfig, `${JSON.stringify({ mcpServers: { [NAME]: server } }, null, 2)}\n`);
  for (const name of ['SAFE_OUTPUTS', 'GH_AW_SAFE_OUTPUTS', 'GITHUB_AW_SAFE_OUTPUTS'])
    core.exportVariable(name, join(dir, ITEMS_FILE));
  // So that the job's later steps need not repeat the input.
  if (core.getInput('config')) core.exportVariable('SAFE_OUTPUTS_CONFIG', policyJson);
  setOutput('mcp-config', mcpConfig);
  setOutput('dir', dir);
  setOutput('cli', cli);
  if (keptFolders(policy).length > 0) await restoreMemories(policy, dir);
  log(`The agent may ask for: ${policy.rules.map(({ type }) => type.name).join(', ')}.`);
});
