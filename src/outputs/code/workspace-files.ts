import { realpathSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { Refusal } from '../../lib/util/errors.js';
import { isInside } from '../../lib/util/files.js';
import { quote } from '../../lib/util/text.js';
import type { Workspace } from '../context.js';

function tryRealpath(path: string): string | undefined {
  try {
    return realpathSync(path);
  } catch {
    return undefined;
  }
}

/** The recording's folder, or the folder that contains the recording's file. */
function recordingFolder({ recording }: Workspace): string | undefined {
  const path = recording && tryRealpath(recording);
  return path && !statSync(path).isDirectory() ? dirname(path) : path;
}

function isInFolder(file: string, folder: string | undefined): boolean {
  const root = folder && tryRealpath(folder);
  return root ? isInside(root, file) : false;
}

/** The real path of a regular file in the recording's folder, after following symlinks. */
export function locateRecorded(workspace: Workspace, name: string): string | undefined {
  const folder = recordingFolder(workspace);
  const file = folder && tryRealpath(resolve(folder, name));
  return file && isInFolder(file, folder) && statSync(file).isFile() ? file : undefined;
}

/**
 * The real path of the file that the agent named, if it is in the workspace or a temporary folder after following
 * symlinks. A copy at `recordedAs` in the recording's folder takes precedence.
 */
export function locate(workspace: Workspace, path: string, recordedAs?: string): string | undefined {
  const copy = recordedAs && locateRecorded(workspace, recordedAs);
  if (copy) return copy;
  const file = tryRealpath(resolve(workspace.dir, path));
  return file && [workspace.dir, ...workspace.tempDirs].some((folder) => isInFolder(file, folder)) ? file : undefined;
}

/** Like `locate`, but refuses anything that is not a regular file. */
export function findFile(workspace: Workspace, path: string, recordedAs?: string): string {
  const file = locate(workspace, path, recordedAs);
  // One message for a file that is missing and one that is outside, so that the tool does not tell what exists there.
  if (!file) {
    throw new Refusal(
      `There is no file ${quote(path)} in the workspace or the temporary folder, once links are followed. Copy it there.`,
    );
  }
  if (!statSync(file).isFile()) throw new Refusal(`${quote(path)} is not a plain file. Name one file.`);
  return file;
}
