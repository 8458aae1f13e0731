import { existsSync, realpathSync } from 'node:fs';
import { relative, sep } from 'node:path';
import type { Payloads } from '../../recording/payloads.js';
import { type Change, isEmpty, touchedPaths } from '../format.js';
import { type ChangeRules, checkFileCount, matcher } from '../rules.js';
import { type Checkout, withCheckout } from './checkout.js';
import { commitsOf } from './commits.js';
import { withContents } from './contents.js';
import { historyOf, refuseRewrite } from './history.js';
import { baseNames, type Destination, publishedTips } from './published.js';
import { importTransport, type Transport } from './transport.js';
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
  readonly transport?: Transport;
  /** For the commit that holds uncommitted work. */
  readonly message: string;
  readonly destination: Destination;
  readonly rules: ChangeRules;
  /** The agent is waiting, and can still correct itself. */
  readonly atCall?: boolean;
}

interface Captured {
  readonly change: Change;
  /** What to call it. */
  readonly branch?: string;
  /** Nothing in the checkout says which commits are published, so those that it began with were taken to be. */
  readonly guessed: boolean;
}

/** Reads the agent's work as data, and changes nothing in its repository. */
export function captureChange(request: CaptureRequest, payloads: Payloads): Captured {
  return withCheckout(request.directory, request.path, (checkout) => {
    const { destination, transport, atCall = false } = request;
    const isPush = destination.kind === 'push';
    const isExcluded = matcher(request.rules.excludedFiles);
    const isRecording = recordingMatcher(checkout, request.recording);
    const isLeftOut = (path: string): boolean => isRecording(path) || isExcluded(path);
    const known = publishedTips(checkout, destination);
    const head = checkout.refs.get('HEAD') ?? '';
    const published = known.length > 0 ? known : [head];
    const tip = transport
      ? importTransport(checkout, transport, likelyBases(checkout, request, published), request.message)
      : tipOf(checkout, request, isLeftOut);
    const history = historyOf(checkout, tip, published, isPush);
    const change = { parent: history.parent, commits: commitsOf(checkout, history, isLeftOut) };
    const own = transport || checkout.branch === destination.base ? undefined : checkout.branch;
    const facts = { branch: request.branch ?? own, guessed: published.every((id) => id === head) && isAlone(checkout) };
    if (isEmpty(change)) return { ...facts, change: { ...change, commits: [] } };
    if (facts.branch && isPush) refuseRewrite(checkout, facts.branch, history.parent, atCall);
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
  const { branch, message, destination, rules } = request;
  const head = checkout.refs.get('HEAD') ?? '';
  // Agents mistake `branch` for the one to merge into.
  const isBase = destination.kind === 'pull-request' && baseNames(destination).includes(branch ?? '');
  const named = branch && !isBase ? checkout.refs.get(`refs/heads/${branch}`) : undefined;
  return named && named !== head ? named : commitWorkTree(checkout, head, message, rules, isLeftOut);
}

function recordingMatcher({ root }: Checkout, recording: string | undefined): (path: string) => boolean {
  if (!recording || !existsSync(recording)) return () => false;
  const folder = relative(root, realpathSync(recording)).replaceAll(sep, '/');
  if (folder === '') return (path) => /^(outputs\.jsonl|payloads\/[0-9a-f]{64})$/.test(path);
  return (path) => `${path}/`.startsWith(`${folder}/`);
}
