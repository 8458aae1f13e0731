import { EVENT_TEXTS } from '../../../operations/activate/text.js';
import { EXPRESSION, type Job, mapStrings, type Step } from '../../parse/syntax.js';

const FROM_ACTIVATION = new RegExp(String.raw`\bneeds\.activation\.outputs\.(${EVENT_TEXTS.join('|')})(?![\w-])`, 'gi');

const fromSetup = (source: string): string => source.replace(FROM_ACTIVATION, 'steps.setup.outputs.$1');

/**
 * Has the agent's job read the event's text from its own setup step. The runner drops a job's output that looks as if
 * it held a secret, and the words "Bearer token" in an issue are enough for that.
 */
export function withOwnEventText(agent: Job): Job {
  const steps = agent.steps as Step[];
  const setup = steps.findIndex(({ id }) => id === 'setup');
  const rewrite = (step: Step): Step => ({
    ...mapStrings(step, (text) => text.replace(EXPRESSION, fromSetup)),
    ...(typeof step.if === 'string' && { if: fromSetup(step.if) }),
  });
  return { ...agent, steps: steps.map((step, index) => (index > setup ? rewrite(step) : step)) };
}
