import { markerKey } from '../../lib/github/markers/marker.js';
import { isRefusedCall } from '../../lib/recording/call-log.js';
import type { Recording } from '../../lib/recording/open.js';
import { redactSecrets } from '../../lib/sanitize/secrets.js';
import { UsageError } from '../../lib/util/errors.js';
import { isObject } from '../../lib/util/json.js';
import { didYouMean, quote } from '../../lib/util/text.js';
import type { Workspace } from '../../outputs/context.js';
import type { Receipt } from '../../outputs/receipt.js';
import { needsToken, type Policy, type Rule, ruleFor } from '../../policy/policy.js';
import { Gate } from '../gate/gate.js';
import { validateRecording } from '../gate/recording-validator.js';
import { mentionsCollaborators, textRules } from '../gate/text-rules.js';
import { type ConnectSettings, connect, createWriteSupport } from './connect.js';
import type { TemporaryIds } from './created-refs.js';
import { jobErrors } from './job-errors.js';
import { MentionResolver } from './mentions.js';
import { Scheduler } from './scheduler.js';
import { type ScreeningSettings, screenItems } from './screening.js';
import { StateBeforeRun } from './state-before-run.js';

export interface ApplySettings extends ConnectSettings, ScreeningSettings {
  /** Preview every item, and write nothing. */
  readonly staged?: boolean;
  /** Apply only these types, and leave the others to another job. */
  readonly types?: readonly string[];
  /** Any rejected line is a failure. */
  readonly strict?: boolean;
  readonly temporaryIds?: TemporaryIds;
  /** The receipts of the jobs that applied other types of this recording. */
  readonly earlierReceipts?: readonly Receipt[];
  /** For a preview of samples, whose code changes are captured during the apply. */
  readonly workspace?: Workspace;
}

export interface ApplyResult {
  /** One for each line of the recording, in order. */
  readonly receipts: Receipt[];
  /** Why the job fails, besides its failed items: an unmet `min`, an agent that gave up, or nothing delivered. */
  readonly errors: string[];
  /** About the recording or the run as a whole. */
  readonly warnings: string[];
  /** What this job and earlier ones created, by temporary id. */
  readonly temporaryIds: TemporaryIds;
  /** Every type of this job was only previewed. */
  readonly staged: boolean;
  /** Under a policy with screening, the lines that may be written, as `replay --approve` takes them. */
  readonly approved?: string;
  /** False if an item failed, or there is an error. */
  readonly ok: boolean;
}

const PROGRESS_EVERY_MS = 5000;

function selectedRules(policy: Policy, types: readonly string[] | undefined): readonly Rule[] {
  if (!types?.length) return policy.rules;
  const enabled = policy.rules.map(({ type }) => type.name);
  return types.map((name) => {
    const rule = ruleFor(policy, name);
    if (rule) return rule;
    throw new UsageError(`"types" names ${quote(name)}, which the policy does not enable.${didYouMean(name, enabled)}`);
  });
}

function progressLogger(total: number, log: (message: string) => void): () => void {
  let done = 0;
  let last = Date.now();
  return () => {
    done++;
    if (done === total || Date.now() - last < PROGRESS_EVERY_MS) return;
    last = Date.now();
    log(`${done} of ${total} items done.`);
  };
}

/** A copy with no token in any key or text, and no key that is undefined. A manifest or a field's name can hold one. */
function redacted(value: unknown): unknown {
  if (typeof value === 'string') return redactSecrets(value);
  if (Array.isArray(value)) return value.map(redacted);
  if (!isObject(value)) return value;
  const entries = Object.entries(value).filter(([, one]) => one !== undefined);
  return Object.fromEntries(entries.map(([key, one]) => [redactSecrets(key), redacted(one)]));
}

/** Sorts and redacts the receipts, and adds ingest's warnings. */
function finalizeReceipts(receipts: readonly Receipt[], recording: Recording): Receipt[] {
  const earlier = new Map<number | undefined, string[]>();
  for (const { line, text } of recording.warnings) {
    if (!earlier.has(line)) earlier.set(line, []);
    earlier.get(line)?.push(text);
  }
  const finished = receipts.map((receipt) => {
    const warnings = [...new Set([...(earlier.get(receipt.line) ?? []), ...(receipt.warnings ?? [])])];
    return redacted({ ...receipt, warnings: warnings.length > 0 ? warnings : undefined }) as Receipt;
  });
  return finished.sort((a, b) => a.line - b.line);
}

