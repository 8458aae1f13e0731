import { GitHubError, isUnreadable, NotLookedUp, orUndefined } from '../../lib/github/errors.js';
import type { History } from '../../lib/github/markers/history.js';
import type { User } from '../../lib/github/models.js';
import type { GitHubReader } from '../../lib/github/port.js';
import { TARGET_KINDS } from '../../lib/run-context/event.js';
import type { Run } from '../../lib/run-context/run.js';
import { Failure } from '../../lib/util/errors.js';
import { includesName } from '../../lib/util/names.js';
import type { FetchedTarget, Target } from '../../outputs/context.js';
import type { StateChanges } from '../../outputs/definition.js';
import { changesBy, targetKey } from '../gate/conflicts.js';
import type { Admitted } from '../gate/recording-validator.js';
import { fetchTarget } from './fetch-target.js';

interface IssueEvent {
  readonly event: string;
  readonly actor: User | null;
  readonly created_at: string;
  readonly label?: { readonly name: string };
  readonly rename?: { readonly from: string; readonly to: string };
}

type TitleAndLabels = Pick<FetchedTarget, 'title' | 'labels'>;

/** How far back an earlier attempt or job is looked for, where the token may not read when the run started. */
const ASSUMED_AGE_MS = 24 * 3_600_000;

function commonPrefix(first: string, second: string): string {
  let length = 0;
  while (length < first.length && first[length] === second[length]) length++;
  return first.slice(0, length);
}

/** Whether one of these changes gives a label that state. */
function setsLabel(changes: readonly StateChanges[], name: string, present: boolean): boolean {
  return changes.some(
    (one) =>
      one[`label:${name.toLowerCase()}`] === present ||
      (Array.isArray(one.labels) && includesName(one.labels, name) === present),
  );
}

/**
 * The titles and labels that targets had before this run changed them. A filter such as `required-labels` is checked against
 * these, so that a recording can neither unlock a target for itself nor lock itself out on a re-run.
 */
export class StateBeforeRun {
  /** By target: the recording's changes to its title and labels. */
  private readonly changed = new Map<string, { target: Target; changes: StateChanges[] }>();
  private readonly cache = new Map<string, TitleAndLabels>();
  private startedAt?: number;
  private isNeeded = false;

  constructor(
    items: readonly Admitted[],
    private readonly github: GitHubReader,
    private readonly history: History,
    private readonly run: Run,
  ) {
    for (const item of items) {
      const { repo, targetRef } = item;
      if (repo && targetRef && 'number' in targetRef) this.trackChanges(item, { repo, ...targetRef });
    }
  }

  /** Call it before the first write of a job that has a filter. */
  async fetchAll(): Promise<void> {
    this.isNeeded = true;
    for (const { target } of this.changed.values()) await this.fetchIfPossible(target);
  }

  /** For an item whose target was a temporary id: call it once that is resolved, before the item is written. */
  async add(item: Admitted, target: Target): Promise<void> {
    if (this.trackChanges(item, target) && this.isNeeded) await this.fetchIfPossible(target);
  }

  async fetch(fetched: FetchedTarget): Promise<FetchedTarget> {
    const key = targetKey({ repo: fetched.repo, targetRef: fetched });
    const changes = this.changed.get(key)?.changes;
    if (!changes) return fetched;
    const state = this.cache.get(key) ?? (await this.undoOwnEvents(fetched, changes));
    this.cache.set(key, state);
    return { ...fetched, ...state };
  }

  private trackChanges(item: Admitted, target: Target): boolean {
    const changes = changesBy(item);
    if (!Object.keys(changes).some((name) => /^(title$|label)/.test(name))) return false;
    const key = targetKey({ repo: target.repo, targetRef: target });
    if (!this.changed.has(key)) this.changed.set(key, { target, changes: [] });
    this.changed.get(key)?.changes.push(changes);
    return true;
  }

  /** A target that cannot be read now is read when an item needs it. */
  private async fetchIfPossible(target: Target): Promise<void> {
    if (this.cache.has(targetKey({ repo: target.repo, targetRef: target }))) return;
    try {
      await this.fetch(await fetchTarget(this.github, target, TARGET_KINDS));
    } catch (error) {
      if (!(error instanceof GitHubError || error instanceof NotLookedUp || error instanceof Failure)) throw error;
    }
  }

  /** Computes the state before an earlier attempt or another job of this run changed it. */
  private async undoOwnEvents(fetched: FetchedTarget, changes: readonly StateChanges[]): Promise<TitleAndLabels> {
    let { title, labels } = fetched;
    const isRerun = this.run.attempt > 1;
    const setsTitle = (text: string): boolean => changes.some((one) => one.title === text);
    if (fetched.kind === 'discussion') {
      // A discussion has no event list, so a re-run ignores any title or label that the recording itself sets.
      if (!isRerun) return { title, labels };
      return { title: setsTitle(title) ? '' : title, labels: labels.filter((name) => !setsLabel(changes, name, true)) };
    }
    const route = 'GET /repos/{owner}/{repo}/issues/{issue_number}/events';
    const events: IssueEvent[] = [];
    for await (const event of this.github.list<IssueEvent>(route, { ...fetched.repo, issue_number: fetched.number })) {
      events.unshift(event);
    }
    // What somebody else changed last stays as they left it.
    const settled = new Set<string>();
    for (const { event, actor, created_at: time, label, rename } of events) {
      const name = label ? `label:${label.name.toLowerCase()}` : rename && 'title';
      if (!name || settled.has(name)) continue;
      const isRecorded = label ? setsLabel(changes, label.name, event === 'labeled') : setsTitle(rename?.to ?? '');
      const start = isRecorded && (await this.history.isOurs(actor?.login ?? '')) ? await this.fetchStart() : Infinity;
      if (Date.parse(time) < (start || Date.now() - ASSUMED_AGE_MS)) {
        settled.add(name);
        continue;
      }
      // The event may be another run's. In that case, undoing it must never make a filter pass.
      const mayBeOtherRun = !start && !isRerun;
      if (rename) title = mayBeOtherRun ? commonPrefix(title, rename.from) : rename.from;
      if (label && event === 'labeled') labels = labels.filter((one) => !includesName([label.name], one));
      else if (label && !mayBeOtherRun) labels = [...labels, label.name];
    }
    return { title, labels };
  }

  /** When the run was created, or 0 where that cannot be read. */
  private async fetchStart(): Promise<number> {
    const { repo, id, replayedFrom } = this.run;
    const fetchRun = (): Promise<{ created_at: string } | undefined> =>
      orUndefined(
        this.github.read<{ created_at: string }>('GET /repos/{owner}/{repo}/actions/runs/{run_id}', {
          ...repo,
          run_id: id,
        }),
        isUnreadable,
      );
    this.startedAt ??= Date.parse(replayedFrom ?? (id && (await fetchRun())?.created_at) ?? '') || 0;
    return this.startedAt;
  }
}
