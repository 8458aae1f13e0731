import { BODY_LIMIT } from '../../lib/fields/scalars.js';
import { checkChange, protectedPaths, UNDO_ADVICE } from '../../lib/git/check.js';
import { type Change, isEmpty, readChange, writeChange } from '../../lib/git/format.js';
import { listPaths } from '../../lib/git/paths.js';
import { changeFromSample } from '../../lib/git/sample.js';
import { findSecrets } from '../../lib/sanitize/secrets.js';
import { Refusal } from '../../lib/util/errors.js';
import { quote } from '../../lib/util/text.js';
import type { CheckContext } from '../context.js';
import {
  type ChangeItem,
  type ChangeOptions,
  describeProtectedOutcome,
  protectionOf,
  rulesOf,
} from './change-options.js';

/** The item with its change checked, and its commit messages clean. */
export function withCheckedChange<Item extends ChangeItem>(
  item: Item,
  options: ChangeOptions,
  context: CheckContext,
  message: string,
): Item {
  const { payloads } = context;
  const { patch, ...rest } = item;
  if (patch !== undefined && item.change) throw new Refusal('An item has either "patch" or "change", not both.');
  const change = item.change ? readChange(item.change, payloads) : patch && changeFromSample(patch, message, payloads);
  if (!change) return item;
  if (context.duringToolCall && isEmpty(change) && !options['allow-empty']) {
    throw new Refusal(
      'There are no changes: no new commit and no edited file. Make the change first, then call again.',
    );
  }
  checkChange(change, payloads, rulesOf(options), (text) =>
    findSecrets(text, context.secrets).map(({ index, length }) => text.slice(index, index + length)),
  );

  const { policy, exclude } = protectionOf(options);
  const protectedFiles = policy === 'allowed' ? [] : protectedPaths(change, exclude);
  if (protectedFiles.length > 0 && policy === 'blocked') {
    throw new Refusal(`protected-files forbids a change to ${listPaths(protectedFiles)}. ${UNDO_ADVICE}`);
  }
  if (protectedFiles.length > 0 && context.duringToolCall) {
    context.warn(
      `protected-files covers ${listPaths(protectedFiles)}, so the change will be ${describeProtectedOutcome(options)}.`,
    );
  }

  return { ...(rest as Item), change: storeChange(change, message, context) };
}

/** Cleans the commit messages and returns the payload's hash. `message` replaces an empty one. */
export function storeChange(change: Change, message: string, context: CheckContext): string {
  const commits = change.commits.map((commit) => {
    const clean = context.clean(commit.message, 'commit');
    if (clean.length > BODY_LIMIT) throw new Refusal('A commit message is over 65,000 characters. Shorten it.');
    if (clean !== commit.message) context.warn(`A commit message was cleaned, and now reads ${quote(clean)}.`);
    return { ...commit, message: clean.trim() ? clean : context.clean(message, 'commit') };
  });
  return writeChange({ ...change, commits }, context.payloads);
}
