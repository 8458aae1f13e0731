import { list, mapOf, object, shortOrLong } from '../lib/fields/composite.js';
import { scalar, type Values, withDefault } from '../lib/fields/field.js';
import { accepted, byValue, noEffect, unsupported } from '../lib/fields/gh-aw.js';
import { boolean, choice, integer, matching, text, toBoolean, toText, verbatim } from '../lib/fields/scalars.js';
import { isRepoName } from '../lib/util/repo.js';
import { CUSTOM_JOB } from '../outputs/custom/custom-job.js';
import { GITHUB_APP } from '../outputs/options.js';
import { HOST_OR_SET } from './domains.js';
import { REPORT_FAILURE } from './failure-kinds.js';
import { THREAT_DETECTION } from './threat-detection.js';

const MENTIONS = {
  enabled: withDefault(boolean('Set it to `false` so that no mention notifies anyone.'), true),
  allowed: list(text(), 'The users, and the teams as `org/team`, that may be mentioned.'),
  'allow-team-members': withDefault(
    boolean('Allow mentions of the collaborators of the repository. The write job looks them up.', {
      aliases: ['allowed-collaborators'],
    }),
    true,
  ),
  'allowed-teams': list(
    matching(/^@?([\w-]+\/)?[\w.-]+$/, 'a team, as NAME or ORG/NAME'),
    'Allow mentions of the members of these teams. Write each as `NAME` or `ORG/NAME`. The write job looks them up with the permission `members: read`, which `GITHUB_TOKEN` cannot have.',
  ),
  'allow-context': withDefault(
    boolean('Allow mentions of the authors and assignees in the event that started the run, except bots.'),
    true,
  ),
  max: withDefault(integer('The maximum number of names that one text may mention.', { min: 0 }), 50),
};

function toDisclosure(value: unknown): string {
  const flag = toBoolean(value);
  if (flag === undefined) return toText(value);
  return flag ? '> [!NOTE]\n> An AI agent wrote this, in the workflow {workflow_name}. It may have mistakes.' : '';
}

const OWN_FAILURE_TEXT = noEffect('The issue about a failed run has a text of its own.');
const NO_RECOMPILE_ISSUE = noEffect('No issue is opened about a stale lock file. Run "compile --check" in CI.');

const MESSAGES = {
  footer: text(
    'Your own text for the footer. It can use the placeholders `{workflow_name}`, `{run_url}`, `{triggering_number}`, `{history_link}`, `{workflow_source}` and `{workflow_source_url}`.',
  ),
  'footer-install': text('A second line of the footer, with the same placeholders.'),
  'body-header': text('Text to put before each body, with the same placeholders.'),
  'disclosure-header': scalar(
    'A note at the very top of each body, which says that an AI wrote it. Give `true` for the standard note, or your own text with the same placeholders.',
    { anyOf: [{ type: 'boolean' }, { type: 'string' }] },
    toDisclosure,
  ),
  'staged-title': text('The heading of a staged preview. It can use `{operation}`.'),
  'staged-description': text('The line under the heading of a staged preview. It can use `{operation}`.'),
  'run-started': text(
    'The status comment when the run starts. It can use `{event_type}` and the placeholders of the footer.',
  ),
  'run-success': text(
    'The status comment when the run succeeds. It can use `{status}` and the placeholders of the footer.',
  ),
  'run-failure': text(
    'The status comment when something failed. It can use `{status}` and the placeholders of the footer.',
  ),
  'detection-failure': text(
    'The status comment when `threat-detection` stopped the writes. It can use `{status}` and the placeholders of the footer.',
  ),
  'issue-created': text('The line of the status comment for a new issue. It can use `{item_number}` and `{item_url}`.'),
  'pull-request-created': text(
    'The line of the status comment for a new pull request. It can use `{item_number}` and `{item_url}`.',
  ),
  'commit-pushed': text(
    'The line of the status comment for a push. It can use `{commit_sha}`, `{short_sha}` and `{commit_url}`.',
  ),
  'agent-failure-issue': OWN_FAILURE_TEXT,
  'agent-failure-comment': OWN_FAILURE_TEXT,
  'footer-workflow-recompile': NO_RECOMPILE_ISSUE,
  'footer-workflow-recompile-comment': NO_RECOMPILE_ISSUE,
  'append-only-comments': boolean('When the run ends, post a second status comment instead of editing the first.'),
};

