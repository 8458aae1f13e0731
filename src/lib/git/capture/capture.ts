import { existsSync, realpathSync } from 'node:fs';
import { relative, sep } from 'node:path';
import type { Payloads } from '../../recording/payloads.js';
import { type Change, isEmpty, touchedPaths } from '../format.js';
import { type ChangeRules, checkFileCount, matcher } from '../rules.js';
import { type Checkout, withCheckout } from './checkout.js';
import { readCommits } from './commits.js';
import { withContents } from './contents.js';
import { readHistory } from './history.js';
import { importPatchFile, type PatchFile } from './patch-file.js';
import { baseNames, baseTips, type Destination, publishedTips } from './published.js';
import { checkPullRequest, checkPush, checkRecordedPush, headOf } from './start.js';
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
  /** What to call it. */
  readonly branch?: string;
  /** Nothing in the checkout says which commits are published, so those that it began with were taken to be. */
  readonly guessed: boolean;
  /** For the agent: what may keep the change from arriving, where the checkout cannot tell. */
  readonly doubts: readonly string[];
}

const MERGE_DOUBT =
  "The change has a merge, which arrives only if it merges the pull request's base branch. If it merges another, withdraw this item and use git merge --squash.";

/** Reads the agent's work as data, and changes nothing in its repository. */
export function captureChange(request: CaptureRequest, payloads: Payloads): Captured {
  return withCheckout(request.directory, request.path, (checkout) => {
    const { destination, patchFile: transport, duringToolCall = false } = request;
    const isPush = destination.kind === 'push';
    const isExcluded = matcher(request.rules.excludedFiles);
    const isRecording = recordingMatcher(checkout, request.recording);
    const isLeftOut = (path: string): boolean => isRecording(path) || isExcluded(path);
    const known = publishedTips(checkout, destination);
    const head = checkout.refs.get('HEAD') ?? '';
    const published = known.length > 0 ? known : [head];
    const tip = transport
      ? importPatchFile(checkout, transport, likelyBases(checkout, request, published), request.message)
      : tipOf(checkout, request, isLeftOut);
    const own = transport || (!isPush && checkout.branch === destination.base) ? undefined : checkout.branch;
    const branch = request.branch ?? own;
    const pushHead = isPush ? headOf(checkout, destination, branch) : undefined;
    const history = readHistory(checkout, tip, published, destination, pushHead?.id);
    const doubts: string[] = [];
    if (duringToolCall) {
      doubts.push(
        ...(isPush
          ? checkPush(checkout, history, destination, pushHead, !otherBranch(checkout, request))
          : checkPullRequest(checkout, history, destination)),
      );
    }
    const change = { parent: history.parent, commits: readCommits(checkout, history, isLeftOut) };
    if (change.commits.some(({ merge }) => merge) && baseTips(checkout, destination).length === 0) {
      doubts.push(MERGE_DOUBT);
    }
    const facts = { branch, doubts, guessed: published.every((id) => id === head) && isAlone(checkout) };
    if (isEmpty(change)) return { ...facts, change: { ...change, commits: [] } };
    if (!duringToolCall) checkRecordedPush(checkout, history, pushHead);
    checkFileCount(touchedPaths(change), request.rules);
    return { ...facts, change: { ...change, commits: withContents(checkout, change.commits, payloads) } };
  });
}

function isAlone({ refs }: Checkout): boolean {
  return ![...refs.keys()].some((name) => name.startsWith('refs/remotes/'));
}

/** Where a patch that names no start may have been made, the likeliest first. */
function likelyBases({ refs }: Checkout, { branch, destination }: CaptureRequest, published: string[]): string[] {
  const onto = destination.kind === 'push' ? [branch] : [destination.base, 'HEAD', ...baseNames(destination)];
  const named = onto.flatMap((name) => refs.get(`refs/remotes/origin/${name}`) ?? []);
  const head = refs.get('HEAD') ?? '';
  return named.length > 0 ? named : [head, ...published.slice(0, 3)];
}

function tipOf(checkout: Checkout, request: CaptureRequest, isLeftOut: (path: string) => boolean): string {
  const head = checkout.refs.get('HEAD') ?? '';
  return otherBranch(checkout, request) ?? commitWorkTree(checkout, head, request.message, request.rules, isLeftOut);
}

/** The tip of the local branch that the request names, unless that is what is checked out. */
function otherBranch(checkout: Checkout, { branch, destination }: CaptureRequest): string | undefined {
  // Agents mistake `branch` for the one to merge into.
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
