import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import * as core from '@actions/core';
import { readEventPayload, runFrom } from '../lib/run-context/environment.js';
import { SHARED_DIR } from '../lib/run-context/workspace.js';
import { messageOf } from '../lib/util/errors.js';
import { NAME } from '../lib/util/product.js';
import { eventTexts } from '../operations/activate/text.js';
import { textRules } from '../pipeline/gate/text-rules.js';
import type { Policy } from '../policy/policy.js';
import { policyJson, recordingVariables, setUpCollector } from '../workflows/runner/collector.js';
import { createJobFolder, log, policyInput, runAction, setOutput, warn, workspaceDir } from './support/action.js';
import { restoreMemories } from './support/memory.js';

/** The steps before the agent may leave files there. A workflow that does not must still run. */
function createAgentFolder(): void {
  try {
    mkdirSync(join(SHARED_DIR, 'agent'), { recursive: true });
  } catch (error) {
    warn(`Cannot create ${SHARED_DIR}/agent: ${messageOf(error)}`);
  }
}

function setEventTexts({ settings }: Policy): void {
  const { GITHUB_EVENT_NAME: event, GITHUB_EVENT_PATH: path } = process.env;
  if (!event || !path) return;
  const run = runFrom(process.env);
  const texts = eventTexts(event, readEventPayload(path), textRules(settings, { run, repo: run.repo, secrets: [] }));
  for (const [name, text] of Object.entries(texts)) if (text) setOutput(name, text);
}

await runAction(async () => {
  const policy = policyInput();
  const folder = createJobFolder('setup');
  const dir = join(folder, 'recording');
  const mcpConfig = join(folder, 'mcp.json');
  const cli = fileURLToPath(new URL('cli.js', import.meta.url));
  const server = setUpCollector({ policy, dir, cli }, folder, workspaceDir(), process.env);
  writeFileSync(mcpConfig, `${JSON.stringify({ mcpServers: { [NAME]: server } }, null, 2)}\n`);
  for (const [name, value] of Object.entries(recordingVariables(dir))) core.exportVariable(name, value);
  // So that the job's later steps need not repeat the input.
  if (core.getInput('config')) core.exportVariable('SAFE_OUTPUTS_CONFIG', policyJson(policy));
  setOutput('mcp-config', mcpConfig);
  setOutput('dir', dir);
  setOutput('cli', cli);
  createAgentFolder();
  setEventTexts(policy);
  await restoreMemories(policy, dir);
  log(`The agent may ask for: ${policy.rules.map(({ type }) => type.name).join(', ')}.`);
});
