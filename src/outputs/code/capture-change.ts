import { basename } from 'node:path';
import { captureChange } from '../../lib/git/capture/capture.js';
import { findCloneOf } from '../../lib/git/capture/checkout.js';
import type { PatchFile } from '../../lib/git/capture/patch-file.js';
import type { Destination } from '../../lib/git/capture/published.js';
import type { Run } from '../../lib/run-context/run.js';
import { Refusal } from '../../lib/util/errors.js';
import { dig } from '../../lib/util/json.js';
import { fullName, sameRepo } from '../../lib/util/repo.js';
import { quote } from '../../lib/util/text.js';
import type { CaptureContext } from '../context.js';
import { type ChangeItem, type ChangeOptions, GH_AW_FIELDS, rulesOf } from './change-options.js';
import { storeChange } from './check-change.js';
import { findFile, locate, locateRecorded } from './workspace-files.js';

/** The item with its `change`, taken from the checkout or from the file that gh-aw recorded. */
export function withCapturedChange<Item extends ChangeItem>(
  item: Item,
  options: ChangeOptions,
  context: CaptureContext,
  { message, kind, base }: Pick<Destination, 'kind' | 'base'> & { message: string },
): Item {
  if (context.duringToolCall && (item.patch ?? item.change) !== undefined) {
    throw new Refusal(
      'Leave out "patch" and "change". Edit the files in the checkout, and they are captured from there.',
    );
  }
  if ((item.patch ?? item.change) !== undefined) return item;
  const { workspace, run, repo, duringToolCall } = context;
  const isOtherRepo = repo && !sameRepo(repo, run.repo);
  const number = kind === 'push' ? pushTarget(item, options, run) : undefined;
  const event = isOtherRepo || run.event?.target?.kind !== 'pull-request' ? undefined : run.event;
  const trigger = kind === 'pull-request' || number === event?.target?.number ? event : undefined;
  if (duringToolCall && kind === 'push' && trigger?.fromFork) {
    throw new Refusal('The pull request comes from a fork, which is never pushed to. Offer the change in another way.');
  }
  const { change, branch, guessed, warnings } = captureChange(
    {
      directory: (isOtherRepo && findCloneOf(repo, workspace.dir)) || workspace.dir,
      path: workspace.path,
      recording: workspace.recording,
      branch: item.branch,
      patchFile: findPatchFile(item, options, context),
      message,
      destination: {
        kind,
        base: base ?? (kind === 'pull-request' ? item.base_branch : trigger?.baseBranch),
        pull: {
          number,
          // A fork's branch is unrelated to a branch of the same name in this repository.
          headBranch: trigger?.fromFork ? undefined : trigger?.headBranch,
          headSha: trigger?.headSha,
          baseBranch: trigger?.baseBranch,
          isOpen: run.ref?.startsWith('refs/pull/'),
        },
        published: [run.sha, run.event?.headSha].filter((id) => id !== undefined),
        onBase: run.ref === `refs/heads/${base}` ? run.sha : undefined,
        startedOn: workspace.startedOn,
      },
      rules: rulesOf(options),
      duringToolCall,
    },
    context.payloads,
  );
  if (duringToolCall && guessed && change.commits.length === 0 && !options['allow-empty']) {
    throw new Refusal(
      'There are no changes. This checkout has no remote, so a commit counts as new only on a branch of its own: ' +
        'make the change on a new branch, or leave it uncommitted, then call again.',
    );
  }
  if (duringToolCall && kind === 'push' && !isOtherRepo && change.parent === run.sha && startsOnDefaultBranch(run)) {
    throw new Refusal(
      `The change starts from the default branch. Check out the pull request's branch, make it there, and call again.`,
    );
  }
  if (duringToolCall) warnings.forEach(context.warn);
  const ownFields = Object.fromEntries(
    Object.entries(item).filter(([name]) => !Object.hasOwn(GH_AW_FIELDS, name)),
  ) as Item;
  return {
    ...ownFields,
    ...(branch && { branch: context.clean(branch, 'plain') }),
    change: storeChange(change, message, context),
  };
}

/** The pull request that a push is for, unless a temporary id names it. */
function pushTarget(item: object, options: object, { event }: Run): number | undefined {
  const target = dig(options, 'target');
  const number = dig(item, 'pull_request_number') ?? (target === 'triggering' ? event?.target?.number : target);
  return typeof number === 'number' ? number : undefined;
}

/**
 * These events always run on the default branch, even for a comment on a pull request.
 * https://docs.github.com/en/actions/reference/workflows-and-actions/events-that-trigger-workflows#issue_comment
 */
function startsOnDefaultBranch({ event }: Run): boolean {
  return /^(issue|discussion|schedule)/.test(event?.name ?? '');
}

/** The file in which gh-aw recorded the item's change, if it did. */
function findPatchFile(item: ChangeItem, options: ChangeOptions, context: CaptureContext): PatchFile | undefined {
  const { workspace } = context;
  const byPreference = <T>(bundle: T, patch: T): T[] =>
    options['patch-format'] === 'am' ? [patch, bundle] : [bundle, patch];
  const paths = byPreference(item.bundle_path, item.patch_path).filter((path) => path !== undefined);
  const unsupported = paths.find((path) => !/\.(patch|bundle)$/.test(path));
  if (unsupported !== undefined) throw new Refusal(`${quote(unsupported)} is not a .patch or a .bundle file.`);
  const path = paths.find((one) => locate(workspace, one, basename(one))) ?? paths[0];
  const file =
    path === undefined
      ? patchFileStems(item, context)
          .flatMap((stem) => byPreference(`${stem}.bundle`, `${stem}.patch`))
          .map((name) => locateRecorded(workspace, name))
          .find(Boolean)
      : findFile(workspace, path, basename(path));
  return file === undefined ? undefined : { file, baseCommit: item.base_commit };
}

/** Some versions of gh-aw record no path, and name the file after the branch. The earliest had one file for a run. */
function patchFileStems({ branch }: ChangeItem, { repo, duringToolCall }: CaptureContext): string[] {
  if (duringToolCall) return [];
  const part = (text: string): string =>
    text
      .replace(/[-/\\:*?"<>|]+/g, '-')
      .replace(/^-|-$/g, '')
      .toLowerCase();
  const named = branch ? [...(repo ? [`${part(fullName(repo))}-${part(branch)}`] : []), part(branch)] : [];
  return [...named.map((name) => `aw-${name}`), 'aw'];
}
