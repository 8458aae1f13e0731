import { nameIn } from '../../lib/fields/composite.js';
import { toWholeNumber } from '../../lib/fields/scalars.js';
import { markerKey } from '../../lib/github/markers/marker.js';
import { UNKNOWN_NUMBER } from '../../lib/github/staged.js';
import type { DroppedLine } from '../../lib/recording/manifest.js';
import { Failure, Refusal } from '../../lib/util/errors.js';
import { fullName, sameRepo } from '../../lib/util/repo.js';
import type { ApplyContext, Peer, Target } from '../../outputs/context.js';
import type { StateChanges } from '../../outputs/definition.js';
import { hasLanded, type Receipt } from '../../outputs/receipt.js';
import type { Rule } from '../../policy/policy.js';
import { changesBy, conflict, targetKey } from '../gate/conflicts.js';
import { IdGraph } from '../gate/id-graph.js';
import type { Admitted, RecordingValidator } from '../gate/recording-validator.js';
import { idUses } from '../gate/temporary-ids.js';
import { type CreatedRef, createdRef, type TemporaryIds } from './created-refs.js';
import { hasFilters } from './fetch-target.js';
import type { ApplyJob, ItemDestination } from './job.js';
import { receiptOfError, receiptOfOtherJob, receiptOfOutcome } from './receipts.js';
import { type ResolvedItem, resolveItem, UNKNOWN_REPO } from './resolve-item.js';
import { type ItemResult, runItem } from './run-item.js';
import { UNSCREENED_NOTICE } from './screening.js';

interface Scope {
  /** Whether this job applies the type. */
  isSelected(rule: Rule): boolean;
  isStaged(rule: Rule): boolean;
  /** What earlier jobs created. */
  readonly earlierIds: TemporaryIds;
  readonly earlierReceipts: readonly Receipt[];
  /** Called with each receipt as it is made. */
  onReceipt(receipt: Receipt): void;
}

/** Applies items in recorded order, but each after those whose temporary ids it uses. Each gets exactly one receipt. */
export class Scheduler {
  private readonly job: ApplyJob;
  private readonly items: Admitted[];
  private readonly ids: IdGraph;
  /** The items that set a state, by target. */
  private readonly changesByTarget = new Map<string, { item: Admitted; position: number; changes: StateChanges }[]>();
  private readonly positions: ReadonlyMap<Admitted, number>;
  private readonly pushes: Admitted[];
  private readonly rejectedPushes: ReadonlyMap<number, Receipt>;
  /** Items that were created before something that they name in a `late` field, and so need a second pass. */
  private readonly unfinished = new Set<Admitted>();
  /** The digests of the items whose request is fulfilled: on GitHub, previewed, reported, or handed to a custom job. */
  readonly delivered = new Set<string>();
  private readonly receipts = new Map<Admitted, Receipt>();
  /** The receipts of the items that other jobs attempted, by line. */
  private readonly earlier: ReadonlyMap<number, Receipt>;
  private readonly resolutions = new Map<Admitted, Promise<ResolvedItem>>();
  /** The items that are waiting for their dependencies, outermost first. */
  private readonly waiting: Admitted[] = [];

  constructor(
    validator: RecordingValidator,
    private readonly scope: Scope,
    job: Omit<ApplyJob, 'peers' | 'receiptsFor' | 'conflicts' | 'failedPush'>,
  ) {
    this.job = {
      ...job,
      peers: (...args) => this.peers(...args),
      receiptsFor: (target) => this.receiptsFor(target),
      conflicts: (item, target) => this.conflicts(item, target),
      failedPush: (target) => this.failedPush(target),
    };
    this.items = validator.admitted;
    this.positions = new Map(this.items.map((item, index) => [item, index]));
    this.pushes = this.items.filter(({ rule }) => rule.type.pushes);
    this.rejectedPushes = lastRejectedPushes(validator.dismissed, job);
    const tried = scope.earlierReceipts.filter(({ status }) => status !== 'skipped');
    this.earlier = new Map(tried.map((receipt) => [receipt.line, receipt]));
    this.ids = new IdGraph(this.items, validator.dismissed);
    for (const item of this.items) this.indexChanges(item, targetKey(item));
  }

  async applyAll(): Promise<Receipt[]> {
    const { isSelected } = this.scope;
    if (this.items.some(({ rule }) => isSelected(rule) && hasFilters(rule))) await this.job.stateBeforeRun.fetchAll();
    for (const item of this.items) await this.applyOne(item);
    for (const item of this.unfinished) await this.applyLateLinks(item);
    return this.items.flatMap((item) => this.receipts.get(item) ?? []);
  }

  /** What earlier jobs and this one created. */
  temporaryIds(): TemporaryIds {
    const created = [...this.ids.creators].flatMap(([id, item]) => {
      const receipt = this.receipts.get(item);
      const ref = receipt && createdRef(receipt);
      return ref ? [[id, ref]] : [];
    });
    return { ...this.scope.earlierIds, ...Object.fromEntries(created) };
  }

