import { describeEvent } from '../../../src/lib/run-context/event.js';
import { type Application, scenario } from '../../support/scenario.js';

export const COMMENT = 'create-pull-request-review-comment';
export const SUBMIT = 'submit-pull-request-review';
export const POLICY = { [COMMENT]: { max: 10 }, [SUBMIT]: {} };

export const comment = (line: number, more = {}) => ({
  type: COMMENT,
  path: 'src/cart.js',
  line,
  body: `About line ${line}.`,
  ...more,
});

export const submit = (more = {}) => ({ type: SUBMIT, event: 'REQUEST_CHANGES', body: 'Not yet.', ...more });

export const postsReview = ({ write, path }) => write && path.endsWith('/reviews');

/** The standard world, and runs that pull request #2 triggered at the head that it has now. */
export async function pullRun() {
  const { fake, repo, apply } = await scenario();
  const pull = repo.pull(2);
  const eventAt = (sha: string) => describeEvent('pull_request', { pull_request: { number: 2, head: { sha } } });
  const read = repo.headSha(pull);
  return {
    fake,
    repo,
    pull,
    read,
    eventAt,
    /** The threads besides the seeded one. */
    threads: () => pull.threads.slice(1),
    apply: (items, policy: object = POLICY, { run, ...settings }: Application = {}) =>
      apply({ ...policy }, items, { ...settings, run: { event: eventAt(read), ...run } }),
  };
}
