/** A task as the inputs of the run action, in both directions. */

import { list, mapOf, object } from '../../lib/fields/composite.js';
import type { Field, Path, Reading } from '../../lib/fields/field.js';
import { boolean, text, verbatim } from '../../lib/fields/scalars.js';
import type { Environment } from '../../lib/run-context/environment.js';
import { UsageError } from '../../lib/util/errors.js';
import { readTextFile } from '../../lib/util/files.js';
import { isObject, type JsonObject } from '../../lib/util/json.js';
import { quote } from '../../lib/util/text.js';
import { parseSource } from '../../policy/source.js';
import { TEMPLATE } from '../agent-setup/template.js';
import { toYaml } from '../compile/yaml.js';
import { custom } from '../engines/custom.js';
import { engineById } from '../engines/index.js';
import { NETWORK } from '../parse/network.js';
import { WorkflowProblems } from '../parse/problems.js';
import type { AnyServers } from '../parse/servers.js';
import { unlessEmpty } from '../parse/syntax.js';
import { fillInputs, type Variables } from '../parse/variables.js';
import { pickVariables } from './environment.js';
import { type AgentTask, DEFAULT_TIMEOUT_MINUTES } from './task.js';

const COMMANDS: Field<boolean | string[], false> = {
  ...boolean(),
  read: (value, ...rest) => (Array.isArray(value) ? list(text()) : boolean()).read(value, ...rest),
};

const OF_AN_ENGINE = {
  edit: boolean(),
  bash: COMMANDS,
  'web-fetch': boolean(),
  'web-search': boolean(),
  memory: boolean(),
};

const TOOLS = object({
  ...OF_AN_ENGINE,
  gh: verbatim(''),
  'cli-proxy': boolean(),
  timeout: text(),
  'startup-timeout': text(),
});

const SERVER: Field<unknown, false> = {
  ...verbatim(''),
  read(value: unknown, path: Path, reading: Reading) {
    if (isObject(value) && (value.command || value.url || isObject(value.scripts))) return value;
    return void reading.invalid(path, 'needs a "command" or a "url"');
  },
};

/** Expressions inside YAML move to `variables`, so that a value cannot change the structure around it. */
export function taskInputs(task: AgentTask, variables: Variables): JsonObject {
  const { edit, bash = [], webFetch, webSearch, memory } = task.grants ?? {};
  const granted = {
    edit,
    bash: bash === 'all' || (bash.length > 0 && bash),
    'web-fetch': webFetch,
    'web-search': webSearch,
    memory,
  };
  const forAnyAgent = {
    gh: task.ghToken,
    'cli-proxy': task.cliProxy,
    timeout: task.toolTimeout,
    'startup-timeout': task.startupTimeout,
  };
  const tools = Object.entries({ ...(task.engine !== custom.id && granted), ...forAnyAgent });
  const onOneLine = (value: object | undefined): string | undefined =>
    unlessEmpty(value) && JSON.stringify(variables.extract(value));
  const asYaml = (value: object | undefined): string | undefined =>
    unlessEmpty(value) && toYaml(variables.extract(value));
  return {
    engine: task.engine === custom.id ? undefined : task.engine,
    command: task.command,
    args: onOneLine(task.args),
    model: task.model,
    'max-turns': task.maxTurns,
    'max-ai-credits': task.maxCredits,
    'timeout-minutes': task.timeoutMinutes === DEFAULT_TIMEOUT_MINUTES ? undefined : task.timeoutMinutes,
    sandbox: task.sandbox && undefined,
    network: typeof task.network === 'object' ? JSON.stringify(task.network) : undefined,
    ports: task.ports?.join(' ') || undefined,
    env: Object.keys(task.env ?? {}).join(' ') || undefined,
    tools: onOneLine(Object.fromEntries(tools.filter(([, value]) => value))),
    'mcp-servers': asYaml(task.servers),
    agents: asYaml(task.agents),
    template: asYaml(task.template),
    prompt: variables.extract(task.prompt),
  };
}

function namedVariables(
  names: readonly string[],
  env: Environment,
  warn: (message: string) => void,
): Record<string, string> {
  if (names.some((name) => /[=:]/.test(name))) {
    throw new UsageError('The input "env" takes only names. Give the values in the step\'s own "env".');
  }
  for (const name of names.filter((one) => env[one] === undefined))
    warn(`The input "env" names ${quote(name)}, which is not set.`);
  return pickVariables(env, (name) => names.includes(name));
}

/** An input that the agent would ignore is an error, above all a limit. */
function refuseUnused(id: string, given: (name: string) => unknown, tools: object): void {
  const engine = engineById(id);
  const grant = Object.keys(tools).find((name) => name in OF_AN_ENGINE);
  if (engine === custom && grant) {
    throw new UsageError(`"tools.${grant}" is for an engine. A command may do all that the sandbox allows.`);
  }
  const unused = (['max-turns', 'max-ai-credits', 'args'] as const).find(
    (name) => given(name) && !engine?.capabilities.includes(name),
  );
  if (engine && unused) throw new UsageError(`The ${id} engine does not support the input "${unused}". Remove it.`);
}

/** Throws a `UsageError` that names the input. */
export function readTask(
  input: (name: string) => string,
  env: Environment,
  warn: (message: string) => void,
): AgentTask {
  const plain = (name: string): string | undefined => input(name).trim() || undefined;
  const words = (name: string): string[] =>
    input(name)
      .split(/[\s,]+/)
      .filter(Boolean);
  const parsed = <T>(name: string, field: Field<T, false>): T | undefined => {
    const source = parseSource(input(name), `the input "${name}"`);
    const problems = new WorkflowProblems(source);
    const value = source.value == null ? undefined : field.read(source.value, [name], problems);
    problems.throwIfAny();
    return value && fillInputs(value, env);
  };
  const [engine = custom.id, file] = [plain('engine'), plain('prompt-file')];
  if (file && plain('prompt')) throw new UsageError('Set "prompt" or "prompt-file", not both.');
  const prompt = file ? readTextFile(file, 'prompt') : fillInputs(input('prompt'), env);
  if (engine !== custom.id && !prompt.trim())
    throw new UsageError('An engine needs a prompt. Set "prompt" or "prompt-file".');
  const tools = parsed('tools', TOOLS) ?? {};
  refuseUnused(engine, plain, tools);
  const { edit = false, bash = false, memory = false } = tools;
  return {
    engine,
    command: plain('command'),
    args: parsed('args', list(text())),
    model: plain('model'),
    maxTurns: plain('max-turns'),
    maxCredits: plain('max-ai-credits'),
    timeoutMinutes: plain('timeout-minutes') ?? DEFAULT_TIMEOUT_MINUTES,
    prompt,
    agents: parsed('agents', mapOf(verbatim(''))) as Record<string, string> | undefined,
    template: parsed('template', TEMPLATE),
    grants: {
      edit,
      memory,
      bash: bash === true ? 'all' : bash || [],
      webFetch: tools['web-fetch'] ?? false,
      webSearch: tools['web-search'] ?? false,
    },
    servers: parsed('mcp-servers', mapOf(SERVER)) as AnyServers | undefined,
    ghToken: tools.gh === undefined ? undefined : String(tools.gh),
    cliProxy: tools['cli-proxy'],
    toolTimeout: tools.timeout,
    startupTimeout: tools['startup-timeout'],
    env: namedVariables(words('env'), env, warn),
    network: parsed('network', NETWORK),
    ports: words('ports'),
    sandbox: parsed('sandbox', boolean()) ?? true,
  };
}
