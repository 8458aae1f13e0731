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

export interface ItemResult {
  readonly outcome: Outcome;
  /** What the type said of how the item looks, and the writes that a preview noted. */
  readonly preview: Partial<Preview>;
}

function createContext(
  prepared: ResolvedItem,
  job: ApplyJob,
  resumer: LostReplyRetrier,
  preview: Partial<Preview>,
): ApplyContext {
  const { item, repo, key, staged, warnings, dependencies } = prepared;
  const { rule } = item;
  const { run, gate, history } = job;
  const { github } = resumer;
  const kinds = rule.type.target?.kinds ?? [];
  const composition = {
    run,
    repo,
    key,
    settings: gate.policy.settings,
    options: rule.options,
    textRules: job.textRules(repo),
  };
  const warn = (message: string): void => void warnings.push(message);
  const target = (): Target => {
    if (!prepared.target)
      throw new Failure(`The type ${rule.type.name} asks for its target, but declares no target field.`);
    return prepared.target;
  };
  // The look-up for the policy's filters serves the first pass; a later one must see what was written since.
  let fresh: FetchedTarget | undefined = prepared.subject;
  let pushedTo = prepared.target;

  return {
    github,
    run,
    staged,
    repo,
    key,
    history,
    recordedTypes: job.recordedTypes,
    payloads: prepared.payloads,
    warn,
    sleep: (ms) => job.sleep(ms),
    get resumed() {
      return run.attempt > 1 || resumer.hasLostReply;
    },
    conflicts: job.conflicts(item, prepared.target),
    get failedPush() {
      return pushedTo && job.failedPush(pushedTo);
    },
    get target() {
      return target();
    },
    async subject() {
      const known = fresh;
      fresh = undefined;
      return known ?? fetchTarget(github, target(), kinds);
    },
    lookUp: (other, otherKinds) => fetchTarget(github, other, otherKinds),
    beforeRun: (subject) => job.stateBeforeRun.fetch(subject),
    async checkTarget(found) {
      pushedTo = found;
      const isOurs = [...dependencies.values()].some(
        (made) => !made.existing && made.repo === fullName(found.repo) && made.number === found.number,
      );
      checkKind(found, kinds);
      checkRepo(rule, found.repo, run);
      const targetRef = isOurs ? undefined : resolveTarget(rule, found.number, found.repo, run);
      if (targetRef && 'unknown' in targetRef && !staged) throw noEvent(rule);
      if (hasFilters(rule)) checkFilters(await job.stateBeforeRun.fetch(await fetchTarget(github, found, kinds)), rule);
    },
    resolve: (reference) => resolveReference(reference, prepared, job),
    title: (text) => composeTitle(text, composition),
    body: (text, options) => composeBody(text, composition, options),
    clean: (text, kind) => cleanText(text, kind, composition.textRules).text,
    preview: (parts) => void Object.assign(preview, parts),
    async followUp(what, step) {
      try {
        await resumer.retryUntilKnown(step);
      } catch (error) {
        if (error instanceof NotLookedUp) return warn(`Could not look up what it takes to ${what}: ${error.message}.`);
        warn(`Could not ${what}: ${explain(error, { run, repo, permissions: rule.type.permissions(rule.options) })}`);
      }
    },
    shared(id, step) {
      const name = `${staged} ${fullName(repo).toLowerCase()} ${id}`;
      // A shared step has used up its own passes, so its error must not start the item's.
      const final = (error: unknown): never => {
        throw isOutcomeUnknown(error) ? new Failure(explain(error, { run, repo, permissions: {} })) : error;
      };
      const outcome = job.shared.get(name) ?? resumer.retryUntilOutcomeKnown(step).catch(final);
      job.shared.set(name, outcome);
      return outcome;
    },
    peers: (types) => job.peers(types, prepared),
    receiptsForTarget: () => job.receiptsFor(target()),
  };
}

/** For a type whose writes leave no trace that we could find. */
async function sendAtMostOnce({ item, fields, staged }: ResolvedItem, context: ApplyContext): Promise<Outcome> {
  const { type, options } = item.rule;
  const check = 'Look on GitHub whether it happened. If not, apply the downloaded recording with this type alone.';
  if (context.run.attempt > 1 && !(await type.neverSent?.(fields, options, context).catch(() => false))) {
    const reason = `The outcome is unknown: an earlier attempt may have sent this, and GitHub offers no way to tell, so it is not sent again. ${check}`;
    if (!staged) throw new Failure(reason);
    context.warn(reason);
  }
  return type.apply(fields, options, context).catch((error: unknown) => {
    if (!isOutcomeUnknown(error)) throw error;
    throw new Failure(
      `The outcome is unknown (${error.message}), and GitHub offers no way to tell, so it is not sent again. ${check}`,
    );
  });
}

/** Runs a type's `apply`, against the live port or its staged twin. */
export async function runItem(prepared: ResolvedItem, job: ApplyJob): Promise<ItemResult> {
  const { item, fields, staged, warnings } = prepared;
  const { type, options } = item.rule;
  const twin = new StagedGitHub(job.github);
  // Without a live port there is only the twin: `apply` lets no type that writes get here in that case.
  const resumer = new LostReplyRetrier(staged ? twin : (job.github ?? twin), job, staged ? [] : prepared.written);
  const preview: Partial<Preview> = {};
  const context = createContext(prepared, job, resumer, preview);
  let outcome: Outcome = {};
  if (type.afterPush === 'skip' && context.failedPush) return { outcome: skippedAfter(context.failedPush), preview };
  try {
    outcome = await (type.resumable
      ? resumer.retryUntilOutcomeKnown(() => type.apply(fields, options, context))
      : sendAtMostOnce(prepared, context));
  } catch (error) {
    warnings.push(
      notLookedUp(error, error instanceof GitHubError ? 'all that this needs' : 'its present state', staged),
    );
  }
  return { outcome, preview: { ...preview, requests: twin.writes } };
}
