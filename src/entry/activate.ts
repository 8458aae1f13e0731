import * as core from '@actions/core';
import { createClient } from '../lib/github/client.js';
import type { GitHub } from '../lib/github/port.js';
import { readEventPayload, runFrom } from '../lib/run-context/environment.js';
import type { Run } from '../lib/run-context/run.js';
import { messageOf, UsageError } from '../lib/util/errors.js';
import { fullName, type Repo } from '../lib/util/repo.js';
import { decide, parseConditions } from '../operations/activate/activate.js';
import { fetchHead } from '../operations/activate/head.js';
import { isLocked, lockIssue } from '../operations/activate/issue-lock.js';
import { removeLabel } from '../operations/activate/label.js';
import { parseReaction, react } from '../operations/activate/reaction.js';
import { eventTexts } from '../operations/activate/text.js';
import { parseTrigger } from '../operations/activate/trigger.js';
import { startComment } from '../operations/run-status/status-comment.js';
import { textRules } from '../pipeline/gate/text-rules.js';
import { loadPolicy } from '../policy/load.js';
import { flagInput, log, optionalPolicyInput, runAction, setOutput, warn } from './support/action.js';
import { connectionInput, runnerFetch } from './support/github.js';
import { isStaged, publishNotices, statusSettings } from './support/notices.js';

async function lock(github: GitHub, repo: Repo, { event }: Run): Promise<void> {
  if (event?.target?.kind !== 'issue') return log('No issue started this run, so nothing is locked.');
  const issue = { ...repo, issue_number: event.target.number };
  if (await isLocked(github, issue)) return log('The issue is already locked, and will stay so.');
  // Set first, so that the issue is unlocked even if GitHub's reply is lost or the job is cancelled.
  setOutput('issue_locked', true);
  await lockIssue(github, issue);
  log('Locked the issue.');
}

await runAction(async () => {
  // Set first, so that a later `activated != 'false'` condition is not true if this step fails.
  setOutput('activated', false);
  const conditions = parseConditions(core.getInput);
  const reaction = parseReaction(core.getInput('reaction'));
  const [removesLabel, locks] = ['remove-label', 'lock-issue'].map(flagInput);
  const policy = optionalPolicyInput() ?? loadPolicy('{}');
  const status = statusSettings(policy);
  const run = runFrom(process.env);
  const { repo } = run;
  const { GITHUB_ACTOR: actor, GITHUB_EVENT_NAME: event, GITHUB_EVENT_PATH: eventPath } = process.env;
  if (!repo || !actor || !event)
    throw new UsageError('GITHUB_REPOSITORY, GITHUB_ACTOR and GITHUB_EVENT_NAME must be set, as a runner sets them.');
  const payload = eventPath && readEventPayload(eventPath);
  const trigger = parseTrigger(event, payload);
  const { token = '', ...addresses } = connectionInput();
  const github = createClient({ ...addresses, token, fetch: runnerFetch, log });

  const decision = await decide(github, conditions, { actor, repo, event, payload, trigger }, run);
  const { result, denial } = decision;
  const rules = textRules(policy.settings, { run, repo, secrets: token ? [token] : [] });
  setOutput('is_team_member', decision.isTeamMember);
  setOutput('result', result);
  setOutput('user_permission', decision.permission ?? '');
  setOutput('error_message', denial ?? '');
  setOutput('text', '');
  setOutput('activated', !denial);
  if (denial) return (result === 'no_command' || result === 'skipped' ? log : warn)(`Not activated. ${denial}`);

  log('Activated.');
  for (const [name, text] of Object.entries(eventTexts(event, payload, rules))) if (text) setOutput(name, text);
  setOutput('slash_command', decision.command);
  // Most workflows have no use for the head, and a review that lacks it says so in its receipt.
  const head = await fetchHead(github, run).catch((error: unknown) =>
    log(`The pull request's head could not be read, which needs "pull-requests: read": ${messageOf(error)}`),
  );
  if (head) setOutput('head_sha', head.sha);
  if (head?.repo) setOutput('head_repo', head.repo);
  const warnOf = (what: string) => (error: unknown) =>
    warn(`Could not ${what}, which needs write permission on what started the run: ${messageOf(error)}`);
  if (reaction && trigger) await react(github, repo, trigger, reaction).catch(warnOf('add the reaction'));
  const [comment] = await publishNotices(startComment(status, run), policy, run);
  setOutput('comment_id', comment?.id);
  setOutput('comment_url', comment?.url);
  setOutput('comment_repo', comment && fullName(repo));
  if ((removesLabel || locks) && isStaged(policy)) return log('The run is staged, so no label or lock is changed.');
  if (removesLabel && trigger) await removeLabel(github, repo, trigger).catch(warnOf('remove the label'));
  // Last, because a locked issue takes no reaction and no comment.
  if (locks) await lock(github, repo, run);
});
