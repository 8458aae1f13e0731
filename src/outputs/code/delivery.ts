import { protectedPaths } from '../../lib/git/check.js';
import { type Change, readChange } from '../../lib/git/format.js';
import { listPaths } from '../../lib/git/paths.js';
import { describeChange } from '../../lib/git/preview.js';
import { Failure } from '../../lib/util/errors.js';
import type { ApplyContext, Outcome } from '../context.js';
import type { Preview } from '../receipt.js';
import { type ChangeItem, type ChangeOptions, describeProtectedOutcome, protectionOf } from './change-options.js';

const PREVIEW_LENGTH = 60_000;

export function readRecordedChange({ change }: ChangeItem, context: ApplyContext): Change | undefined {
  return change === undefined ? undefined : readChange(change, context.payloads);
}

export function previewChange(change: Change | undefined, context: ApplyContext, preview: Partial<Preview>): void {
  // Only a preview shows the diff, and it is costly to compute.
  const shown = change && context.staged ? describeChange(change, context.payloads, PREVIEW_LENGTH) : undefined;
  context.preview({ ...preview, facts: { ...preview.facts, ...shown?.facts }, diff: shown?.diff });
}

/** The outcome of an item whose payload was never captured, which differs from an empty change. */
export function notCaptured(context: ApplyContext, what: string): Outcome {
  const reason = `The recording holds no ${what} for this item. Run ingest with --out in the agent's checkout, and apply that folder.`;
  if (!context.staged) throw new Failure(reason);
  context.warn(reason);
  return {};
}

export function noChanges(options: ChangeOptions, context: ApplyContext): Outcome {
  const reason = 'The agent changed no file.';
  if (options['if-no-changes'] === 'error') throw new Failure(`${reason} That is an error under if-no-changes.`);
  if (options['if-no-changes'] === 'warn') context.warn('There was no change to publish.');
  return { status: 'skipped', reason };
}

/** The reason why a change needs review, under the key that says where the policy puts it: an issue or a draft. */
export function heldForReview(
  change: Change | undefined,
  options: ChangeOptions,
  context: ApplyContext,
): { inIssue?: string; inDraft?: string } {
  const { policy, exclude } = protectionOf(options);
  const protectedFiles = !change || policy === 'allowed' ? [] : protectedPaths(change, exclude);
  if (protectedFiles.length === 0) return {};
  const reason = `The change touches protected files: ${listPaths(protectedFiles)}.`;
  if (context.staged) context.warn(`${reason} It would be ${describeProtectedOutcome(options)}.`);
  return policy === 'request-review' ? { inDraft: reason } : { inIssue: reason };
}

/** The item's key makes the name the same in every attempt, and different in every run. */
export function suffixedBranch(wanted: string, context: ApplyContext): string {
  return `${context.clean(wanted, 'branch') || 'change'}-${context.key.slice(0, 16)}`;
}
