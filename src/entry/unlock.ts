import { createClient } from '../lib/github/client.js';
import { fetchLogin } from '../lib/github/markers/history.js';
import { runFrom } from '../lib/run-context/environment.js';
import { Failure, messageOf, UsageError } from '../lib/util/errors.js';
import { unlockIssue } from '../operations/activate/issue-lock.js';
import { log, runAction } from './support/action.js';
import { connectionInput, runnerFetch } from './support/github.js';

await runAction(async () => {
  const { repo, event } = runFrom(process.env);
  if (!repo || event?.target?.kind !== 'issue') throw new UsageError('No issue started this run, so none was locked.');
  const { number } = event.target;
  const { token = '', ...addresses } = connectionInput();
  const github = createClient({ ...addresses, token, fetch: runnerFetch, log });
  try {
    log(
      await unlockIssue(github, { ...repo, issue_number: number }, () => fetchLogin(github, token.startsWith('ghs_'))),
    );
  } catch (error) {
    throw new Failure(`#${number} may still be locked. Run this job again, or unlock it by hand. ${messageOf(error)}`);
  }
});
