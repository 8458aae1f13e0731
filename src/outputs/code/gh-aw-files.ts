import { basename } from 'node:path';
import type { Transport } from '../../lib/git/capture/patch-file.js';
import { Refusal } from '../../lib/util/errors.js';
import { fullName } from '../../lib/util/repo.js';
import { quote } from '../../lib/util/text.js';
import type { CaptureContext } from '../context.js';
import type { ChangeItem, ChangeOptions } from './change-options.js';
import { findFile, locate, locateRecorded } from './workspace-files.js';

/** The file in which gh-aw recorded the item's change, if it did. */
export function transportOf(item: ChangeItem, options: ChangeOptions, context: CaptureContext): Transport | undefined {
  const { workspace } = context;
  const inOrder = <T>(bundle: T, patch: T): T[] =>
    options['patch-format'] === 'am' ? [patch, bundle] : [bundle, patch];
  const paths = inOrder(item.bundle_path, item.patch_path).filter((path) => path !== undefined);
  const odd = paths.find((path) => !/\.(patch|bundle)$/.test(path));
  if (odd !== undefined) throw new Refusal(`${quote(odd)} is not a .patch or a .bundle file.`);
  const path = paths.find((one) => locate(workspace, one, basename(one))) ?? paths[0];
  const file =
    path === undefined
      ? stemsOf(item, context)
          .flatMap((stem) => inOrder(`${stem}.bundle`, `${stem}.patch`))
          .map((name) => locateRecorded(workspace, name))
          .find(Boolean)
      : findFile(workspace, path, basename(path));
  return file === undefined ? undefined : { file, baseCommit: item.base_commit };
}

/** Some versions of gh-aw record no path, and name the file after the branch. The earliest had one file for a run. */
function stemsOf({ branch }: ChangeItem, { repo, atCall }: CaptureContext): string[] {
  if (atCall) return [];
  const part = (text: string): string =>
    text
      .replace(/[-/\\:*?"<>|]+/g, '-')
      .replace(/^-|-$/g, '')
      .toLowerCase();
  const named = branch ? [...(repo ? [`${part(fullName(repo))}-${part(branch)}`] : []), part(branch)] : [];
  return [...named.map((name) => `aw-${name}`), 'aw'];
}
