import { Clone } from '../../lib/git/clone.js';
import { scenario } from '../../support/scenario.js';
import { agentJob } from './agent-job.js';

/** The standard world, and an agent that may open a pull request from a clone made with `flags`. */
export async function setUp(options: object = {}, flags: string[] = []) {
  const world = await scenario();
  const policy = { 'create-pull-request': options };
  const clone = new Clone(world.repo, flags);
  return { ...world, policy, clone, job: agentJob(clone.dir, policy) };
}
