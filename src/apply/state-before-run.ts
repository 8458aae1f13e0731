import { Failure } from '../base/errors.js';
import { includesName } from '../base/names.js';
import { TARGET_KINDS } from '../context/event.js';
import type { Run } from '../context/run.js';
import { changesBy, targetKey } from '../gate/conflicts.js';
import type { Admitted } from '../gate/screen.js';
import { GitHubError, isForbidden, isNotFound, NotLookedUp } from '../github/errors.js';
import type { User } from '../github/models.js';
import type { GitHubReader } from '../github/port.js';
import type { History } from '../markers/history.js';
import type { Subject, Target } from '../outputs/context.js';
import { lookUp } from './subjects.js';

interface IssueEvent {
  readonly event: string;
  readonly actor: User | null;
  readonly created_at: string;
  readonly label?: { readonly name: string };
  readonly rename?: { readonly from: string };
}

type Filtered = Pick<Subject, 'title' | 'labels'>;

/** How long ago the run is taken to have started, where the token may not read that. */
const ASSUMED_AGE_MS = 24 * 3_600_000;

/**
 * The titles and labels that targets had before this run changed them. A filter such as `required-labels` is judged on
 * these, so that a recording can neither unlock a target for itself nor lock itself out on a re-run.
 */
export class StateBeforeRun {
  /** By target: the recording's changes to its title and labels, as `changes` names them. */
  private readonly changed = new Map<string, { target: Target; names: Set<string> }>();
  private readonly known = new Map<string, Filtered>();
  private startedAt?: number;

  constructor(
    items: readonly Admitted[],
    private readonly github: GitHubReader,
    private readonly history: History,
    private readonly run: Run,
  ) {
    for (const item of items) {
      const { repo, aim } = item;
      const names = Object.keys(changesBy(item)).filter((name) => /^(title$|label)/.test(name));
      if (!repo || !aim || !('number' in aim) || names.length === 0) continue;
      const entry = this.changed.get(targetKey(item)) ?? { target: { repo, ...aim }, names: new Set() };
      for (const name of names) entry.names.add(name);
      this.changed.set(targetKey(item), entry);
    }
  }

  /** Call it before the first write. A target that cannot be read now is read when an item needs it. */
  async fetchAll(): Promise<void> {
    for (const { target } of this.changed.values()) {
      try {
        await this.fetch(await lookUp(this.github, target, TARGET_KINDS));
      } catch (error) {
        if (!(error instanceof GitHubError || error instanceof NotLookedUp || error instanceof Failure)) throw error;
      }
    }
  }

  async fetch(subject: Subject): Promise<Subject> {
    const key = targetKey({ repo: subject.repo, aim: subject });
    const names = this.changed.get(key)?.names;
    if (!names) return subject;
    const state = this.known.get(key) ?? (await this.undoOwnEvents(subject, names));
    this.known.set(key, state);
    return { ...subject, ...state };
  }

  /** Takes back what an earlier attempt or another job of this run did. A discussion has no event list. */
  private async undoOwnEvents(subject: Subject, names: ReadonlySet<string>): Promise<Filtered> {
    let { title, labels } = subject;
    if (subject.kind === 'discussion') return { title, labels };
    const route = 'GET /repos/{owner}/{repo}/issues/{issue_number}/events';
    const events: IssueEvent[] = [];
    for await (const event of this.github.list<IssueEvent>(route, { ...subject.repo, issue_number: subject.number })) {
      events.unshift(event);
    }
    // What somebody else changed last stays as they left it.
    const settled = new Set<string>();
    for (const { event, actor, created_at: time, label, rename } of events) {
      const name = label ? `label:${label.name.toLowerCase()}` : rename && 'title';
      if (!name || settled.has(name) || !(names.has(name) || (label && names.has('labels')))) continue;
      if (!(await this.history.isOurs(actor?.login ?? '')) || Date.parse(time) < (await this.fetchStart())) {
        settled.add(name);
        continue;
      }
      if (rename) title = rename.from;
      if (!label) continue;
      const others = labels.filter((one) => !includesName([label.name], one));
      labels = event === 'unlabeled' ? [...others, label.name] : others;
    }
    return { title, labels };
  }

  private async fetchStart(): Promise<number> {
    const { repo, id, replayedFrom } = this.run;
    const fetchRun = (): Promise<{ created_at: string } | undefined> =>
      this.github
        .read<{ created_at: string }>('GET /repos/{owner}/{repo}/actions/runs/{run_id}', { ...repo, run_id: id })
        .catch((error: unknown) => (isNotFound(error) || isForbidden(error) ? undefined : Promise.reject(error)));
    this.startedAt ??=
      Date.parse(replayedFrom ?? (id && (await fetchRun())?.created_at) ?? '') || Date.now() - ASSUMED_AGE_MS;
    return this.startedAt;
  }
}
