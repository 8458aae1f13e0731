import { fileURLToPath } from 'node:url';
import * as core from '@actions/core';
import { prepareAgent } from '../workflows/agent-setup/prepare.js';
import { createJobFolder, runAction, setOutput, workspaceDir } from './support/action.js';
import { filesOfRun } from './support/template.js';

await runAction(async () => {
  const dir = createJobFolder('agent');
  const { prompt, mcpConfig } = await prepareAgent({
    input: (name) => core.getInput(name, { trimWhitespace: false }),
    env: process.env,
    dir,
    workspace: workspaceDir(),
    files: filesOfRun,
    hook: [process.execPath, fileURLToPath(new URL('network-hook.js', import.meta.url))],
  });
  for (const prefix of ['GH_AW', 'GITHUB_AW']) {
    core.exportVariable(`${prefix}_PROMPT`, prompt);
    core.exportVariable(`${prefix}_MCP_CONFIG`, mcpConfig);
  }
  core.exportVariable('SAFE_OUTPUTS_AGENT_DIR', dir);
  setOutput('dir', dir);
});
