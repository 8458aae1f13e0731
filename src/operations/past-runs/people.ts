import { isStatus, isUnreadable, orUndefined } from '../../lib/github/errors.js';
import type { GitHubReader } from '../../lib/github/port.js';
import { describeEvent, type TriggerEvent } from '../../lib/run-context/event.js';
import { dig } from '../../lib/util/json.js';
import type { PastRun } from './record.js';

const DISCUSSION_AUTHOR = `query ($owner: String!, $repo: String!, $number: Int!) {
  repository(owner: $owner, name: $repo) { discussion(number: $number) { author { login type: __typename } } }
}`;

async function fetchTarget(github: GitHubReader, { repo }: PastRun, { target }: TriggerEvent): Promise<unknown> {
  if (!target) return undefined;
  const { kind, number } = target;
  const request =
    kind === 'discussion'
      ? github.query(DISCUSSION_AUTHOR, { ...repo, number }).then((reply) => dig(reply, 'repository', 'discussion'))
      : github.read('GET /repos/{owner}/{repo}/issues/{issue_number}', { ...repo, issue_number: number });
  return orUndefined(request, (error) => isUnreadable(error) || isStatus(error, 410));
}

/** The event's authors and assignees, as GitHub has them now. The payload is gone, and the artifact is untrusted. */
export async function fetchPeople(github: GitHubReader, run: PastRun, event: TriggerEvent): Promise<readonly string[]> {
  const isPost = /(comment|review|release)$/.test(event.name);
  const payload = { issue: await fetchTarget(github, run, event), comment: isPost && { user: run.record.actor } };
  return describeEvent(event.name, payload).people;
}
