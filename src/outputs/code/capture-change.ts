import { basename } from 'node:path';
import { Refusal } from '../../base/errors.js';
import { sameRepo } from '../../base/repo.js';
import { quote } from '../../base/words.js';
import { captureChange } from '../../changes/capture/capture.js';
import { findCloneOf } from '../../changes/capture/clones.js';
import type { Destination } from '../../changes/capture/history.js';
import type { Transport } from '../../changes/capture/transport.js';
import type { CaptureContext, Workspace } from '../context.js';
import { type ChangeItem, type ChangeOptions, GH_AW_FIELDS, rulesOf } from './change-options.js';
import { storeChange } from './check-change.js';
import { findFile } from './workspace-files.js';

/** The item with its `change`, taken from the checkout or from the file that gh-aw recorded. */
export function withCapturedChange<Item extends ChangeItem>(
  item: Item,
  options: ChangeOptions,
  context: CaptureContext,
  { message, kind, base }: Pick<Destination, 'kind' | 'base'> & { message: string },
): Item {
  if (context.atCall && (item.patch ?? item.change) !== undefined) {
    throw new Refusal(
      'Leave out "patch" and "change". Edit the files in the checkout, and they are captured from there.',
    );
  }
  if ((item.patch ?? item.change) !== undefined) return item;
  const { workspace, run, repo } = context;
  const elsewhere = repo && !sameRepo(repo, run.repo);
  const { change, branch } = captureChange(
    {
      directory: (elsewhere && findCloneOf(repo, workspace.dir)) || workspace.dir,
      path: workspace.path,
      recording: workspace.recording,
      branch: item.branch,
      transport: transportOf(item, workspace),
      message,
      destination: {
        kind,
        base: base ?? (kind === 'pull-request' ? item.base_branch : undefined),
        published: [run.sha, run.event?.headSha].filter((id) => id !== undefined),
        onBase: run.ref === `refs/heads/${base}` ? run.sha : undefined,
      },
      rules: rulesOf(options),
    },
    context.payloads,
  );
  const own = Object.fromEntries(Object.entries(item).filter(([name]) => !Object.hasOwn(GH_AW_FIELDS, name))) as Item;
  return {
    ...own,
    ...(branch && { branch: context.clean(branch, 'plain') }),
    change: storeChange(change, message, context),
  };
}

function transportOf(item: ChangeItem, workspace: Workspace): Transport | undefined {
  const path = item.bundle_path ?? item.patch_path;
  if (path === undefined) return undefined;
  if (!/\.(patch|bundle)$/.test(path)) throw new Refusal(`${quote(path)} is not a .patch or a .bundle file.`);
  return { file: findFile(workspace, path, basename(path)), baseCommit: item.base_commit };
}
