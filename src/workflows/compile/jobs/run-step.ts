/** The steps that install and start the agent. */

import { VERSIONS } from '../../engines/versions.js';
import { isBridged } from '../../mcp/server-secrets.js';
import { installBrowser } from '../../parse/playwright.js';
import { expression, type Step, unlessEmpty, withEnv } from '../../parse/syntax.js';
import { INPUT_PREFIX, Variables } from '../../parse/variables.js';
import { type AgentTask, isConfined, problemWithCommands, taskOf } from '../../runner/task.js';
import { taskInputs } from '../../runner/task-inputs.js';
import { action, type Build } from './build.js';
import { withoutCredentials, workspaceNotes } from './workspace.js';

export const RUN_STEP = 'run-agent';
export const PREPARE_STEP = 'prepare';

export function installSteps({
  engine,
  engineOptions: { version, command },
}: Pick<Build, 'engine' | 'engineOptions'>): Step[] {
  if (!engine.package || command) return [];
  const pin = `${engine.package}@${version ?? VERSIONS[engine.package]}`;
  return [
    { uses: 'actions/setup-node@v7', with: { 'node-version': 24 } },
    { name: 'Install the engine', run: `npm install --global ${pin}` },
  ];
}

export function browserSteps(build: Build): Step[] {
  const { playwright } = build.tools;
  return playwright && isConfined(build) ? [{ name: 'Install the browser', run: installBrowser(playwright) }] : [];
}

/** Steps of Actions cannot run inside another step, so the prepare action writes their files and they run unconfined. */
function ownSteps({ maxTurns, model, timeoutMinutes }: AgentTask, { engineOptions }: Build): Step[] {
  const limited = withoutCredentials(engineOptions.steps).map((step) => ({
    ...step,
    'timeout-minutes': step['timeout-minutes'] ?? timeoutMinutes,
  }));
  const options = { GH_AW_MODEL: model, GH_AW_MAX_TURNS: maxTurns, GITHUB_AW_MAX_TURNS: maxTurns };
  return withEnv(limited, { ...options, ...engineOptions.env });
}

/** The bridge enforces both limits. For any other server that is up to the engine. */
function checkToolLimits({ servers = {}, sandbox }: AgentTask, { engine, tools, problems }: Build): void {
  const names = Object.entries(servers).flatMap(([name, server]) => (isBridged(server, sandbox) ? [] : name));
  for (const key of ['timeout', 'startup-timeout'] as const) {
    if (tools[key] === undefined || names.length === 0 || engine.capabilities.includes(key)) continue;
    const warning = `The ${engine.id} engine does not apply "${key}" to the servers that it starts: ${names.join(', ')}.`;
    problems.warn(['tools', key], warning);
  }
}

export function engineSteps(build: Build): Step[] {
  const { engine, engineOptions, permissions, sandbox, problems } = build;
  const task = taskOf(build, workspaceNotes(build));
  const problem = problemWithCommands(task);
  if (problem) problems.error(['tools'], problem);
  const variables = new Variables(INPUT_PREFIX);
  const inputs = taskInputs(task, variables);
  const advice = 'Move a part into a file of the repository, and tell the agent to read it.';
  problems.limitSize([], 'The prompt', String(inputs.prompt), advice);
  problems.limitSize([], 'The text of the sub-agents', String(inputs.agents ?? ''), advice);
  if (!engineOptions.steps) {
    checkToolLimits(task, build);
    const env = unlessEmpty({
      ...engine.secrets(permissions),
      ...sandbox.env,
      ...engineOptions.env,
      ...variables.env(),
    });
    return [{ id: RUN_STEP, name: 'Run the agent', uses: action(build, 'run'), env, with: inputs }];
  }
  const { 'mcp-servers': servers, agents, template, prompt } = inputs;
  const files = {
    'mcp-config': expression('steps.setup.outputs.mcp-config'),
    'mcp-servers': servers,
    agents,
    template,
    prompt,
  };
  const prepare = {
    uses: action(build, 'prepare'),
    env: unlessEmpty(variables.env()),
    with: { engine: engine.id, ...files },
  };
  return [{ id: PREPARE_STEP, ...prepare }, ...ownSteps(task, build)];
}

/** The output that shows that the agent has started, and the log for the report if there is one. */
export function agentLog({ engineOptions }: Build): { started: string; log?: string } {
  if (engineOptions.steps) return { started: `${PREPARE_STEP}.outputs.dir` };
  return { started: `${RUN_STEP}.outputs.log`, log: expression(`steps.${RUN_STEP}.outputs.log`) };
}