const RUN_PLACEHOLDERS = [
  'workflow_name',
  'run_url',
  'triggering_number',
  'history_link',
  'workflow_source',
  'workflow_source_url',
  'agentic_workflow_url',
  'effective_tokens_suffix',
  'ai_credits_suffix',
];

/** The `{placeholders}` that each template of `messages` takes. */
export const MESSAGE_PLACEHOLDERS: Readonly<Record<string, readonly string[]>> = {
  footer: RUN_PLACEHOLDERS,
  'footer-install': RUN_PLACEHOLDERS,
  'body-header': RUN_PLACEHOLDERS,
  'disclosure-header': RUN_PLACEHOLDERS,
  'staged-title': ['operation'],
  'staged-description': ['operation'],
  'run-started': [...RUN_PLACEHOLDERS, 'event_type'],
  'run-success': [...RUN_PLACEHOLDERS, 'status'],
  'run-failure': [...RUN_PLACEHOLDERS, 'status'],
  'detection-failure': [...RUN_PLACEHOLDERS, 'status'],
  'issue-created': [...RUN_PLACEHOLDERS, 'item_number', 'item_url'],
  'pull-request-created': [...RUN_PLACEHOLDERS, 'item_number', 'item_url'],
  'commit-pushed': [...RUN_PLACEHOLDERS, 'commit_sha', 'short_sha', 'commit_url'],
};

/** Settings of the jobs that `compile` generates. A workflow written by hand sets these on its own jobs. */
export const JOB_SETTINGS = {
  'github-token': verbatim('The token of the write jobs, as an expression that reads a secret.'),
  'github-app': object(GITHUB_APP, 'A GitHub App that creates the token of each write job.'),
  'threat-detection': THREAT_DETECTION,
  environment: verbatim(
    'The Actions environment of the write jobs. Use it to require an approval before anything is written.',
  ),
  'runs-on': verbatim('The runner of the write jobs.'),
  env: verbatim('The environment variables of the write jobs.'),
  needs: verbatim('Other jobs that the write jobs wait for.'),
  steps: verbatim('Steps that run first in each write job.'),
  'concurrency-group': verbatim('The concurrency group of the write jobs.'),
  'timeout-minutes': verbatim('The time limit of each write job, in minutes.'),
  'require-agent-success': { ...boolean("Write nothing unless the agent's job succeeded."), verbatim: true },
  'id-token': choice(['write', 'none'], 'The `id-token` permission of the write jobs.'),
};

