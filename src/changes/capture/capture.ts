import { existsSync, realpathSync } from 'node:fs';
import { relative, sep } from 'node:path';
import type { Payloads } from '../../recording/payloads.js';
import { type Change, isEmpty, touchedPaths } from '../format.js';
import { type ChangeRules, checkFileCount, matcher } from '../rules.js';
import { type Checkout, withCheckout } from './checkout.js';
import { commitsOf } from './commits.js';
import { withContents } from './contents.js';
import { type Destination, historyOf, refuseRewrite } from './history.js';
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
}

/** Reads the agent's work as data, and changes nothing in its repository. `branch` is what to call it. */
export function captureChange(request: CaptureRequest, payloads: Payloads): { change: Change; branch?: string } {
  return withCheckout(request.directory, request.path, (checkout) => {
    const isExcluded = matcher(request.rules.excludedFiles);
    const isRecording = recordingMatcher(checkout, request.recording);
    const isLeftOut = (path: string): boolean => isRecording(path) || isExcluded(path);
    const history = historyOf(checkout, tipOf(checkout, request, isLeftOut), request.destination);
    const change = { parent: history.parent, commits: commitsOf(checkout, history, isLeftOut) };
    const own = request.transport || checkout.branch === request.destination.base ? undefined : checkout.branch;
    const branch = request.branch ?? own;
    if (branch && request.destination.kind === 'push') refuseRewrite(checkout, branch, history.parent);
    if (isEmpty(change)) return { branch, change: { ...change, commits: [] } };
    checkFileCount(touchedPaths(change), request.rules);
    return { branch, change: { ...change, commits: withContents(checkout, change.commits, payloads) } };
  });
}

function tipOf(checkout: Checkout, request: CaptureRequest, isLeftOut: (path: string) => boolean): string {
  const { branch, transport, message, destination, rules } = request;
  if (transport) {
    const onto = destination.kind === 'push' ? branch : destination.base;
    return importTransport(
      checkout,
      transport,
      [`refs/remotes/origin/${onto}`, 'refs/remotes/origin/HEAD', 'HEAD'],
      message,
    );
  }
  const head = checkout.refs.get('HEAD') ?? '';
  const named = branch && branch !== destination.base ? checkout.refs.get(`refs/heads/${branch}`) : undefined;
  return named && named !== head ? named : commitWorkTree(checkout, head, message, rules, isLeftOut);
}

function recordingMatcher({ root }: Checkout, recording: string | undefined): (path: string) => boolean {
  if (!recording || !existsSync(recording)) return () => false;
  const folder = relative(root, realpathSync(recording)).replaceAll(sep, '/');
  if (folder === '') return (path) => /^(outputs\.jsonl|payloads\/[0-9a-f]{64})$/.test(path);
  return (path) => `${path}/`.startsWith(`${folder}/`);
}
