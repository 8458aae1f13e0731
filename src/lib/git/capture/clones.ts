import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fullName, type Repo } from '../../util/repo.js';
import { isFile } from './checkout.js';

/** The clone of a repository in `folder` or up to two levels below, where `actions/checkout` puts a second one. */
export function findCloneOf(repo: Repo, folder: string, depth = 2): string | undefined {
  const config = join(folder, '.git', 'config');
  const names = isFile(config)
    ? readFileSync(config, 'utf8').matchAll(/^\s*url = .*[/:]([^/]+\/[^/]+?)(?:\.git)?$/gm)
    : [];
  if ([...names].some(([, name]) => name?.toLowerCase() === fullName(repo).toLowerCase())) return folder;
  for (const entry of depth > 0 ? readdirSync(folder, { withFileTypes: true }) : []) {
    const found = entry.isDirectory() && findCloneOf(repo, join(folder, entry.name), depth - 1);
    if (found) return found;
  }
  return undefined;
}
