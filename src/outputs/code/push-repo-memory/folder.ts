/** The memory's folder in the agent's job: filling it from the branch, and finding what the agent changed. */
import { lstatSync, mkdirSync, readdirSync, readFileSync, rmSync, unlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { type Change, type FileChange, objectId, readChange, writeChange } from '../../../lib/git/format.js';
import { checkPath, quoted } from '../../../lib/git/paths.js';
import type { Remote } from '../../../lib/git/publish/remote.js';
import { folderPayloads, type Payloads } from '../../../lib/recording/payloads.js';
import { Failure, Refusal } from '../../../lib/util/errors.js';
import { parseJson } from '../../../lib/util/json.js';
import type { CaptureContext, Workspace } from '../../context.js';
import { locateRecorded } from '../workspace-files.js';
import { checkCount, checkFile, checkName, checkNoSecret, PLAIN_FILE } from './limits.js';
import { folderOf, MAX_FILES, type Memory } from './memory.js';

/** This file of the recording names a change that adds each restored file, with the restored commit as its parent. */
function restoredFile({ id }: Memory): string {
  return `memory-${id}.restored`;
}

/** Replaces the folder with the branch's files, and returns how many those are. */
export async function restoreFolder(
  remote: Remote,
  branch: string,
  memory: Memory,
  workspace: Workspace & { readonly recording: string },
): Promise<number> {
  // This also fails for a repository that the token cannot see, which must not pass for an empty memory.
  await remote.refuseDefaultBranch(branch, 'Set "branch-name" to another.');
  const parent = await remote.fetchHead(branch);
  const listed = parent ? [...(await remote.fetchSnapshot(await remote.fetchTreeId(parent)))] : [];
  const plain = listed.filter(([, { mode }]) => mode.startsWith('100'));
  if (plain.length > MAX_FILES) {
    throw new Failure(
      `The branch ${branch} has ${plain.length} files, and a memory holds ${MAX_FILES}. Use a branch of its own.`,
    );
  }
  const folder = folderOf(memory, workspace);
  // On a runner that keeps /tmp, an earlier run's agent may have left a link, which would lead the next lines elsewhere.
  if (lstatSync(dirname(folder), { throwIfNoEntry: false })?.isSymbolicLink()) unlinkSync(dirname(folder));
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  const payloads = folderPayloads(workspace.recording);
  const files: FileChange[] = [];
  for (const [path, version] of plain) {
    checkPath(path);
    const bytes = await remote.fetchBlob(version.blob);
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), bytes);
    files.push({ path, after: { ...version, payload: payloads.write(bytes) } });
  }
  const restored = writeChange({ parent, commits: [{ message: '', files }] }, payloads);
  writeFileSync(join(workspace.recording, restoredFile(memory)), restored);
  return files.length;
}

function readRestored(memory: Memory, workspace: Workspace): (Change & { payloads: Payloads }) | undefined {
  const file = locateRecorded(workspace, restoredFile(memory));
  if (!file) return undefined;
  const payloads = folderPayloads(dirname(file));
  return { ...readChange(readFileSync(file, 'utf8'), payloads), payloads };
}

/** Each entry that is not a folder. No link is followed: this may run outside the sandbox, where one could reach a secret. */
function listFolder(folder: string): Map<string, { isPlain: boolean; size: number }> {
  if (![dirname(folder), folder].every((path) => lstatSync(path, { throwIfNoEntry: false })?.isDirectory())) {
    throw new Refusal(`${folder} is missing, or is a link. The memory is left as it was.`);
  }
  const found = new Map<string, { isPlain: boolean; size: number }>();
  const prefixes = [''];
  for (const prefix of prefixes) {
    for (const name of readdirSync(join(folder, prefix)).sort()) {
      // A name that is not UTF-8 cannot be opened again.
      const stat = lstatSync(join(folder, prefix, name), { throwIfNoEntry: false });
      if (!stat?.isDirectory()) found.set(prefix + name, { isPlain: stat?.isFile() ?? false, size: stat?.size ?? 0 });
      else if (name !== '.git') prefixes.push(`${prefix}${name}/`);
      if (found.size + prefixes.length > 10 * MAX_FILES)
        throw new Refusal(`${folder} has far too many files. Delete most.`);
    }
  }
  return found;
}

