/** Folders that last from run to run, such as a repository memory: restored before the agent, and recorded after it. */
import type { Recording } from '../lib/recording/open.js';
import { messageOf, UsageError } from '../lib/util/errors.js';
import type { RestoreContext, Workspace } from '../outputs/context.js';
import { type Policy, ruleFor } from '../policy/policy.js';

export function keptFolders({ rules }: Policy, workspace?: Workspace): string[] {
  return rules.flatMap(({ type, options }) => type.keepsFolders?.folders(options, workspace) ?? []);
}

export function keptFolderNotes({ rules }: Policy): string[] {
  return rules.flatMap(({ type, options }) => type.keepsFolders?.promptNotes(options) ?? []);
}

/** Throws if a folder cannot be restored: an agent that has lost its memory would do its earlier work again. */
export async function restoreKeptFolders({ rules }: Policy, context: RestoreContext): Promise<void> {
  try {
    for (const { type, options } of rules) await type.keepsFolders?.restore(options, context);
  } catch (error) {
    throw new UsageError(
      `Cannot restore the memory: ${messageOf(error).replace(/\.?$/, '.')} The token needs "contents: read" on the memory's repository.`,
    );
  }
}

/** The recording, with an item for each folder that the agent changed without calling the tool. */
export function withKeptFolders(recording: Recording, policy: Policy, workspace: Workspace): Recording {
  const items = policy.rules.flatMap((rule) => {
    const { type, options } = rule;
    if (!type.keepsFolders) return [];
    const recorded = recording.entries.flatMap((entry) =>
      'value' in entry && ruleFor(policy, String(entry.value.type)) === rule ? [entry.value] : [],
    );
    return type.keepsFolders.missingItems(options, workspace, recorded).map((item) => ({ type: type.name, ...item }));
  });
  if (items.length === 0) return recording;
  const last = [...recording.entries, ...recording.dismissed].reduce((max, { line }) => Math.max(max, line), 0);
  const added = items.map((value, index) => ({ line: last + index + 1, value, repairs: [] }));
  return { ...recording, entries: [...recording.entries, ...added] };
}
