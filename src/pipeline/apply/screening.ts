/** Decides which items screening lets through. */
import { Failure, Refusal, UsageError } from '../../lib/util/errors.js';
import { canonicalJson, type JsonObject } from '../../lib/util/json.js';
import { NAME } from '../../lib/util/product.js';
import type { Policy, Rule } from '../../policy/policy.js';
import { screeningOf } from '../../policy/threat-detection.js';
import { IdGraph } from '../gate/id-graph.js';
import type { Admitted, RecordingValidator } from '../gate/recording-validator.js';
import { idsUsedBy } from '../gate/temporary-ids.js';
import { contentHash, needsVerdict, type Verdicts } from '../gate/verdicts.js';
import { approvedItems, formatApproval, formatLines } from './approval.js';

export interface ScreeningSettings {
  readonly verdicts?: Verdicts;
  /** The lines that a maintainer has read and wants written, such as `1-3,5` or `all`. It takes the place of verdicts. */
  readonly approve?: string;
  /** The command that writes this recording from a maintainer's machine. */
  readonly replayCommand?: string;
}

export interface Screened {
  /** The items that must not be written, by their `fields`, each with the error for its receipt. */
  readonly held: ReadonlyMap<JsonObject, Error>;
  /** The items that are written with no verdict. */
  readonly unscreened: ReadonlySet<JsonObject>;
  /** The value of `--approve` for the items that are not held. Absent if the policy asks for no screening. */
  readonly approved?: string;
}

export const UNSCREENED_NOTICE = 'This was not screened for threats, because the screening did not finish.';

/** For each item, those that use its temporary id, or the address that an upload will have. */
function dependentsOf(
  { admitted, dismissed }: Pick<RecordingValidator, 'admitted' | 'dismissed'>,
  sources: readonly Admitted[],
) {
  const { creators } = new IdGraph(admitted, dismissed);
  const uploads = sources.filter(({ fields }) => typeof fields.url === 'string');
  const dependents = new Map<Admitted, Admitted[]>(admitted.map((item) => [item, []]));
  for (const item of admitted.filter(({ rule }) => needsVerdict(rule))) {
    const shown = uploads.filter(
      (upload) => upload !== item && canonicalJson(item.fields).includes(String(upload.fields.url)),
    );
    for (const used of [...idsUsedBy(item).flatMap((id) => creators.get(id) ?? []), ...shown])
      dependents.get(used)?.push(item);
  }
  return dependents;
}

/** How a maintainer writes a held item. `needed` are the other held items that it depends on. */
function adviceFor({ rule, line }: Admitted, needed: readonly Admitted[], command: string): string {
  if (rule.custom || rule.type.calls)
    return 'Only a job of the run can act on it, so a replay cannot. If it is harmless, do that work yourself.';
  // A replay of the run cannot tell that the run never sent it, and so refuses to.
  if (!rule.type.resumable) {
    return `To send it after all, read it, download the run's artifact, and run this once: ${NAME} replay FOLDER --config POLICY_FILE --live --approve ${line}`;
  }
  const others = needed.length > 0 ? ` and the held lines that it depends on (${formatLines(needed)})` : '';
  return `To write it after all, read it${others}, and run: ${command}`;
}

/** @param isLive whether this job would really write the rule's items. */
export function screenItems(
  items: Pick<RecordingValidator, 'admitted' | 'dismissed'>,
  policy: Policy,
  { verdicts, approve, replayCommand = 'safe-outputs replay RECORDING --live' }: ScreeningSettings,
  isLive: (rule: Rule) => boolean,
): Screened {
  const screening = screeningOf(policy.settings);
  if (!screening && (verdicts || approve !== undefined)) {
    throw new UsageError(
      `${verdicts ? 'The input "verdicts"' : '--approve'} is for a policy that has "threat-detection: true", and this one does not.`,
    );
  }
  const held = new Map<JsonObject, Error>();
  const unscreened = new Set<JsonObject>();
  if (!screening) return { held, unscreened };

  const writes = items.admitted.filter(({ rule }) => needsVerdict(rule));
  // This holds in a preview too, so that it shows what the same command would write.
  if (approve !== undefined) {
    const approved = approvedItems(approve, items.admitted);
    const others = writes.filter((item) => !approved.has(item));
    for (const item of others)
      held.set(item.fields, new Refusal('Held back, because --approve does not name this line.'));
    return { held, unscreened, approved: approve };
  }

  const passed = new Set(verdicts?.passed);
  const cause =
    verdicts?.failure ??
    (verdicts ? 'It is not the item that was screened.' : 'Screening did not run, or its verdicts were not passed on.');
  const flags = new Map<Admitted, string | undefined>();
  for (const item of writes.filter(({ rule }) => isLive(rule))) {
    const hash = contentHash(item);
    const reason = verdicts && Object.hasOwn(verdicts.flagged, hash) ? verdicts.flagged[hash] : undefined;
    if (reason === undefined && passed.has(hash)) continue;
    // An item that was replaced after a screening that did finish is no engine's failure.
    if (reason === undefined && screening.continueOnError && (!verdicts || verdicts.failure))
      unscreened.add(item.fields);
    else flags.set(item, reason);
  }

  const dependents = dependentsOf(items, [...flags.keys()]);
  const waitsFor = new Map<Admitted, Admitted[]>([...flags.keys()].map((item) => [item, []]));
  for (const item of waitsFor.keys()) {
    for (const dependent of dependents.get(item) ?? [])
      waitsFor.set(dependent, [...(waitsFor.get(dependent) ?? []), item]);
  }
  const free = items.admitted.filter((item) => !waitsFor.has(item));
  for (const [item, [source]] of waitsFor) {
    const reason = flags.get(item);
    if (!flags.has(item)) {
      held.set(item.fields, new Refusal(`Held back, because it depends on line ${source?.line}, which is held back.`));
      continue;
    }
    const needed = new Set([item]);
    for (const one of needed) for (const other of waitsFor.get(one) ?? []) needed.add(other);
    // Approving these also frees the items that wait for them alone.
    const freed = new Set(needed);
    for (const one of freed) {
      for (const next of dependents.get(one) ?? []) {
        if (!flags.has(next) && waitsFor.get(next)?.every((other) => freed.has(other))) freed.add(next);
      }
    }
    // A replay would report those that the run has sent once as failed.
    const approval = formatApproval([...free, ...freed].filter(({ rule }) => rule.type.resumable));
    const advice = adviceFor(item, [...needed].slice(1), `${replayCommand} --approve ${approval}`);
    held.set(
      item.fields,
      reason === undefined
        ? new Failure(`Not written, because it has no verdict from screening. ${cause}\n${advice}`)
        : new Refusal(`Held back by screening: ${reason}\n${advice}`),
    );
  }
  return { held, unscreened, approved: formatApproval(free) };
}
