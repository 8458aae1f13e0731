import { connectionFrom, type Environment } from '../../lib/run-context/environment.js';
import { UsageError } from '../../lib/util/errors.js';
import { asArray, asString, dig, isObject } from '../../lib/util/json.js';
import { quote } from '../../lib/util/text.js';
import { withGhToken } from '../../operations/past-runs/local-auth.js';
import { CONFIG_VARIABLE } from '../../policy/find.js';
import { loadPolicy } from '../../policy/load.js';
import type { Policy } from '../../policy/policy.js';
import { screeningOf } from '../../policy/threat-detection.js';
import { embedPolicy } from '../compile/embedded-policy.js';
import { memoriesOf } from '../parse/memory.js';
import type { AnyServers } from '../parse/servers.js';
import type { Workflow } from '../parse/workflow.js';
import { findProgram } from '../runner/sandbox/paths.js';
import { type AgentTask, taskOf } from '../runner/task.js';
import { LocalValues } from './local-values.js';

/** What an agent's job comes to on this machine. */
export interface LocalJob {
  readonly task: AgentTask;
  readonly policy: Policy;
  /** How this run differs from one on GitHub, a sentence each. */
  readonly notes: readonly string[];
  /** The folders of `cache-memory`, which a runner would make and restore. */
  readonly cacheFolders?: readonly string[];
  /** Values to keep out of the recording. */
  readonly secrets: readonly string[];
}

/** The frontmatter keys whose work only a runner can do. */
const OF_A_RUNNER = [
  'pre-steps',
  'steps',
  'pre-agent-steps',
  'post-steps',
  'jobs',
  'services',
  'runtimes',
  'cache',
  'container',
];

function skippedParts({ frontmatter }: Workflow): string[] {
  const labelOf = (step: unknown): string =>
    quote(['name', 'uses', 'run', 'key'].map((key) => asString(dig(step, key))).find(Boolean) ?? step);
  return OF_A_RUNNER.flatMap((key) => {
    const value = dig(frontmatter, key);
    const names = isObject(value)
      ? Object.keys(value)
      : typeof value === 'string'
        ? [value]
        : asArray(value).map(labelOf);
    return names.length > 0 ? `Skipped "${key}", which only a runner can do: ${names.join(', ')}.` : [];
  });
}

/** Every workflow has GitHub's server unless it says otherwise, and a prompt can often be tried without it. */
function usableServers(
  workflow: Workflow,
  servers: AnyServers,
  env: Environment,
  token: string | undefined,
  notes: string[],
): AnyServers {
  const { github, ...others } = servers;
  if (!github || 'scripts' in github || !workflow.tools.github) return servers;
  const lacksDocker = 'command' in github && github.command === 'docker' && !findProgram('docker', env.PATH);
  const missing = [
    lacksDocker && 'the program "docker"',
    !token && 'a token (set GITHUB_TOKEN, or run "gh auth login")',
  ];
  const needs = missing.filter(Boolean).join(' and ');
  if (needs && dig(workflow.frontmatter, 'tools', 'github') !== undefined) {
    throw new UsageError(
      `The tool "github" needs ${needs}. To try the prompt without it, write "github: false" under "tools".`,
    );
  }
  if (needs) notes.push(`The agent has no tools to read GitHub, because they need ${needs}.`);
  if (needs) return others;
  // The user's token can probably write, whatever the workflow's permissions say.
  const readOnly =
    'command' in github
      ? { ...github, env: { ...github.env, GITHUB_READ_ONLY: '1' }, args: withReadOnlyFlag(github.args) }
      : { ...github, headers: { ...github.headers, 'X-MCP-Readonly': 'true' } };
  return { github: readOnly, ...others };
}

function withReadOnlyFlag(args: readonly string[] = []): readonly string[] {
  return args[0] === 'run' && !args.includes('GITHUB_READ_ONLY')
    ? args.toSpliced(1, 0, '-e', 'GITHUB_READ_ONLY')
    : args;
}

export function workflowJob(workflow: Workflow, env: Environment, payload: unknown, cwd: string): LocalJob {
  if (workflow.engineOptions.steps) {
    throw new UsageError(
      'The custom engine\'s steps need a runner. To try its program here, use "run --config WORKFLOW -- COMMAND".',
    );
  }
  const values = new LocalValues(workflow, env, payload);
  const { servers = {}, ghToken, ...written } = taskOf(workflow);
  const notes = skippedParts(workflow);
  if (!written.sandbox) notes.push('"sandbox: false" holds only on a runner. Here the agent is always in the sandbox.');
  const scripts = Object.values(servers).flatMap((server) => ('scripts' in server ? Object.keys(server.scripts) : []));
  if (scripts.length > 0) {
    notes.push(`The agent can run these scripts on this machine, outside the sandbox: ${scripts.join(', ')}.`);
  }
  const { token } = connectionFrom(Object.keys(servers).length > 0 || ghToken ? withGhToken(env, cwd) : env);
  // The agent chooses a script's inputs, so a script must not get a token that may write.
  const usable = Object.entries(usableServers(workflow, servers, env, token, notes)).map(([name, server]) => [
    name,
    values.fill(server, 'scripts' in server ? undefined : token),
  ]);
  const task = {
    ...values.fill(written),
    servers: Object.fromEntries(usable),
    ghToken: ghToken && values.fill(ghToken, token),
    sandbox: true,
  };

  const cacheFolders = memoriesOf(workflow.tools).map(({ dir }) => dir);
  if (cacheFolders.length > 0) {
    notes.push(
      `"cache-memory" is not restored from GitHub. It has what earlier runs here left in ${cacheFolders.join(', ')}.`,
    );
  }

  const embedded = embedPolicy(workflow, false);
  workflow.problems.throwIfAny();
  const { [CONFIG_VARIABLE]: config = '', ...placeholders } = { ...embedded.env, ...embedded.jobEnv };
  const policy = loadPolicy(config, { file: CONFIG_VARIABLE, variables: values.fill(placeholders) });
  if (screeningOf(policy.settings))
    notes.push('Skipped "threat-detection": no model screens the items here. Read the preview.');
  if (values.secrets.size > 0) notes.push(`Secrets from your environment: ${[...values.secrets.keys()].join(', ')}.`);
  return {
    task,
    policy,
    cacheFolders,
    notes: [...notes, ...values.warnings],
    secrets: [...values.secrets.values(), ...(token ? [token] : [])],
  };
}