  private async applyOne(item: Admitted): Promise<Receipt> {
    const known = this.receipts.get(item);
    if (known) return known;
    const receipt = this.scope.isSelected(item.rule) ? await this.attempt(item) : receiptOfOtherJob(item);
    this.receipts.set(item, receipt);
    this.scope.onReceipt(receipt);
    return receipt;
  }

  private async attempt(item: Admitted): Promise<Receipt> {
    let resolved: ResolvedItem | undefined;
    let receipt: Receipt;
    try {
      if (this.job.signal?.aborted)
        throw new Failure('The job was interrupted before this item. Apply the recording again.');
      if (item.rule.type.afterPush) {
        for (const push of this.pushes)
          if (!this.waiting.includes(push) && !this.ids.needs(push, item)) await this.applyOne(push);
      }
      resolved = await this.resolveOnce(item);
      const result = await (resolved.filteredOut ? this.findWritten(resolved) : runItem(resolved, this.job));
      const { type } = item.rule;
      if (result.outcome.status !== 'skipped' || type.reporting || type.calls || item.rule.custom)
        this.delivered.add(item.digest);
      receipt = receiptOfOutcome(resolved, result);
    } catch (error) {
      receipt = receiptOfError(item, error, this.job.run, resolved);
    }
    const notice = this.job.screened.unscreened.has(item.fields) ? [UNSCREENED_NOTICE] : [];
    return { ...receipt, warnings: [...notice, ...item.warnings, ...(resolved?.warnings ?? [])] };
  }

  /** An item whose target fails a filter may have been written earlier, when it still passed. A staged run finds its marker. */
  private async findWritten(resolved: ResolvedItem): Promise<ItemResult> {
    const { item, key, fields, filteredOut } = resolved;
    const { type, options } = item.rule;
    const peers = async (): Promise<Peer[]> => [{ type: type.name, key, item: fields, options }];
    const probe = { ...resolved, staged: true, warnings: [] };
    const found = await runItem(probe, { ...this.job, shared: new Map(), peers }).catch(() => undefined);
    if (found?.outcome.status !== 'already-applied') throw filteredOut;
    return found;
  }

  /** The second pass finds the item by its marker, and links it to what was created after it. */
  private async applyLateLinks(item: Admitted): Promise<void> {
    const first = this.receipts.get(item);
    if (!first || !hasLanded(first)) return;
    this.resolutions.delete(item);
    const { status, reason, warnings = [] } = await this.attempt(item);
    const problem =
      status === 'failed' || status === 'rejected' ? [`It was written, and could not be linked: ${reason}`] : [];
    this.receipts.set(item, { ...first, warnings: [...(first.warnings ?? []), ...warnings, ...problem] });
  }

  private resolveOnce(item: Admitted): Promise<ResolvedItem> {
    const resolution = this.resolutions.get(item) ?? this.resolveWithDependencies(item);
    this.resolutions.set(item, resolution);
    return resolution;
  }

  private async resolveWithDependencies(item: Admitted): Promise<ResolvedItem> {
    // Unwinds the stack, which a long chain of dependencies would otherwise fill.
    await Promise.resolve();
    const held = this.job.screened.held.get(item.fields);
    if (held) throw held;
    const dependencies = new Map<string, CreatedRef>();
    const pending = new Map<string, CreatedRef>();
    this.waiting.push(item);
    try {
      for (const { id, late } of idUses(item)) {
        const creator = this.ids.creators.get(id);
        const mustWait =
          late &&
          creator &&
          this.scope.isSelected(creator.rule) &&
          !this.receipts.has(creator) &&
          this.ids.needs(creator, item);
        if (mustWait) pending.set(id, notYetCreated(creator));
        else dependencies.set(id, await this.resolveId(id, item));
      }
    } finally {
      this.waiting.pop();
    }
    // What depends on something that is only previewed can only be previewed.
    const staged =
      this.scope.isStaged(item.rule) || [...dependencies.values()].some(({ number }) => number === UNKNOWN_NUMBER);
    if (pending.size > 0) this.unfinished.add(item);
    return resolveItem(item, new Map([...pending, ...dependencies]), staged, this.job);
  }

