import { keptFolderNotes } from '../../pipeline/kept-folders.js';
import { type Template, withTemplate } from '../agent-setup/template.js';
import { orderOfTools } from '../compile/jobs/plan.js';
import { templateOf } from '../compile/template.js';
import { engineById } from '../engines/index.js';
import { flag } from '../engines/launch.js';
import { gitHubToken } from '../parse/github-tool.js';
import { memoriesOf, memoryNote } from '../parse/memory.js';
import type { Network } from '../parse/network.js';
import { playwrightServer } from '../parse/playwright.js';
import { promptNotes } from '../parse/prompt.js';
import type { AnyServers } from '../parse/servers.js';
import { codeTypes, type Grants, grantsOf } from '../parse/tools.js';
import type { Workflow } from '../parse/workflow.js';

export const DEFAULT_TIMEOUT_MINUTES = 20;

/**
 * What an agent is to do, and what it may use. It is plain data, so that a lock can carry it. As it comes from a
 * workflow, its strings may hold expressions, which is also why a number may be a string.
 */
export interface AgentTask {
  /** An engine's id. `custom` runs `command` as it is. */
  readonly engine: string;
  /** Shell text, or a program and its arguments. For an engine, it takes the place of the engine's program. */
  readonly command?: string | readonly string[];
  /** They follow the engine's own arguments. */
  readonly args?: readonly string[];
  readonly model?: string;
  readonly maxTurns?: number | string;
  /** A credit is one US cent. */
  readonly maxCredits?: number | string;
  readonly timeoutMinutes?: number | string;
  readonly prompt?: string;
  /** The Markdown file of each sub-agent, by its name. */
  readonly agents?: Readonly<Record<string, string>>;
  /** Set if the prompt or a sub-agent has directives, which `renderTemplate` carries out before the agent starts. */
  readonly template?: Template;
  /** Default: the engine may only read. */
  readonly grants?: Partial<Grants>;
  readonly servers?: AnyServers;
  /** Signs in the shell's `gh`, for reading only. The agent never gets it. */
  readonly ghToken?: string;
  /** Whether the shell has a command for each server. */
  readonly cliProxy?: boolean;
  /** The seconds that a tool call may take. */
  readonly toolTimeout?: number | string;
  /** The seconds that a server may take to start. */
  readonly startupTimeout?: number | string;
  /** The variables that the author names. */
  readonly env?: Readonly<Record<string, string>>;
  readonly network?: Network;
  /** Ports of this machine that the agent may reach, such as those of a job's services. */
  readonly ports?: readonly (number | string)[];
  readonly sandbox: boolean;
}

/** The task of a workflow's agent, for its lock and for a run on this machine. `notes` end the prompt. */
export function taskOf(workflow: Workflow, notes: readonly string[] = []): AgentTask {
  const { frontmatter, engine, engineOptions: options, tools, policy, prompt, servers, sandbox } = workflow;
  const grants = grantsOf(tools, policy);
  const { github, playwright } = tools;
  const task: AgentTask = {
    engine: engine.id,
    command: options.command,
    args: [...flag('--agent', options.agent), ...(options.args ?? [])],
    model: options.model,
    maxTurns: options['max-turns'],
    maxCredits: options['max-ai-credits'],
    timeoutMinutes: frontmatter['timeout-minutes'] ?? frontmatter.timeout_minutes ?? DEFAULT_TIMEOUT_MINUTES,
    prompt:
      prompt.text +
      promptNotes(codeTypes(policy).length > 0, orderOfTools(policy), [
        ...memoriesOf(tools).map(memoryNote),
        ...keptFolderNotes(policy),
        ...notes,
      ]),
    agents: prompt.agents,
    grants,
    servers: playwright ? { ...servers, playwright: playwrightServer(playwright, isConfined(workflow)) } : servers,
    ghToken: github && github.mode === 'gh-proxy' ? gitHubToken(github) : undefined,
    cliProxy: tools['cli-proxy'],
    toolTimeout: tools.timeout,
    startupTimeout: tools['startup-timeout'],
    env: { ...frontmatter.env, ...sandbox.env, ...options.env },
    network: frontmatter.network,
    ports: sandbox.ports,
    sandbox: sandbox.enabled ?? true,
  };
  return withTemplate(task, templateOf(workflow));
}

/** Why the commands that the task adds to the shell would not work. */
export function problemWithCommands({ engine, sandbox, ghToken, cliProxy }: AgentTask): string | undefined {
  if (sandbox || !engineById(engine)?.usesBubblewrap || !(cliProxy || ghToken !== undefined)) return undefined;
  const what = cliProxy ? '"cli-proxy"' : '"mode: gh-proxy"';
  return `Without our sandbox, ${engine} runs commands in its own, where ${what} cannot work. Write "sandbox: true".`;
}

/** Whether the agent runs in the sandbox. An engine's own `steps` never do. */
export function isConfined({ sandbox, engineOptions }: Workflow): boolean {
  return (sandbox.enabled ?? true) && !engineOptions.steps;
}
