import { withEnv } from '../parse/syntax.js';
import type { Engine } from './engine.js';
import { mcpJson, optionVariables, sharedAgentPath } from './launch.js';

/** The workflow's own steps. They get the prompt and the MCP configuration, and what they do with them is theirs. */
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
