import type { Engine, EngineSetup } from './engine.js';
import { agentFiles, mcpJson, sharedAgentPath } from './launch.js';

function files({ servers }: EngineSetup): Record<string, string> {
  return { 'mcp.json': mcpJson(servers, ({ allowed }) => ({ tools: allowed })) };
}

/** Any command, or the workflow's own steps. They get the paths of the prompt and the MCP configuration. */
export const custom: Engine = {
  id: 'custom',
  capabilities: ['max-turns', 'steps'],
  secrets: () => ({}),
  start: (run) => ({
    args: [],
    files: files(run),
    workspaceFiles: agentFiles(run.agents, sharedAgentPath),
    env: {
      ...(run.model && { GH_AW_MODEL: run.model }),
      ...(run.maxTurns && { GH_AW_MAX_TURNS: String(run.maxTurns), GITHUB_AW_MAX_TURNS: String(run.maxTurns) }),
    },
  }),
  describe: () => [],
  files,
  agentPath: sharedAgentPath,
  parseLog: () => ({}),
};