/** Indents by tokens, because parsing would round long numbers and drop repeated keys. */
function indentJson(bytes: Buffer): Buffer {
  const text = bytes.toString();
  if (parseJson(text) === undefined) return bytes;
  let depth = 0;
  const newLine = (): string => `\n${'  '.repeat(depth)}`;
  const indented = text.replace(/"(?:[^"\\]|\\.)*"|\{\s*\}|\[\s*\]|[{}[\],:]|\s+/g, (token) => {
    if (token.startsWith('"')) return token;
    if (token === '{' || token === '[') depth++;
    if (token === '}' || token === ']') depth--;
    if ('{[,'.includes(token)) return token + newLine();
    if ('}]'.includes(token)) return newLine() + token;
    return token === ':' ? ': ' : token.replace(/\s+/g, '');
  });
  return Buffer.from(`${indented}\n`);
}

/** The paths whose content differs from what was restored. Without a restore, every file is new. */
function compare(memory: Memory, workspace: Workspace) {
  const restored = readRestored(memory, workspace);
  const old = new Map(restored?.commits[0]?.files.map(({ path, after }) => [path, after]));
  const folder = folderOf(memory, workspace);
  const present = listFolder(folder);
  const isChanged = (path: string): boolean => {
    const [payload, entry] = [old.get(path)?.payload, present.get(path)];
    const bytes = payload && restored?.payloads.read(payload);
    return !bytes || !entry?.isPlain || entry.size !== bytes.length || !readFileSync(join(folder, path)).equals(bytes);
  };
  return { restored, old, present, changed: [...new Set([...old.keys(), ...present.keys()])].filter(isChanged) };
}

/** Whether this run restored the memory, and the agent has changed it since. */
export function hasChanged(memory: Memory, workspace: Workspace): boolean {
  if (!locateRecorded(workspace, restoredFile(memory))) return false;
  try {
    return compare(memory, workspace).changed.length > 0;
  } catch {
    // Capturing meets the same error, and puts it on the item's receipt.
    return true;
  }
}

/** While the agent waits, a file that breaks a limit is refused. Afterwards it is left out, and the others are kept. */
export function captureFolder(memory: Memory, context: CaptureContext): Change {
  const { workspace, payloads, secrets, duringToolCall, warn } = context;
  const { restored, old, present, changed } = compare(memory, workspace);
  const capture = (path: string): FileChange => {
    checkName(path);
    const [before, entry] = [old.get(path), present.get(path)];
    if (before?.payload && restored) payloads.write(restored.payloads.read(before.payload));
    if (!entry) return { path, before };
    if (!entry.isPlain) throw new Refusal(`${quoted(path)} is a link or a special file. Replace it with a plain one.`);
    checkFile(path, entry.size, memory);
    const written = readFileSync(join(folderOf(memory, workspace), path));
    const bytes = memory['format-json'] && path.endsWith('.json') ? indentJson(written) : written;
    checkFile(path, bytes.length, memory);
    checkNoSecret(path, bytes, secrets);
    return { path, before, after: { mode: PLAIN_FILE, blob: objectId('blob', bytes), payload: payloads.write(bytes) } };
  };
  const refusals: Refusal[] = [];
  const files = changed.flatMap((path) => {
    try {
      return [capture(path)];
    } catch (error) {
      if (duringToolCall || !(error instanceof Refusal)) throw error;
      refusals.push(error);
      return [];
    }
  });
  if (files.length === 0 && refusals[0]) throw refusals[0];
  for (const { message } of refusals) warn(`A file was left out of the memory: ${message}`);
  const growth = files.filter(({ before }) => !before).length - files.filter(({ after }) => !after).length;
  checkCount(old.size, old.size + growth, memory);
  return { parent: restored?.parent, commits: [{ message: 'Update the memory', files }] };
}
