import { Failure, Refusal } from '../base/errors.js';
import { fullName, sameRepo } from '../base/repo.js';
import type { Admitted, Screening } from '../gate/screen.js';
import { idDeclaredBy, idsUsedBy } from '../gate/temporary-ids.js';
import { UNKNOWN_NUMBER } from '../github/staged.js';
import type { Peer, Target } from '../outputs/context.js';
import type { Receipt } from '../outputs/receipt.js';
import type { Rule } from '../policy/policy.js';
import { type Creation, creationOf, type TemporaryIds } from './creations.js';
import { execute } from './execute.js';
import type { Destination, Job } from './job.js';
import { type Prepared, prepare, UNKNOWN_REPO } from './prepare.js';
import { receiptOfError, receiptOfOtherJob, receiptOfOutcome } from './receipts.js';

interface Scope {
  /** Whether a type is this job's to apply. */
  isMine(rule: Rule): boolean;
  isStaged(rule: Rule): boolean;
  /** What earlier jobs created. */
  readonly given: TemporaryIds;
  readonly earlierReceipts: readonly Receipt[];
  /** Called with each receipt as it is made. */
  done(receipt: Receipt): void;
}

/** Applies items in recorded order, but each after those whose temporary ids it uses. Each gets exactly one receipt. */
export class Executor {
  private readonly job: Job;
  private readonly items: Admitted[];
  private readonly declared = new Map<string, Admitted>();
  private readonly receipts = new Map<Admitted, Receipt>();
  /** By line, those of other jobs that tried the item. */
  private readonly earlier: ReadonlyMap<number, Receipt>;
  private readonly preparations = new Map<Admitted, Promise<Prepared>>();
  /** The items that are waiting for their dependencies, outermost first. */
  private readonly waiting: Admitted[] = [];

  constructor(
    private readonly screening: Screening,
    private readonly scope: Scope,
    job: Omit<Job, 'peers' | 'receiptsFor'>,
  ) {
    this.job = { ...job, peers: (...args) => this.peers(...args), receiptsFor: (target) => this.receiptsFor(target) };
    this.items = screening.admitted;
    const tried = scope.earlierReceipts.filter(({ status }) => status !== 'skipped');
    this.earlier = new Map(tried.map((receipt) => [receipt.line, receipt]));
    for (const { temporaryId, repeats } of screening.dismissed) {
      const first = temporaryId && this.items.find(({ line }) => line === repeats);
      if (first) this.declared.set(temporaryId, first);
    }
    for (const item of this.items) this.declared.set(idDeclaredBy(item) ?? '', item);
    this.declared.delete('');
  }

  async applyAll(): Promise<Receipt[]> {
    const all: Receipt[] = [];
    for (const item of this.items) all.push(await this.applyOne(item));
    return all;
  }

  /** What earlier jobs and this one created. */
  temporaryIds(): TemporaryIds {
    const made = [...this.declared].flatMap(([id, item]) => {
      const receipt = this.receipts.get(item);
      const creation = receipt && creationOf(receipt);
      return creation ? [[id, creation]] : [];
    });
    return { ...this.scope.given, ...Object.fromEntries(made) };
  }

  private async applyOne(item: Admitted): Promise<Receipt> {
    const known = this.receipts.get(item);
    if (known) return known;
    const receipt = this.scope.isMine(item.rule) ? await this.attempt(item) : receiptOfOtherJob(item);
    this.receipts.set(item, receipt);
    this.scope.done(receipt);
    return receipt;
  }

  private async attempt(item: Admitted): Promise<Receipt> {
    let prepared: Prepared | undefined;
    let receipt: Receipt;
    try {
      if (this.job.signal?.aborted)
        throw new Failure('The job was interrupted before this item. Apply the recording again.');
      prepared = await this.prepared(item);
      receipt = receiptOfOutcome(prepared, await execute(prepared, this.job));
    } catch (error) {
      receipt = receiptOfError(item, error, this.job.run, prepared);
    }
    return { ...receipt, warnings: [...item.warnings, ...(prepared?.warnings ?? [])] };
  }

  private prepared(item: Admitted): Promise<Prepared> {
    const preparation = this.preparations.get(item) ?? this.resolveAndPrepare(item);
    this.preparations.set(item, preparation);
    return preparation;
  }

  private async resolveAndPrepare(item: Admitted): Promise<Prepared> {
    // Unwinds the stack, which a long chain of dependencies would otherwise fill.
    await Promise.resolve();
    const dependencies = new Map<string, Creation>();
    this.waiting.push(item);
    try {
      for (const id of idsUsedBy(item)) dependencies.set(id, await this.creation(id, item));
    } finally {
      this.waiting.pop();
    }
    // What depends on something that is only previewed can only be previewed.
    const staged =
      this.scope.isStaged(item.rule) || [...dependencies.values()].some(({ number }) => number === UNKNOWN_NUMBER);
    return prepare(item, dependencies, staged, this.job);
  }

  private async creation(id: string, user: Admitted): Promise<Creation> {
    const creator = this.declared.get(id);
    const given = Object.hasOwn(this.scope.given, id) ? this.scope.given[id] : undefined;
    if (given && !(creator && this.scope.isMine(creator.rule))) return given;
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
    const made = creationOf(receipt);
    if (made) return made;
    const mine = this.scope.isMine(creator.rule);
    if (
      receipt.status === 'staged' ||
      (!mine && (this.scope.isStaged(creator.rule) || this.scope.isStaged(user.rule)))
    ) {
      return { repo: fullName(creator.repo ?? UNKNOWN_REPO), number: UNKNOWN_NUMBER, kind: creator.rule.type.creates };
    }
    const cause = mine
      ? `which was not written: ${receipt.reason}`
      : 'which is another job\'s. Run that job first, and pass its "temporary-ids" output to this one.';
    throw new Failure(`It depends on ${id} from line ${creator.line}, ${cause}`);
  }

  private async peers(types: readonly string[], { repo, target, staged }: Destination): Promise<Peer[]> {
    const peers: Peer[] = [];
    for (const item of this.items.filter(({ rule }) => types.includes(rule.type.name) && this.scope.isMine(rule))) {
      // One that cannot be prepared says why in its own receipt.
      const other = await this.prepared(item).catch(() => undefined);
      if (other?.staged !== staged || other.target?.number !== target?.number || !sameRepo(other.repo, repo)) continue;
      peers.push({ type: item.rule.type.name, key: other.key, item: other.fields, options: item.rule.options });
    }
    return peers;
  }

  private receiptsFor({ repo, number }: Target): Receipt[] {
    const trigger = this.job.run.event?.target?.number;
    const applied = this.items.flatMap((item) => {
      const { aim, repo: home, rule, line } = item;
      const receipt = this.scope.isMine(rule) ? this.receipts.get(item) : this.earlier.get(line);
      const aimedHere =
        receipt && aim && sameRepo(home, repo) && ('number' in aim ? aim.number : receipt.number) === number;
      return aimedHere ? [receipt] : [];
    });
    // The gate never resolved the target of a line that it refused.
    const refused = this.screening.dismissed.filter(({ status, item = {} }) => {
      const named = Object.entries(item).find(([name]) => /_number$/.test(name))?.[1];
      return status === 'rejected' && Number(named ?? trigger) === number;
    });
    return [...applied, ...refused];
  }
}
