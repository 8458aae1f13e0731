import { spawnSync } from 'node:child_process';
import { appendFileSync, existsSync, lstatSync, mkdirSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { UsageError } from '../../lib/util/errors.js';
import { isInside } from '../../lib/util/files.js';

const OWN_IGNORE = '# The sub-agents of this run.\n/.gitignore\n';

/** Where a path will be once the links among its existing folders are followed. */
function resolveSymlinks(path: string): string {
  return existsSync(path) ? realpathSync(path) : join(resolveSymlinks(dirname(path)), basename(path));
}

function excludeFromGit(workspace: string, file: string): void {
  const git = (...args: string[]) => spawnSync('git', args, { cwd: workspace, encoding: 'utf8' });
  const found = git('rev-parse', '--git-path', 'info/exclude');
  // Without a checkout, the file cannot end up in a pull request.
  if (found.status !== 0) return;
  const list = resolve(workspace, found.stdout.trim());
  const path = relative(workspace, file).split(sep).join('/');
  mkdirSync(dirname(list), { recursive: true });
  appendFileSync(list, `\n/${path.replace(/[\\*?[]/g, '\\$&')}\n`);
  if (git('check-ignore', '--quiet', '--no-index', path).status === 0) return;

  // A `!` rule in the repository overrides info/exclude, and only a .gitignore beside the file overrides that rule.
  const nearest = join(dirname(file), '.gitignore');
  if (!lstatSync(nearest, { throwIfNoEntry: false })) writeFileSync(nearest, OWN_IGNORE);
  if (!readFileSync(nearest, 'utf8').startsWith(OWN_IGNORE)) {
    throw new UsageError(
      `Cannot hide ${path} from git: a "!" rule takes it back in. Add it to the .gitignore beside it.`,
    );
  }
  appendFileSync(nearest, `/${basename(file)}\n`);
}

/** Writes a file into the checkout and hides it from git, so that it does not end up in the agent's pull request. */
export function addUntracked(workspace: string, path: string, content: string): void {
  const root = realpathSync(workspace);
  const file = join(resolveSymlinks(dirname(join(root, path))), basename(path));
  if (!isInside(root, file))
    throw new UsageError(`Cannot write ${path}: a link leads out of the workspace. Remove it.`);
  const existing = lstatSync(file, { throwIfNoEntry: false });
  if (existing && !(existing.isFile() && readFileSync(file, 'utf8') === content)) {
    throw new UsageError(`Cannot write ${path}: the repository has a file of that name. Rename the sub-agent.`);
  }
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, content);
  excludeFromGit(root, file);
}
