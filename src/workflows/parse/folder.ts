import { existsSync, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { UsageError } from '../../lib/util/errors.js';
import { dig } from '../../lib/util/json.js';
import { readDocument } from '../../policy/markdown/document.js';
import { byPrecedence, withImports } from '../../policy/markdown/imports.js';
import { readLock } from '../compile/lock.js';

export const WORKFLOWS_DIR = join('.github', 'workflows');

function listFiles(dir: string, suffix: string): string[] {
  if (!existsSync(dir))
    throw new UsageError(`There is no folder ${dir}. Run this at a repository's root, or name a file.`);
  const names = readdirSync(dir, { withFileTypes: true }).flatMap((entry) => (entry.isDirectory() ? [] : entry.name));
  return names
    .filter((name) => name.endsWith(suffix))
    .sort()
    .map((name) => join(dir, name));
}

/** Skips READMEs and included files. An unreadable file counts as a workflow, so that its error is reported. */
function isWorkflow(file: string): boolean {
  try {
    const { source, lines } = readDocument(file);
    if (source.value === null) return lines[0]?.text.trim() === '---';
    return ['on', 'engine', 'safe-outputs', 'permissions'].some((key) => dig(source.value, key) !== undefined);
  } catch (error) {
    if (error instanceof UsageError) return true;
    throw error;
  }
}

/** An imported file has keys of a workflow too. Only one with no `on` is left out, so that no mistake hides a workflow. */
function importsWithoutEvents(file: string): string[] {
  try {
    const sources = byPrecedence(withImports(readDocument(file))).map(({ source }) => source);
    return sources.slice(1).flatMap(({ file: imported, value }) => (dig(value, 'on') ? [] : resolve(imported)));
  } catch (error) {
    if (error instanceof UsageError) return [];
    throw error;
  }
}

export function listWorkflows(dir: string): string[] {
  const files = listFiles(dir, '.md').filter(isWorkflow);
  const imported = new Set(files.flatMap(importsWithoutEvents));
  return files.filter((file) => !imported.has(resolve(file)));
}

/** The locks that we generated, and whose workflow is gone. */
export function listOrphanedLocks(dir: string): string[] {
  return listFiles(dir, '.lock.yml').filter(
    (lock) => !existsSync(lock.replace(/\.lock\.yml$/, '.md')) && readLock(lock),
  );
}

/** The runtime of the locks in a folder, if they all have the same one. */
export function sharedRuntime(dir: string): string | undefined {
  const locks = existsSync(dir) ? listFiles(dir, '.lock.yml') : [];
  const [runtime, ...others] = new Set(locks.flatMap((lock) => readLock(lock)?.runtime || []));
  return others.length === 0 ? runtime : undefined;
}

/** A workflow by its path, or by its name in the repository's folder. */
export function findWorkflow(name: string): string {
  if (name.endsWith('.md') && existsSync(name)) return name;
  const file = join(WORKFLOWS_DIR, name.replace(/(\.md)?$/, '.md'));
  if (existsSync(file)) return file;
  throw new UsageError(
    `There is no Markdown workflow ${name}. Give the path of a .md file, or a name in ${WORKFLOWS_DIR}.`,
  );
}