/** The keys of a policy that are not types. */
export const SETTINGS = {
  staged: boolean('Show a preview of every item, and write nothing to GitHub. A type cannot turn this off.'),
  footer: boolean('Set it to `false` to leave out the footer. A type can set its own `footer` instead.'),
  'body-footer': text(
    'Text to add after each body, even with `footer: false`. It can use the placeholders of `messages.footer`.',
  ),
  'allowed-domains': list(
    HOST_OR_SET,
    "The hosts that links may point to. GitHub's hosts are always allowed. Write `docs.example.com`, `*.example.com`, or the name of a set of hosts, such as `python`.",
  ),
  'blocked-links': withDefault(
    choice(
      ['redact', 'inert', 'redact-everywhere'],
      'What to do with a link to any other host. `redact` removes the URL, except in code. `inert` shows the URL as code, so that it can be read but not clicked. `redact-everywhere` also removes URLs in code.',
    ),
    'redact',
  ),
  urls: choice(
    ['allowed-only', 'allowed-or-code-region'],
    "gh-aw's key for blocked links. `allowed-only` means `blocked-links: redact-everywhere`. `allowed-or-code-region` keeps URLs in code, as the default does.",
  ),
  mentions: shortOrLong(
    boolean(),
    object(MENTIONS),
    "Who can be notified by an `@name` in the agent's text: nobody (`false`), everybody (`true`), or the people that a map allows. Other mentions are shown as code. Default: `false`.",
  ),
  'allowed-github-references': list(
    text(),
    'The repositories that references such as `#1` and `owner/name#1` may link to. Write `repo` for the repository that is written to. Other references are shown as code. Default: all repositories.',
  ),
  'max-closing-keywords': integer(
    'How many phrases such as `fixes #1` in one text may close an issue. The others are shown as code. Default: 0.',
    {
      min: 0,
    },
  ),
  // Not an alias, because programs read this key from a loaded policy.
  'max-bot-mentions': withDefault(integer("gh-aw's name for `max-closing-keywords`.", { min: 0 }), 0),
  'max-patch-size': integer(
    'The default `max-patch-size`, in KB, of `create-pull-request` and `push-to-pull-request-branch`.',
    { max: 10_240 },
  ),
  'max-patch-files': integer(
    'The default `max-patch-files` of `create-pull-request` and `push-to-pull-request-branch`.',
  ),
  'write-interval-ms': integer(
    'The pause between two writes to GitHub, in milliseconds. `0` means no pause. By default, the first few writes have no pause, and then there is one write per second.',
    { min: 0 },
  ),
  messages: object(MESSAGES, 'Your own wording for the footer, the preview and the status comment.'),
  'activation-comments': boolean('Set it to `false` to post no status comment, even if another setting asks for one.'),
  'report-failure-as-issue': REPORT_FAILURE,
  'report-failed-jobs': boolean(
    'Whether to open the failure issue when one of your own jobs fails. By default, `report-failure-as-issue` decides.',
  ),
  'failure-issue-repo': matching(
    isRepoName,
    'OWNER/NAME',
    'The repository in which the failure issue is opened. This also turns on `report-failure-as-issue`.',
  ),
  'group-reports': boolean(
    'Make the failure issues of all workflows sub-issues of one parent issue. This also turns on `report-failure-as-issue`.',
  ),
  jobs: mapOf({ ...object(CUSTOM_JOB), whenNull: {} }, 'Your own jobs, by name. The agent gets a tool for each.'),
  ...JOB_SETTINGS,
  app: unsupported('Rename it to "github-app".'),
  data: byValue(unsupported('Ask the agent to put its JSON in a code block of the body.'), {
    false: accepted('Items have no `data`.'),
  }),
  steer: byValue(unsupported('A running agent takes no comments. Start a new run with a command instead.'), {
    false: accepted('A running agent takes no comments.'),
  }),
};

export type Settings = Values<typeof SETTINGS>;

/** The `messages` that ask for a status comment. */
export const STATUS_MESSAGES = [
  'run-started',
  'run-success',
  'run-failure',
  'detection-failure',
  'issue-created',
  'pull-request-created',
  'commit-pushed',
] as const;

/** The failures that open an issue: all, none, or a list of kinds. */
export function reportedFailures(settings: Settings): boolean | string[] {
  return settings['report-failure-as-issue'] ?? Boolean(settings['failure-issue-repo'] || settings['group-reports']);
}

/** Whether the policy asks for an issue when a run fails, in some case at least. */
export function reportsFailures(settings: Settings): boolean {
  return reportedFailures(settings) !== false || settings['report-failed-jobs'] === true;
}

/** The settings that are the default for each type's option of the same name. */
export const INHERITED = ['staged', 'footer', 'max-patch-size', 'max-patch-files'] as const;

/** The teams whose members may be mentioned. */
export function mentionedTeams({ mentions }: Settings): string[] {
  return (typeof mentions === 'object' && mentions.enabled && mentions['allowed-teams']) || [];
}
