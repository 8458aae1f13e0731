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
  enabled: withDefault(boolean('`false` keeps no mention live.'), true),
  allowed: list(text(), 'Logins and `org/team` names.'),
  'allow-team-members': withDefault(
    boolean("The repository's collaborators. Apply looks them up.", { aliases: ['allowed-collaborators'] }),
    true,
  ),
  'allowed-teams': list(
    matching(/^@?([\w-]+\/)?[\w.-]+$/, 'a team, as NAME or ORG/NAME'),
    'Teams, as `NAME` or `ORG/NAME`, whose members may be mentioned. Apply looks them up, which needs `members: read`: a token other than `GITHUB_TOKEN`.',
  ),
  'allow-context': withDefault(boolean("The triggering event's authors and assignees, bots aside."), true),
  max: withDefault(integer('The most names that one text may mention.', { min: 0 }), 50),
};

function toDisclosure(value: unknown): string {
  const flag = toBoolean(value);
  if (flag === undefined) return toText(value);
  return flag ? '> [!NOTE]\n> An AI agent wrote this, in the workflow {workflow_name}. It may have mistakes.' : '';
}

const OWN_FAILURE_TEXT = noEffect('The issue about a failed run has a text of its own.');
const NO_RECOMPILE_ISSUE = noEffect('No issue is opened about a stale lock. Run "compile --check" in CI.');

const MESSAGES = {
  footer: text(
    'Replaces the footer. Takes `{workflow_name}`, `{run_url}`, `{triggering_number}`, `{history_link}`, `{workflow_source}` and `{workflow_source_url}`.',
  ),
  'footer-install': text('A second line of the footer, with the same placeholders.'),
  'body-header': text('Put before each body, with the same placeholders.'),
  'disclosure-header': scalar(
    'Put first in each body, to say that an AI wrote it: `true` for our own sentence, or a text with the same placeholders.',
    { anyOf: [{ type: 'boolean' }, { type: 'string' }] },
    toDisclosure,
  ),
  'staged-title': text('The heading of a staged preview. Takes `{operation}`.'),
  'staged-description': text('The line under it. Takes `{operation}`.'),
  'run-started': text(
    'The status comment when the run starts. Takes `{workflow_name}`, `{run_url}` and `{event_type}`.',
  ),
  'run-success': text('The status comment when everything was applied.'),
  'run-failure': text('The status comment when something failed. Takes `{status}` too.'),
  'detection-failure': text('The status comment when threat detection stopped the writes.'),
  'issue-created': text('A line of the status comment. Takes `{item_number}` and `{item_url}`.'),
  'pull-request-created': text('A line of the status comment. Takes `{item_number}` and `{item_url}`.'),
  'commit-pushed': text('A line of the status comment. Takes `{commit_sha}`, `{short_sha}` and `{commit_url}`.'),
  'agent-failure-issue': OWN_FAILURE_TEXT,
  'agent-failure-comment': OWN_FAILURE_TEXT,
  'footer-workflow-recompile': NO_RECOMPILE_ISSUE,
  'footer-workflow-recompile-comment': NO_RECOMPILE_ISSUE,
  'append-only-comments': boolean('Post a new status comment at the end, and leave the first as it is.'),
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
  'github-token': verbatim('An expression for the token of the write jobs.'),
  'github-app': object(GITHUB_APP, 'Mint the token of each write job from a GitHub App.'),
  'threat-detection': THREAT_DETECTION,
  environment: verbatim('The environment whose approval the write jobs wait for.'),
  'runs-on': verbatim('The runner of the write jobs.'),
  env: verbatim('Variables of the write jobs.'),
  needs: verbatim('Further jobs that the write jobs wait for.'),
  steps: verbatim('Steps that run first in each write job.'),
  'concurrency-group': verbatim('The concurrency group of the write jobs.'),
  'timeout-minutes': verbatim('The time limit of each write job.'),
  'require-agent-success': { ...boolean("Write nothing unless the agent's job succeeded."), verbatim: true },
  'id-token': choice(['write', 'none'], 'The `id-token` permission of the write jobs.'),
};

/** The keys of a policy that are not types. */
export const SETTINGS = {
  staged: boolean('Preview every type, and write nothing, whatever a type says.'),
  footer: boolean('`false` leaves out the footer, for every type that does not set its own.'),
  'body-footer': text('Put after each body, even with `footer: false`. Takes the placeholders of `messages.footer`.'),
  'allowed-domains': list(
    HOST_OR_SET,
    "Hosts that links may point to, besides GitHub's: `docs.example.com`, `*.example.com`, or a named set such as `python`.",
  ),
  'blocked-links': withDefault(
    choice(
      ['redact', 'inert', 'redact-everywhere'],
      'Other links are redacted, kept readable as code (`inert`), or redacted in code too.',
    ),
    'redact',
  ),
  urls: choice(
    ['allowed-only', 'allowed-or-code-region'],
    "gh-aw's key. `allowed-only` is `blocked-links: redact-everywhere`, and `allowed-or-code-region` keeps links in code, as the default does.",
  ),
  mentions: shortOrLong(
    boolean(),
    object(MENTIONS),
    'Whose mentions stay live: nobody (`false`, the default), everybody (`true`), or as below.',
  ),
  'allowed-github-references': list(
    text(),
    'The repositories whose `#1` references stay live; `repo` is the one written to. Default: all.',
  ),
  'max-closing-keywords': integer('How many phrases such as `fixes #1` stay live in one text. Default: none.', {
    min: 0,
  }),
  // Not an alias, because programs read this key from a loaded policy.
  'max-bot-mentions': withDefault(integer("gh-aw's name for `max-closing-keywords`.", { min: 0 }), 0),
  'max-patch-size': integer('In KB, for the types that carry code and do not set their own.', { max: 10_240 }),
  'max-patch-files': integer('For the types that carry code and do not set their own.'),
  'write-interval-ms': integer(
    'The pause between writes; 0 turns pacing off. Default: a short burst, then one a second.',
    { min: 0 },
  ),
  messages: object(MESSAGES, 'Templates for the texts that we write ourselves.'),
  'activation-comments': boolean('`false` writes no status comment, whatever else asks for one.'),
  'report-failure-as-issue': REPORT_FAILURE,
  'report-failed-jobs': boolean(
    'Whether a failed job of your own opens that issue. Default: as `report-failure-as-issue` says.',
  ),
  'failure-issue-repo': matching(
    isRepoName,
    'OWNER/NAME',
    'Where that issue is opened. Implies `report-failure-as-issue`.',
  ),
  'group-reports': boolean('File those issues under one parent. Implies `report-failure-as-issue`.'),
  jobs: mapOf({ ...object(CUSTOM_JOB), whenNull: {} }, 'Jobs of your own, each of which becomes a tool.'),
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
