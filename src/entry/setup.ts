import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import * as core from '@actions/core';
import { ITEMS_FILE } from '../lib/recording/manifest.js';
import { RUN_VARIABLES } from '../lib/run-context/environment.js';
import { NAME } from '../lib/util/product.js';
import { createJobFolder, log, policyInput, runAction, setOutput, workspaceDir } from './support/action.js';

await runAction(() => {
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
  log(`The agent may ask for: ${policy.rules.map(({ type }) => type.name).join(', ')}.`);
});
