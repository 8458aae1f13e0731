import { addedStepIds } from '../../parse/job-additions.js';
import { EXPRESSION, expression, type Jobs, mapStrings, type Step } from '../../parse/syntax.js';
import type { Build } from './build.js';

/** A string literal, which stays as it is, or a read of a step's output. */
const STEP_OUTPUT = /'[^']*'|(?<![\w.-])steps\.([\w-]+)\.outputs\.([\w-]+)/g;

/**
 * gh-aw writes the prompt in the activation job, so a prompt may read the steps that are added to that job. Here the
 * agent's job writes it, and gets those values as outputs.
 */
export function withActivationSteps(jobs: Jobs, { additions }: Build): Jobs {
  const { activation, agent } = jobs;
  if (!activation || !agent) return jobs;
  const own = (agent.steps as Step[]).map(({ id }) => id);
  const ids = addedStepIds(additions.activation).filter((id) => id && !own.includes(id));
  if (ids.length === 0) return jobs;
  const outputs: Record<string, string> = {};
  const handOver = (source: string): string =>
    source.replace(STEP_OUTPUT, (match, id?: string, name?: string) => {
      if (!ids.includes(id)) return match;
      outputs[`step-${id}-${name}`] = expression(match);
      return `needs.activation.outputs.step-${id}-${name}`;
    });
  const reading = mapStrings(agent, (text) => text.replace(EXPRESSION, handOver));
  return {
    ...jobs,
    activation: { ...activation, outputs: { ...(activation.outputs as object), ...outputs } },
    agent: reading,
  };
}
