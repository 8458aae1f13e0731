import type { Command } from 'commander';
import type { Environment } from '../../lib/run-context/environment.js';
import { UsageError } from '../../lib/util/errors.js';
import { NAME } from '../../lib/util/product.js';
import { loadPolicyFile, policyInEnvironment } from '../../policy/load.js';
import type { Policy } from '../../policy/policy.js';
import { screeningOf } from '../../policy/threat-detection.js';
import { type Io, say } from './io.js';

export interface ConfigOption {
  readonly config?: string;
}

export interface ContextOptions {
  readonly repo?: string;
  readonly event?: string;
  readonly apiUrl?: string;
}

export function withExamples(command: Command, ...examples: string[]): Command {
  const lines = examples.map((example) => `  ${example.includes(`| ${NAME} `) ? example : `${NAME} ${example}`}`);
  return command.addHelpText('after', `\nExample${examples.length > 1 ? 's' : ''}:\n${lines.join('\n')}`);
}

export function withConfig(command: Command): Command {
  return command.option(
    '--config <file>',
    'the policy file, which is YAML, JSON or a workflow (default: the policy in $SAFE_OUTPUTS_CONFIG)',
  );
}

export function withContext(command: Command): Command {
  return command
    .option('--repo <owner/name>', 'the repository (default: $GITHUB_REPOSITORY)')
    .option('--event <file>', 'a JSON file with the event that started the run (default: $GITHUB_EVENT_PATH)');
}

export function withApiUrl(command: Command): Command {
  return command.option(
    '--api-url <url>',
    "the URL of GitHub's REST API, for GitHub Enterprise (default: $GITHUB_API_URL)",
  );
}

/** The environment, with the flags that override it. */
export function environmentWithFlags({ repo, event, apiUrl }: ContextOptions, { env }: Io): Environment {
  return {
    ...env,
    ...(repo && { GITHUB_REPOSITORY: repo }),
    ...(event && { GITHUB_EVENT_PATH: event }),
    // Unset the GraphQL URL too, or the token would be sent to the server that was overridden.
    ...(apiUrl && apiUrl !== env.GITHUB_API_URL && { GITHUB_API_URL: apiUrl, GITHUB_GRAPHQL_URL: undefined }),
  };
}

export function optionalPolicy({ config }: ConfigOption, io: Io): Policy | undefined {
  const policy = config ? loadPolicyFile(config, io.env) : policyInEnvironment(io.env);
  for (const warning of policy?.warnings ?? []) say(io, `warning: ${warning}`);
  return policy;
}

export function requiredPolicy(options: ConfigOption, io: Io): Policy {
  const policy = optionalPolicy(options, io);
  if (!policy) throw new UsageError('There is no policy. Pass --config FILE, or set SAFE_OUTPUTS_CONFIG.');
  return policy;
}

/** A replay has no verdicts, so under a policy with screening a person must say what may be written. */
export function approvalFor(
  policy: Policy,
  { live, approve }: { live?: boolean; approve?: string },
): string | undefined {
  if (approve !== undefined || !live || !screeningOf(policy.settings)) return approve;
  throw new UsageError(
    'The policy asks for screening, and a replay has no verdicts. Preview the items, then name the lines to write with --approve 1-3,5, or pass --approve all.',
  );
}
