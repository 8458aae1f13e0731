import { existsSync, realpathSync } from 'node:fs';
import { relative, sep } from 'node:path';
import type { Payloads } from '../../recording/payloads.js';
import { type Change, isEmpty, touchedPaths } from '../format.js';
import { type ChangeRules, checkFileCount, matcher } from '../rules.js';
import { type Checkout, withCheckout } from './checkout.js';
import { readCommits } from './commits.js';
import { storeContents } from './contents.js';
import { readHistory } from './history.js';
import { importPatchFile, type PatchFile } from './patch-file.js';
import { baseNames, baseTips, type Destination, publishedTips } from './published.js';
import { checkPullRequest, checkPush, checkRecordedPush, findPushHead } from './start.js';
import { commitWorkTree } from './work-tree.js';

export interface CaptureRequest {
  /** Any folder of the checkout. */
  readonly directory: string;
  /** Where to look for git, as in `PATH`. */
  readonly path?: string;
  /** The recording's folder, which stays out of the change. */
  readonly recording?: string;
  /** A local branch to take the commits from. Any other name means HEAD and the work tree. */
  readonly branch?: string;
  /** Take the commits from this file instead. */
  readonly patchFile?: PatchFile;
  /** For the commit that holds uncommitted work. */
  readonly message: string;
  readonly destination: Destination;
  readonly rules: ChangeRules;
  /** The agent is waiting, and can still correct itself. */
  readonly duringToolCall?: boolean;
}

interface Captured {
  readonly change: Change;
  /** The branch name to publish the change under. */
  readonly branch?: string;
  /** The checkout does not show which commits are published, so its initial commits were assumed to be. */
  readonly guessed: boolean;
  /** Warnings for the agent about problems that the checkout cannot confirm or rule out. */
  readonly warnings: readonly string[];
}

const MERGE_WARNING =
  "The change has a merge, which arrives only if it merges the pull request's base branch. If it merges another, withdraw this item and use git merge --squash.";

/** Reads the agent's work as data, and changes nothing in its repository. */
export function captureChange(request: CaptureRequest, payloads: Payloads): Captured {
  return withCheckout(request.directory, request.path, (checkout) => {
    const { destination, patchFile, duringToolCall = false } = request;
    const isPush = destination.kind === 'push';
    const isExcluded = matcher(request.rules.excludedFiles);
    const isRecording = recordingMatcher(checkout, request.recording);
    const isOmitted = (path: string): boolean => isRecording(path) || isExcluded(path);
    const known = publishedTips(checkout, destination);
    const head = checkout.refs.get('HEAD') ?? '';
    const published = known.length > 0 ? known : [head];
    const tip = patchFile
      ? importPatchFile(checkout, patchFile, likelyBases(checkout, request, published), request.message)
      : resolveTip(checkout, request, isOmitted);
    const localBranch = patchFile || (!isPush && checkout.branch === destination.base) ? undefined : checkout.branch;
    const branch = request.branch ?? localBranch;
    const pushHead = isPush ? findPushHead(checkout, destination, branch) : undefined;
    const history = readHistory(checkout, tip, published, destination, pushHead?.id);
    const warnings: string[] = [];
    if (duringToolCall) {
      warnings.push(
        ...(isPush
          ? checkPush(checkout, history, destination, pushHead, !requestedBranchTip(checkout, request))
          : checkPullRequest(checkout, history, destination)),
      );
    }
    const change = { parent: history.parent, commits: readCommits(checkout, history, isOmitted) };
    if (change.commits.some(({ merge }) => merge) && baseTips(checkout, destination).length === 0) {
      warnings.push(MERGE_WARNING);
    }
    const facts = { branch, warnings, guessed: published.every((id) => id === head) && hasNoRemoteRefs(checkout) };
    if (isEmpty(change)) return { ...facts, change: { ...change, commits: [] } };
    if (!duringToolCall) checkRecordedPush(checkout, history, pushHead);
    checkFileCount(touchedPaths(change), request.rules);
    return { ...facts, change: { ...change, commits: storeContents(checkout, change.commits, payloads) } };
  });
}

function hasNoRemoteRefs({ refs }: Checkout): boolean {
  return ![...refs.keys()].some((name) => name.startsWith('refs/remotes/'));
}

/** Candidate base commits for a patch that does not name one, the most likely first. */
function likelyBases({ refs }: Checkout, { branch, destination }: CaptureRequest, published: string[]): string[] {
  const branches = destination.kind === 'push' ? [branch] : [destination.base, 'HEAD', ...baseNames(destination)];
  const named = branches.flatMap((name) => refs.get(`refs/remotes/origin/${name}`) ?? []);
  const head = refs.get('HEAD') ?? '';
  return named.length > 0 ? named : [head, ...published.slice(0, 3)];
}

function resolveTip(checkout: Checkout, request: CaptureRequest, isOmitted: (path: string) => boolean): string {
  const head = checkout.refs.get('HEAD') ?? '';
  return (
    requestedBranchTip(checkout, request) ?? commitWorkTree(checkout, head, request.message, request.rules, isOmitted)
  );
}

/** The tip of the local branch that the request names, unless that is what is checked out. */
function requestedBranchTip(checkout: Checkout, { branch, destination }: CaptureRequest): string | undefined {
  // Agents often pass the base branch as `branch`, so that value is ignored.
  const isBase = destination.kind === 'pull-request' && baseNames(destination).includes(branch ?? '');
  const named = branch && !isBase ? checkout.refs.get(`refs/heads/${branch}`) : undefined;
  return named === checkout.refs.get('HEAD') ? undefined : named;
}

function recordingMatcher({ root }: Checkout, recording: string | undefined): (path: string) => boolean {
  if (!recording || !existsSync(recording)) return () => false;
  const folder = relative(root, realpathSync(recording)).replaceAll(sep, '/');
  if (folder === '') return (path) => /^(outputs\.jsonl|payloads\/[0-9a-f]{64})$/.test(path);
  return (path) => `${path}/`.startsWith(`${folder}/`);
}
