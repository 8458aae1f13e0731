import { asArray, asNumber, asString, dig, type JsonObject } from '../../lib/util/json.js';
import { shellCommand } from '../../lib/util/shell.js';
import { countByName } from '../../lib/util/sums.js';
import type { Usage } from '../../operations/run-status/usage.js';
import { expression, type Step } from '../parse/syntax.js';
import { MEMORY_DIR } from '../parse/tools.js';
import type { Engine, EngineRequest } from './engine.js';
import { mcpJson, npmInstall, optionVariables, runStep } from './launch.js';
import { eventsIn, failedAmong } from './log.js';

function parseLog(text: string): Usage {
  const events = eventsIn(text);
  const ofType = (wanted: string): JsonObject[] => events.filter(({ type }) => type === wanted);
  const result = ofType('result').at(-1);
  const calls = ofType('assistant.message').flatMap((event) => asArray(dig(event, 'data', 'toolRequests')));
  const exitCode = asNumber(result?.exitCode);
  const reason = asString(dig(ofType('session.error').at(-1), 'data', 'message'));
  const failure = exitCode === 0 ? undefined : (reason ?? (exitCode && `Copilot ended with exit code ${exitCode}.`));
  return {
    model: events.map((event) => asString(dig(event, 'data', 'model'))).findLast(Boolean),
    toolCalls: countByName(calls.map((call) => asString(dig(call, 'name')))),
    turns: ofType('assistant.turn_start').length || undefined,
    durationMs: asNumber(dig(result, 'usage', 'sessionDurationMs')),
    failedServers: failedAmong(asArray(dig(ofType('session.mcp_servers_loaded').at(-1), 'data', 'servers'))),
    errors: failure ? [failure] : [],
    unfinished: !result,
  };
}

function runSteps({ options, grants, servers }: EngineRequest): Step[] {
  const tools = [
    ...Object.entries(servers).flatMap(([name, { allowed }]) => allowed?.map((tool) => `${name}(${tool})`) ?? name),
    ...(grants.edit || grants.memory ? ['write'] : []),
    ...(grants.bash === 'all' ? ['shell'] : grants.bash.map((command) => `shell(${command})`)),
    ...(grants.webFetch ? ['web_fetch'] : []),
  ];
  const words = [
    'copilot --output-format json --no-ask-user --disable-builtin-mcps',
    '--additional-mcp-config "@$GH_AW_MCP_CONFIG"',
    shellCommand(tools.flatMap((tool) => ['--allow-tool', tool])),
    grants.memory && `--add-dir ${MEMORY_DIR}`,
    options.model && '--model "$GH_AW_MODEL"',
  ];
  return [runStep(words, optionVariables(options))];
}

export const copilot: Engine = {
  id: 'copilot',
  capabilities: ['version', 'bash-limits', 'web-fetch'],
  secrets: ({ permissions }) => ({
    COPILOT_GITHUB_TOKEN: expression(
      dig(permissions, 'copilot-requests') === 'write' ? 'github.token' : 'secrets.COPILOT_GITHUB_TOKEN',
    ),
  }),
  installSteps: ({ version = '1.0.77' }) => npmInstall('@github/copilot', version),
  runSteps,
  files: ({ servers }) => ({
    'mcp.json': mcpJson(servers, (server) => ({
      ...('command' in server && { type: 'local', args: server.args ?? [] }),
      tools: server.allowed ?? ['*'],
    })),
  }),
  agentPath: (name) => `.github/agents/${name}.agent.md`,
  parseLog,
};
