/** On a pull request, an engine reads its settings and instructions as the base branch has them. */

import { spawnSync } from 'node:child_process';
import { appendFileSync, existsSync, lstatSync, mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { type Checkout, hasCommit, withCheckout } from '../../lib/git/capture/checkout.js';
import { nulSeparated } from '../../lib/git/capture/git.js';
import { diffTrees, writeEditedTree } from '../../lib/git/capture/trees.js';
import type { FileChange } from '../../lib/git/format.js';
import { type Environment, readEventPayload, runFrom } from '../../lib/run-context/environment.js';
import { asString, dig } from '../../lib/util/json.js';
import { SHARED_DIR } from '../engines/launch.js';
import type { AgentRequest, AgentResult } from './run-agent.js';
import { searchPathOutside } from './sandbox/paths.js';

/** What some engine reads from a checkout by itself: hooks, servers, skills, sub-agents and instructions. */
const SETTINGS = [
  /(^|\/)\.(claude|codex|agents|gemini)(\/|$)/i,
  /(^|\/)((CLAUDE|AGENTS|GEMINI)(\.local|\.override)?\.md|\.mcp\.json)$/i,
  /^(\.claude\.json|\.ripgreprc|\.github|\.vscode\/mcp\.json)$/i,
  /^\.github\/(agents|copilot|extensions|hooks|instructions|skills|copilot-instructions\.md|(mcp|lsp)\.json)(\/|$)/i,
];

const MAX_NAMED = 20;

/** The commit whose settings hold, if the event is one for which the checkout may be a pull request's. */
function trustedCommit(env: Environment): string | undefined {
  const { event, sha } = runFrom(env);
  if (event?.target?.kind !== 'pull-request' && event?.name !== 'workflow_run') return undefined;
  // These events run on the pull request's merge commit. The others run on the default branch.
  if (!/^pull_request(_review.*)?$/.test(event.name)) return sha ?? '';
  return asString(dig(readEventPayload(env.GITHUB_EVENT_PATH ?? ''), 'pull_request', 'base', 'sha')) ?? '';
}

function fetchCommit({ root }: Checkout, commit: string, token: string, env: Environment): void {
  const header = `http.${runFrom(env).serverUrl}/.extraheader`;
  const basic = Buffer.from(`x-access-token:${token}`).toString('base64');
  const depth = existsSync(join(root, '.git/shallow')) ? ['--depth=1'] : [];
  spawnSync(
    'git',
    ['fetch', '--no-tags', '--no-write-fetch-head', '--no-recurse-submodules', ...depth, 'origin', commit],
    {
      cwd: root,
      timeout: 300_000,
      env: {
        ...env,
        GIT_TERMINAL_PROMPT: '0',
        // The empty value drops a header that the checkout may have stored.
        ...{ GIT_CONFIG_COUNT: '2', GIT_CONFIG_KEY_0: header, GIT_CONFIG_VALUE_0: '' },
        ...{ GIT_CONFIG_KEY_1: header, GIT_CONFIG_VALUE_1: token && `Authorization: Basic ${basic}` },
      },
    },
  );
}

/** The settings that differ, with the trusted version as `before`. With no trusted commit, there is none. */
function changedSettings(checkout: Checkout, trusted: string | undefined): FileChange[] {
  const head = checkout.refs.get('HEAD') ?? '';
  // Where the history shows it, only what the pull request itself changed is replaced, so that a merge still works.
  const base = trusted
    ? (checkout.git.tryLine(['merge-base', trusted, head]) ?? trusted)
    : checkout.git.line(['mktree'], { input: '' });
  const changes = diffTrees(checkout, base, head);
  const isSetting = ({ path }: FileChange): boolean => SETTINGS.some((pattern) => pattern.test(path));
  // A folder that the pull request turned into a file or a link has no room for the base's files.
  const obstacles = changes.filter((change) => change.after && !isSetting(change)).map(({ path }) => `${path}/`);
  return changes.filter((change) => isSetting(change) && !obstacles.some((folder) => change.path.startsWith(folder)));
}

/** Runs a git command that reads paths, on the checkout's own index but with none of its settings. */
function onIndex({ git, root }: Checkout, args: readonly string[], paths: readonly string[]): void {
  git.bytes([...args, '-z', '--stdin'], {
    env: { GIT_INDEX_FILE: join(root, '.git/index') },
    input: nulSeparated(paths),
  });
}

/** Puts the trusted files in place, hidden from git. Returns the function that undoes it. */
function replace(checkout: Checkout, files: readonly FileChange[], path: string | undefined): () => void {
  const { root, git } = checkout;
  const tracked = files.filter(({ after }) => after).map((file) => file.path);
  const added = files.filter(({ after }) => !after).map((file) => file.path);
  onIndex(checkout, ['update-index', '--skip-worktree'], tracked);
  for (const file of tracked) rmSync(join(root, file), { recursive: true, force: true });
  const entries = files.flatMap(({ path: file, before }) => (before ? `${before.mode} ${before.blob}\t${file}` : []));
  writeEditedTree(checkout, git.line(['mktree'], { input: '' }), (env) => {
    git.bytes(['update-index', '-z', '--index-info'], { env, input: nulSeparated(entries) });
    git.bytes(['checkout-index', '--all', '--force'], { env });
  });
  mkdirSync(join(root, '.git/info'), { recursive: true });
  appendFileSync(
    join(root, '.git/info/exclude'),
    added.map((file) => `\n/${file.replace(/[\\*?[ ]/g, '\\$&')}\n`).join(''),
  );
  return () =>
    withCheckout(root, path, (now) => {
      if (!lstatSync(join(root, '.git/index')).isFile()) throw new Error('The index is a link.');
      // Unlike rm, git follows no link that the agent may have left.
      if (added.length > 0) now.git.bytes(['--literal-pathspecs', 'clean', '--force', '-x', '--', ...added]);
      const hidden = now.git.fields(['ls-files', '-z']).filter((file) => tracked.includes(file));
      onIndex(now, ['update-index', '--no-skip-worktree'], hidden);
      onIndex(now, ['checkout-index', '--force', '--index'], hidden);
    });
}

function note(files: readonly FileChange[]): string {
  const names = files.slice(0, MAX_NAMED).map(({ path }) => JSON.stringify(path));
  const more = files.length > MAX_NAMED ? ` and ${files.length - MAX_NAMED} more` : '';
  return `- These files configure an agent, so the workspace has the base branch's version of them, or none: ${names.join(', ')}${more}. \`git show HEAD:FILE\` prints the pull request's. A change to them is left out.\n`;
}

/** Runs the agent with the base branch's settings in the workspace, and then puts the pull request's back. */
export async function withBaseSettings(
  request: AgentRequest,
  { token, warn }: { readonly token: string; warn(message: string): void },
  run: (request: AgentRequest) => Promise<AgentResult>,
): Promise<AgentResult> {
  const { workspace, prompt, readOnly = [] } = request;
  // Git runs outside the sandbox, and a step may have put a folder of the checkout on the path.
  const hostEnv = { ...request.hostEnv, PATH: searchPathOutside([workspace, SHARED_DIR], request.hostEnv.PATH) };
  const trusted = trustedCommit(hostEnv);
  if (trusted === undefined || !existsSync(join(workspace, '.git/index'))) return run(request);
  withCheckout(workspace, hostEnv.PATH, (checkout) => {
    if (/^\w{40}$/.test(trusted) && !hasCommit(checkout, trusted)) fetchCommit(checkout, trusted, token, hostEnv);
  });
  const { files, undo } = withCheckout(workspace, hostEnv.PATH, (checkout) => {
    const found = hasCommit(checkout, trusted);
    const changed = changedSettings(checkout, found ? trusted : undefined);
    if (!found && changed.length > 0) {
      warn(
        'The base branch could not be fetched, so the agent runs without the files that configure it, such as AGENTS.md. Give the job "contents: read".',
      );
    }
    return { files: changed, undo: changed.length > 0 ? replace(checkout, changed, hostEnv.PATH) : undefined };
  });
  if (!undo) return run(request);
  try {
    const replaced = files
      .filter(({ before }) => before?.mode.startsWith('100'))
      .map(({ path }) => join(workspace, path));
    return await run({ ...request, prompt: prompt && prompt + note(files), readOnly: [...readOnly, ...replaced] });
  } finally {
    try {
      undo();
    } catch {
      // Git's own message is not shown: through a link of the agent's, it may quote a file that the sandbox hid.
      warn(
        "The agent left the checkout in a state that git cannot work with, so later steps see the base branch's version of the files that configure an agent.",
      );
    }
  }
}
