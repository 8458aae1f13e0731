import { GitHubError, isOutcomeUnknown, NotLookedUp } from '../../lib/github/errors.js';
import { StagedGitHub } from '../../lib/github/staged.js';
import { Failure } from '../../lib/util/errors.js';
import { fullName } from '../../lib/util/repo.js';
import type { ApplyContext, FetchedTarget, Outcome, Target } from '../../outputs/context.js';
import type { Preview } from '../../outputs/receipt.js';
import { skippedAfter } from '../../outputs/shared/comment.js';
import { checkRepo, resolveTarget } from '../gate/target.js';
import { cleanText } from '../gate/text-rules.js';
import { composeBody, composeTitle } from './compose.js';
import { explain } from './explain.js';
import { checkFilters, checkKind, fetchTarget, hasFilters } from './fetch-target.js';
import type { ApplyJob } from './job.js';
import { LostReplyRetrier } from './lost-replies.js';
import { noEvent, notLookedUp, type ResolvedItem, resolveReference } from './resolve-item.js';
import { UNSCREENED_NOTICE } from './screening.js';

export interface ItemResult {
  readonly outcome: Outcome;
  /** The preview that the type provided, and the writes that a staged run recorded. */
  readonly preview: Partial<Preview>;
}

function createContext(
  resolved: ResolvedItem,
  job: ApplyJob,
  retrier: LostReplyRetrier,
  preview: Partial<Preview>,
): ApplyContext {
  const { item, repo, key, staged, warnings, dependencies } = resolved;
  const { rule } = item;
  const { run, gate, history } = job;
  const { github } = retrier;
  const kinds = rule.type.target?.kinds ?? [];
  const composition = {
    caution: job.screened.unscreened.has(item.fields) ? UNSCREENED_NOTICE : undefined,
    run,
    repo,
    key,
    settings: gate.policy.settings,
    options: rule.options,
    textRules: job.textRules(repo),
  };
  const warn = (message: string): void => void warnings.push(message);
  const target = (): Target => {
    if (!resolved.target)
      throw new Failure(`The type ${rule.type.name} asks for its target, but declares no target field.`);
    return resolved.target;
  };
  // The target that was fetched for the policy's filters is reused once. A retry must see what was written since.
  let prefetched: FetchedTarget | undefined = resolved.fetched;
  let pushedTo = resolved.target;

  return {
    github,
    ciGitHub: job.ciGitHub && (staged ? github : job.ciGitHub),
    run,
    staged,
    repo,
    key,
    history,
    recordedTypes: job.recordedTypes,
    payloads: resolved.payloads,
    warn,
    sleep: (ms) => job.sleep(ms),
    get resumed() {
      return run.attempt > 1 || retrier.hasLostReply;
    },
    conflicts: job.conflicts(item, resolved.target),
    get failedPush() {
      return pushedTo && job.failedPush(pushedTo);
    },
    get target() {
      return target();
    },
    async subject() {
      const known = prefetched;
      prefetched = undefined;
      return known ?? fetchTarget(github, target(), kinds);
    },
    lookUp: (other, otherKinds) => fetchTarget(github, other, otherKinds),
    beforeRun: (fetched) => job.stateBeforeRun.fetch(fetched),
    async checkTarget(found) {
      pushedTo = found;
      const isOurs = [...dependencies.values()].some(
        (created) => !created.existing && created.repo === fullName(found.repo) && created.number === found.number,
      );
      checkKind(found, kinds);
      checkRepo(rule, found.repo, run);
      const targetRef = isOurs ? undefined : resolveTarget(rule, found.number, found.repo, run);
      if (targetRef && 'unknown' in targetRef && !staged) throw noEvent(rule);
      if (hasFilters(rule)) checkFilters(await job.stateBeforeRun.fetch(await fetchTarget(github, found, kinds)), rule);
    },
    resolve: (reference) => resolveReference(reference, resolved, job),
    urlOf: (id) => dependencies.get(id)?.url,
    title: (text) => composeTitle(text, composition),
    body: (text, options) => composeBody(text, composition, options),
    clean: (text, kind) => cleanText(text, kind, composition.textRules).text,
    preview: (parts) => void Object.assign(preview, parts),
    async followUp(what, step) {
      try {
        await retrier.retryUntilKnown(step);
      } catch (error) {
        if (error instanceof NotLookedUp) return warn(`Could not look up what it takes to ${what}: ${error.message}.`);
        warn(`Could not ${what}: ${explain(error, { run, repo, permissions: rule.type.permissions(rule.options) })}`);
      }
    },
    shared(id, step) {
      const name = `${staged} ${fullName(repo).toLowerCase()} ${id}`;
      // A shared step has used up its own retries, so its error must not make the item retry too.
      const rethrowAsFinal = (error: unknown): never => {
        throw isOutcomeUnknown(error) ? new Failure(explain(error, { run, repo, permissions: {} })) : error;
      };
      const outcome = job.shared.get(name) ?? retrier.retryUntilOutcomeKnown(step).catch(rethrowAsFinal);
      job.shared.set(name, outcome);
      return outcome;
    },
    peers: (types) => job.peers(types, resolved),
    receiptsForTarget: () => job.receiptsFor(target()),
  };
}

/** For a type whose writes cannot be looked up afterwards, so that a retry could write twice. */
async function sendAtMostOnce({ item, fields, staged }: ResolvedItem, context: ApplyContext): Promise<Outcome> {
  const { type, options } = item.rule;
  const advice = 'Look on GitHub whether it happened. If not, apply the downloaded recording with this type alone.';
  if (context.run.attempt > 1 && !(await type.neverSent?.(fields, options, context).catch(() => false))) {
    const reason = `The outcome is unknown: an earlier attempt may have sent this, and GitHub offers no way to tell, so it is not sent again. ${advice}`;
    if (!staged) throw new Failure(reason);
    context.warn(reason);
  }
  return type.apply(fields, options, context).catch((error: unknown) => {
    if (!isOutcomeUnknown(error)) throw error;
    throw new Failure(
      `The outcome is unknown (${error.message}), and GitHub offers no way to tell, so it is not sent again. ${advice}`,
    );
  });
}

/** Runs a type's `apply`, with the real client or the staged one. */
export async function runItem(resolved: ResolvedItem, job: ApplyJob): Promise<ItemResult> {
  const { item, fields, staged, warnings } = resolved;
  const { type, options } = item.rule;
  const stagedClient = new StagedGitHub(job.github);
  // Without a token there is no real client. `apply` has already checked that no type needs to write in that case.
  const retrier = new LostReplyRetrier(
    staged ? stagedClient : (job.github ?? stagedClient),
    job,
    staged ? [] : resolved.written,
  );
  const preview: Partial<Preview> = {};
  const context = createContext(resolved, job, retrier, preview);
  let outcome: Outcome = {};
  if (type.afterPush === 'skip' && context.failedPush) return { outcome: skippedAfter(context.failedPush), preview };
  try {
    outcome = await (type.resumable
      ? retrier.retryUntilOutcomeKnown(() => type.apply(fields, options, context))
      : sendAtMostOnce(resolved, context));
  } catch (error) {
    warnings.push(
      notLookedUp(error, error instanceof GitHubError ? 'all that this needs' : 'its present state', staged),
    );
  }
  return { outcome, preview: { ...preview, requests: stagedClient.writes } };
}
