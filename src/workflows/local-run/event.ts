import { resolve } from 'node:path';
import { type Environment, readEventPayload } from '../../lib/run-context/environment.js';
import { asString, dig } from '../../lib/util/json.js';

/** A payload does not name its event. These keys tell the events apart, the most specific first. */
const KEYS_OF_EVENT: Readonly<Record<string, readonly string[]>> = {
  pull_request_review: ['review'],
  pull_request_review_comment: ['comment', 'pull_request'],
  discussion_comment: ['comment', 'discussion'],
  issue_comment: ['comment', 'issue'],
  issues: ['issue'],
  pull_request: ['pull_request'],
  discussion: ['discussion'],
  release: ['release'],
  workflow_run: ['workflow_run'],
  check_run: ['check_run'],
  check_suite: ['check_suite'],
  repository_dispatch: ['client_payload'],
  workflow_dispatch: ['inputs'],
  push: ['commits'],
  schedule: ['schedule'],
};

function eventNameOf(payload: unknown, triggers: readonly string[]): string {
  const [name] = Object.entries(KEYS_OF_EVENT).find(([, keys]) => keys.every((key) => dig(payload, key))) ?? [];
  if (name === 'pull_request' && !triggers.includes(name) && triggers.includes(`${name}_target`))
    return `${name}_target`;
  return name ?? triggers.find((one) => !Object.hasOwn(KEYS_OF_EVENT, one)) ?? 'workflow_dispatch';
}

/**
 * The environment, with what a runner would say of the event. With no event, the run is like one started by hand.
 * @param triggers the events that start the workflow.
 */
export function withEvent(
  env: Environment,
  cwd: string,
  triggers: readonly string[],
): { env: Environment; payload: unknown } {
  const path = env.GITHUB_EVENT_PATH && resolve(cwd, env.GITHUB_EVENT_PATH);
  const payload = path ? readEventPayload(path) : {};
  const described = {
    GITHUB_EVENT_PATH: path,
    GITHUB_EVENT_NAME: env.GITHUB_EVENT_NAME || eventNameOf(payload, path ? triggers : []),
    GITHUB_REPOSITORY: env.GITHUB_REPOSITORY || asString(dig(payload, 'repository', 'full_name')),
    GITHUB_ACTOR: env.GITHUB_ACTOR || asString(dig(payload, 'sender', 'login')),
  };
  return { env: { ...env, ...described }, payload };
}
