import { realpathSync, statSync } from 'node:fs';
import { dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import { Refusal } from '../../base/errors.js';
import { quote } from '../../base/words.js';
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

/**
 * The real path of the file that the agent named. Once links are followed, it must be a plain file in the workspace,
 * a temporary folder or the recording. `recordedAs` is where a copy may lie beside the recording, which comes first.
 */
export function findFile(workspace: Workspace, path: string, recordedAs?: string): string {
  const recording = recordingFolder(workspace);
  const file = (recording && recordedAs && real(resolve(recording, recordedAs))) || real(resolve(workspace.dir, path));
  const isInside = (folder: string | undefined): boolean => {
    const root = folder && real(folder);
    if (!root || !file) return false;
    const way = relative(root, file);
    return way.split(sep)[0] !== '..' && !isAbsolute(way);
  };
  // One message for both, so that the tool does not tell what exists elsewhere.
  if (!file || ![workspace.dir, ...workspace.tempDirs, recordedAs && recording].some(isInside)) {
    throw new Refusal(
      `There is no file ${quote(path)} in the workspace or the temporary folder, once links are followed. Copy it there.`,
    );
  }
  if (!statSync(file).isFile()) throw new Refusal(`${quote(path)} is not a plain file. Name one file.`);
  return file;
}
