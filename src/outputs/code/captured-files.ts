import { type FileChange, readChange } from '../../lib/git/format.js';
import { quoted } from '../../lib/git/paths.js';
import type { Payloads } from '../../lib/recording/payloads.js';
import { count } from '../../lib/util/text.js';
import type { ChangeItem } from './change-options.js';

const MAX_LISTED = 30;

/** Tells the agent which files were captured, since a stray log or note in the checkout is captured too. */
export function describeCapturedFiles({ change }: ChangeItem, payloads: Payloads): string | undefined {
  if (!change) return undefined;
  const { commits } = readChange(change, payloads);
  const files = new Map<string, FileChange>();
  for (const file of commits.flatMap((commit) => commit.files)) {
    files.set(file.path, { ...(files.get(file.path) ?? file), after: file.after });
  }
  if (files.size === 0) return undefined;
  // New files come first, as those are the ones that get in by accident.
  const names = [...files.values()]
    .sort((a, b) => Number(Boolean(a.before)) - Number(Boolean(b.before)))
    .map(({ path, before, after }) => `${quoted(path)}${after ? (before ? '' : ' (new)') : ' (deleted)'}`);
  const more = names.length > MAX_LISTED ? ` and ${names.length - MAX_LISTED} more` : '';
  return (
    `The change has ${count(files.size, 'file')}: ${names.slice(0, MAX_LISTED).join(', ')}${more}. ` +
    'If one does not belong, withdraw this item, undo that edit, and call again.'
  );
}