/** Runs a recording through the gate, then writes or previews what it allows. */
export async function apply(recording: Recording, policy: Policy, settings: ApplySettings): Promise<ApplyResult> {
  const { run, connection, signal, workspace, log = () => {} } = settings;
  if (recording.absent) throw new UsageError(`There is no recording at ${recording.path}. Check the path.`);
  const selected = selectedRules(policy, settings.types);
  const isStaged = (rule: Rule): boolean =>
    settings.staged === true || policy.assumed === true || rule.options.staged === true;
  const writers = selected.filter((rule) => !isStaged(rule) && needsToken(rule));
  if (writers.length > 0 && !connection.token)
    throw new UsageError('Writing needs a token. Set GITHUB_TOKEN, or preview with "replay".');
  if (!run.repo && writers.length > 0)
    throw new UsageError('Writing needs a repository. Pass --repo OWNER/NAME, or set GITHUB_REPOSITORY.');

  const trial = selected.every(isStaged);
  const gate = new Gate(policy, { run, workspace, trial, payloads: recording.payloads, isCollaborator: 'later' });
  const validator = await validateRecording(recording, gate);
  const { admitted, dismissed } = validator;
  const screened = screenItems({ admitted, dismissed }, policy, settings, (rule) => !isStaged(rule));

  const { token } = connection;
  const github =
    token && run.repo && admitted.length > 0
      ? await connect(settings, token, policy.settings['write-interval-ms'])
      : undefined;
  const { ciToken } = connection;
  const ciGitHub =
    github && ciToken ? await connect(settings, ciToken, policy.settings['write-interval-ms']) : undefined;
  const ownKeys = new Set(admitted.map(({ digest }) => markerKey(run, digest)));
  const { reader, history, sleep } = createWriteSupport(github, settings, ownKeys);
  const mentions = mentionsCollaborators(policy.settings) ? new MentionResolver(reader, policy, run) : undefined;
  const scheduler = new Scheduler(
    validator,
    {
      isSelected: (rule) => selected.includes(rule),
      isStaged,
      earlierIds: settings.temporaryIds ?? {},
      earlierReceipts: settings.earlierReceipts ?? [],
      onReceipt: progressLogger(admitted.length, log),
    },
    {
      run,
      gate,
      github,
      ciGitHub,
      signal,
      log,
      history,
      mentions,
      screened,
      stateBeforeRun: new StateBeforeRun(admitted, reader, history, run),
      textRules: (repo) =>
        mentions
          ? textRules(policy.settings, { run, repo, isCollaborator: (login) => mentions.knows(repo, login) })
          : gate.textRulesFor(repo),
      recordedTypes: [...new Set(admitted.map(({ rule }) => rule.type.name))],
      shared: new Map(),
      sleep,
    },
  );
  const applied = await scheduler.applyAll();
  const receipts = finalizeReceipts(
    [...applied, ...dismissed.map(({ line, type, status, reason, item }) => ({ line, type, status, reason, item }))],
    recording,
  );

  const has = (status: string): boolean => receipts.some((receipt) => receipt.status === status);
  const errors = jobErrors({
    policy,
    rules: selected,
    items: admitted,
    receipts,
    hasRefusedCalls: recording.warnings.some(({ text }) => isRefusedCall(text)),
    delivered: scheduler.delivered,
  });
  const skippedLookUps =
    !github && receipts.some(({ preview, status }) => status === 'staged' && preview?.requests?.length);
  return {
    receipts,
    errors,
    warnings: [
      ...recording.warnings.filter(({ line }) => !line).map(({ text }) => redactSecrets(text)),
      ...(skippedLookUps
        ? [
            `With no ${run.repo ? 'token' : 'repository'}, this preview did not check that the targets exist, or whether an item was already written.`,
          ]
        : []),
    ],
    temporaryIds: scheduler.temporaryIds(),
    staged: trial,
    ...(screened.approved !== undefined && { approved: screened.approved }),
    ok: errors.length === 0 && !has('failed') && !(has('rejected') && settings.strict === true),
  };
}
