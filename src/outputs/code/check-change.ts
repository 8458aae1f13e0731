import { Refusal } from '../../base/errors.js';
import { checkChange, protectedPaths } from '../../changes/check.js';
import { isEmpty, readChange, writeChange } from '../../changes/format.js';
import { named } from '../../changes/paths.js';
import { changeFromSample } from '../../changes/sample.js';
import { findSecrets } from '../../sanitize/secrets.js';
import type { CheckContext } from '../context.js';
import { type ChangeItem, type ChangeOptions, protectionOf, rulesOf } from './change-options.js';

const MAX_MESSAGE_LENGTH = 65_000;

/** The item with its change checked, and its commit messages clean. `message` stands in for one that is missing. */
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
  if (context.atCall && isEmpty(change) && !options['allow-empty']) {
    throw new Refusal(
      'There are no changes: no new commit and no edited file. Make the change first, then call again.',
    );
  }
  checkChange(change, payloads, rulesOf(options), (text) =>
    findSecrets(text, context.secrets).map(({ index, length }) => text.slice(index, index + length)),
  );

  const { policy, exclude } = protectionOf(options);
  const guarded = policy === 'allowed' ? [] : protectedPaths(change, exclude);
  if (guarded.length > 0 && policy === 'blocked') {
    throw new Refusal(`protected-files forbids a change to ${named(guarded)}. Take that out of every commit.`);
  }
  if (guarded.length > 0 && context.atCall) {
    context.warn(`protected-files covers ${named(guarded)}, so the change will be offered in an issue instead.`);
  }

  const commits = change.commits.map((commit) => {
    const clean = context.clean(commit.message, 'commit');
    if (clean.length > MAX_MESSAGE_LENGTH) throw new Refusal('A commit message is over 65,000 characters. Shorten it.');
    return { ...commit, message: clean.trim() ? clean : context.clean(message, 'commit') };
  });
  return { ...(rest as Item), change: writeChange({ ...change, commits }, payloads) };
}
