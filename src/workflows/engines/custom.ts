import { withEnv } from '../parse/syntax.js';
import type { Engine } from './engine.js';
import { mcpJson, optionVariables, sharedAgentPath } from './launch.js';

/** The workflow's own steps. They get the paths of the prompt and the MCP configuration. */
export const custom: Engine = {
  id: 'custom',
  capabilities: ['max-turns', 'steps'],
  secrets: () => ({}),
  installSteps: () => [],
  runSteps: ({ options }) =>
    withEnv(options.steps ?? [], { ...optionVariables(options), GITHUB_AW_MAX_TURNS: options['max-turns'] }),
  files: ({ servers }) => ({ 'mcp.json': mcpJson(servers, ({ allowed }) => ({ tools: allowed })) }),
  agentPath: sharedAgentPath,
  parseLog: () => ({}),
};
