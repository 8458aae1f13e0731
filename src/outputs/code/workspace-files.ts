import { realpathSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { Refusal } from '../../lib/util/errors.js';
import { isInside } from '../../lib/util/files.js';
import { quote } from '../../lib/util/text.js';
import type { Workspace } from '../context.js';

function real(path: string): string | undefined {
  try {
    return realpathSync(path);
  } catch {
    return undefined;
  }
}

/** The folder that the recording is, or lies in. */
function recordingFolder({ recording }: Workspace): string | undefined {
  const path = recording && real(recording);
  return path && !statSync(path).isDirectory() ? dirname(path) : path;
}

function isInFolder(file: string, folder: string | undefined): boolean {
  const root = folder && real(folder);
  return root ? isInside(root, file) : false;
}

/** The real path of a plain file that lies beside the recording, once links are followed. */
export function locateRecorded(workspace: Workspace, name: string): string | undefined {
  const folder = recordingFolder(workspace);
  const file = folder && real(resolve(folder, name));
  return file && isInFolder(file, folder) && statSync(file).isFile() ? file : undefined;
}

/**
 * The real path of what the agent named, if that is in the workspace or a temporary folder once links are followed.
 * `recordedAs` is where a copy may lie beside the recording, which comes first.
 */
export function locate(workspace: Workspace, path: string, recordedAs?: string): string | undefined {
  const copy = recordedAs && locateRecorded(workspace, recordedAs);
  if (copy) return copy;
  const file = real(resolve(workspace.dir, path));
  return file && [workspace.dir, ...workspace.tempDirs].some((folder) => isInFolder(file, folder)) ? file : undefined;
}

/** As `locate`, and refuses all but a plain file. */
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
