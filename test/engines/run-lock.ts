import { scratch } from '../support/scratch.js';
import { type ModelOptions, scriptedModel, type ToolCall } from '../support/scripted-model.js';
import type { RunOptions } from '../support/workflow-runner.js';
import { compile, world } from '../workflows/project.js';
import { KEY, programs, type RealEngine } from './engines.js';

export interface LockOptions extends Pick<ModelOptions, 'second'> {
  /** The only key that the model accepts. */
  acceptedKey?: string;
  body?: string;
  secrets?: Record<string, string>;
  /** Further keys under `engine`. Its `env` adds to the variables that point at the model. */
  engine?: { env?: object } & Record<string, unknown>;
  /** Changes the fake repository before the run, and may give the run's event. */
  arrange?: (repo: Awaited<ReturnType<typeof world>>['repo']) => Partial<RunOptions> | undefined;
}

/** Compiles a workflow, and runs its lock with the real engine against a model that makes these calls. */
export async function runEngineLock(
  engine: RealEngine,
  frontmatter: string,
  calls: ToolCall[],
  options: LockOptions = {},
) {
  const { fake, repo, run } = await world();
  const model = await scriptedModel(calls, { key: options.acceptedKey ?? KEY, second: options.second });
  const variables = Object.entries({ ...engine.env(model.url), HOME: scratch(), ...options.engine?.env });
  const env = variables.map(([name, value]) => [name, value === KEY ? '${{ secrets.MODEL_KEY }}' : value]);
  const choice = JSON.stringify({ id: engine.id, ...options.engine, env: Object.fromEntries(env) });
  const { text } = compile(`engine: ${choice}\n${frontmatter}`, { body: options.body });
  const ended = await run(
    text,
    {},
    { bin: programs(model.url), secrets: { MODEL_KEY: KEY, ...options.secrets }, ...options.arrange?.(repo) },
  );
  return { ...ended, fake, repo, model };
}
