import * as core from '@actions/core';
import { createClient } from '../lib/github/client.js';
import { readEventPayload, runFrom } from '../lib/run-context/environment.js';
import { messageOf, UsageError } from '../lib/util/errors.js';
import { decide, parseConditions, triggerText } from '../operations/activate/activate.js';
import { fetchHead } from '../operations/activate/head.js';
import { parseReaction, react } from '../operations/activate/reaction.js';
import { parseTrigger } from '../operations/activate/trigger.js';
import { startComment } from '../operations/run-status/status-comment.js';
import { textRules } from '../pipeline/gate/text-rules.js';
import { loadPolicy } from '../policy/load.js';
import { log, optionalPolicyInput, runAction, setOutput, warn } from './support/action.js';
import { connectionInput, runnerFetch } from './support/github.js';
import { publishNotices } from './support/notices.js';

await runAction(async () => {
  // Set first, so that a later `activated != 'false'` condition is not true if this step fails.
  setOutput('activated', false);
  const conditions = parseConditions({
    roles: core.getInput('roles'),
    bots: core.getInput('bots'),
    command: core.getInput('command'),
    stopAfter: core.getInput('stop-after'),
  });
  const reaction = parseReaction(core.getInput('reaction'));
  const policy = optionalPolicyInput() ?? loadPolicy('{}');
  const run = runFrom(process.env);
  const { repo } = run;
  const { GITHUB_ACTOR: login, GITHUB_EVENT_NAME: event, GITHUB_EVENT_PATH: eventPath } = process.env;
  if (!repo || !login || !event)
    throw new UsageError('GITHUB_REPOSITORY, GITHUB_ACTOR and GITHUB_EVENT_NAME must be set, as a runner sets them.');
  const trigger = parseTrigger(event, eventPath && readEventPayload(eventPath));
  const { token = '', ...addresses } = connectionInput();
  const github = createClient({ ...addresses, token, fetch: runnerFetch, log });

  const { result, denial, permission, isTeamMember } = await decide(
    github,
    conditions,
    { login, repo, event },
    trigger,
  );
  const rules = textRules(policy.settings, { run, repo, secrets: token ? [token] : [] });
  setOutput('is_team_member', isTeamMember);
  setOutput('result', result);
  setOutput('user_permission', permission ?? '');
  setOutput('error_message', denial ?? '');
  setOutput('text', trigger && !denial ? triggerText(trigger, rules) : '');
  setOutput('activated', !denial);
  if (denial) return (result === 'no_command' ? log : warn)(`Not activated. ${denial}`);

  log('Activated.');
  // Most workflows have no use for the head, and a review that lacks it says so in its receipt.
  const head = await fetchHead(github, run).catch((error: unknown) =>
    log(`The pull request's head could not be read, which needs "pull-requests: read": ${messageOf(error)}`),
  );
  if (head) setOutput('head_sha', head);
  if (reaction && trigger) {
    await react(github, repo, trigger, reaction).catch((error: unknown) =>
      warn(`Could not add the reaction, which needs write permission on what started the run: ${messageOf(error)}`),
    );
  }
  await publishNotices(startComment(policy.settings, run), policy, run);
});