  private async resolveId(id: string, dependent: Admitted): Promise<CreatedRef> {
    const creator = this.ids.creators.get(id);
    const earlierRef = Object.hasOwn(this.scope.earlierIds, id) ? this.scope.earlierIds[id] : undefined;
    if (earlierRef && !(creator && this.scope.isSelected(creator.rule))) return earlierRef;
    if (!creator) {
      throw new Refusal(
        `The temporary id ${id} is unknown: no accepted item declares it in "temporary_id". Declare it, or use a number.`,
      );
    }
    if (this.waiting.includes(creator)) {
      const lines = [...this.waiting.slice(this.waiting.indexOf(creator)), creator].map(({ line }) => line);
      throw new Refusal(
        `Temporary ids form a cycle (lines ${lines.join(' → ')}), so no item can go first. Remove one reference.`,
      );
    }
    const receipt = await this.applyOne(creator);
    const created = createdRef(receipt);
    if (created) return created;
    const isSelected = this.scope.isSelected(creator.rule);
    if (
      receipt.status === 'staged' ||
      (!isSelected && (this.scope.isStaged(creator.rule) || this.scope.isStaged(dependent.rule)))
    ) {
      return notYetCreated(creator);
    }
    const cause = isSelected
      ? `which was not written: ${receipt.reason}`
      : 'which is another job\'s. Run that job first, and pass its "temporary-ids" output to this one.';
    throw new Failure(`It depends on ${id} from line ${creator.line}, ${cause}`);
  }

  private async peers(types: readonly string[], { repo, target, staged }: ItemDestination): Promise<Peer[]> {
    const peers: Peer[] = [];
    for (const item of this.items.filter(({ rule }) => types.includes(rule.type.name) && this.scope.isSelected(rule))) {
      // An item that cannot be resolved reports the error in its own receipt.
      const other = await this.resolveOnce(item).catch(() => undefined);
      if (
        other?.staged !== staged ||
        other.filteredOut ||
        other.target?.number !== target?.number ||
        !sameRepo(other.repo, repo)
      )
        continue;
      peers.push({ type: item.rule.type.name, key: other.key, item: other.fields, options: item.rule.options });
    }
    return peers;
  }

  private indexChanges(item: Admitted, key: string): void {
    if (!item.rule.type.changes) return;
    if (!this.changesByTarget.has(key)) this.changesByTarget.set(key, []);
    this.changesByTarget.get(key)?.push({ item, position: this.positions.get(item) ?? 0, changes: changesBy(item) });
  }

  private conflicts(item: Admitted, target: Target | undefined): ApplyContext['conflicts'] {
    const own = changesBy(item);
    const position = this.positions.get(item) ?? 0;
    // Two temporary ids can name one issue, which shows only once they are resolved.
    const resolved = target ? targetKey({ repo: target.repo, targetRef: target }) : targetKey(item);
    if (resolved !== targetKey(item)) this.indexChanges(item, resolved);
    const others = (include: (position: number) => boolean): Admitted[] =>
      [...new Set([resolved, targetKey(item)])]
        .flatMap((key) => this.changesByTarget.get(key) ?? [])
        .flatMap((other) => (include(other.position) && conflict(own, other.changes) ? other.item : []));
    const { run } = this.job;
    return {
      get earlier() {
        return others((other) => other < position).length > 0;
      },
      get laterKeys() {
        return others((other) => other > position).map(({ digest }) => markerKey(run, digest));
      },
    };
  }

  private receiptsFor({ repo, number }: Target, items = this.items): Receipt[] {
    return items.flatMap((item) => {
      const { targetRef, repo: home, rule, line } = item;
      const receipt = this.scope.isSelected(rule) ? this.receipts.get(item) : this.earlier.get(line);
      const hasSameTarget =
        receipt &&
        targetRef &&
        sameRepo(home, repo) &&
        ('number' in targetRef ? targetRef.number : receipt.number) === number;
      return hasSameTarget ? [receipt] : [];
    });
  }

  private failedPush(target: Target): Receipt | undefined {
    if (target.kind && target.kind !== 'pull-request') return undefined;
    const rejected = this.rejectedPushes.get(target.number) ?? [];
    const all = this.receiptsFor(target, this.pushes).concat(rejected);
    return all.findLast(({ status, fallback }) => fallback || status === 'failed' || status === 'rejected');
  }
}

/** The last rejected push to each pull request, by number. The gate never resolved the targets of these lines. */
function lastRejectedPushes(
  dismissed: readonly DroppedLine[],
  { run, gate }: Pick<ApplyJob, 'run' | 'gate'>,
): Map<number, Receipt> {
  const type = gate.policy.rules.find((rule) => rule.type.pushes)?.type;
  const trigger = run.event?.target?.kind === 'pull-request' ? run.event.target.number : undefined;
  const byNumber = new Map<number, Receipt>();
  for (const line of dismissed) {
    if (!type || line.status !== 'rejected' || line.type !== type.name) continue;
    const named = Object.entries(line.item ?? {}).find(([key]) => nameIn(type.fields, key) === type.target?.field)?.[1];
    const number = named === undefined ? trigger : toWholeNumber(named);
    if (number !== undefined) byNumber.set(number, line);
  }
  return byNumber;
}

function notYetCreated({ repo = UNKNOWN_REPO, rule }: Admitted): CreatedRef {
  return { repo: fullName(repo), number: UNKNOWN_NUMBER, kind: rule.type.creates };
}
