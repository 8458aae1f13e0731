/**
 * What `GITHUB_TOKEN` writes starts no workflow, so an empty commit with another token follows it.
 * https://docs.github.com/en/actions/concepts/security/github_token
 */
import { Remote } from '../../lib/git/publish/remote.js';
import { createCommit } from '../../lib/git/publish/upload.js';
import { isForbidden, isNotFound, isStatus } from '../../lib/github/errors.js';
import type { PullRequest } from '../../lib/github/models.js';
import { Failure } from '../../lib/util/errors.js';
import type { ApplyContext } from '../context.js';
import { CI_TOKEN } from '../options.js';
import type { ChangeOptions } from './change-options.js';

const MESSAGE = 'ci: trigger checks';
/** The commit may start the very workflow that pushes, and so go on for ever. */
const MAX_IN_PULL_REQUEST = 20;

type Options = ChangeOptions & { readonly 'commit-title-suffix'?: string };

function isWanted({ [CI_TOKEN]: option }: Options, { ciGitHub }: ApplyContext): boolean {
  return option !== 'none' && (option !== undefined || ciGitHub !== undefined);
}

/** For a preview. */
export function emptyCommitFacts(options: Options, context: ApplyContext): Record<string, string> {
  return isWanted(options, context) ? { 'Extra commit': 'an empty one, which starts the checks' } : {};
}

async function countEmptyCommits({ github, repo }: ApplyContext, number: number): Promise<number> {
  const route = 'GET /repos/{owner}/{repo}/pulls/{pull_number}/commits';
  let found = 0;
  for await (const { commit } of github.list<{ commit: { message: string } }>(route, {
    ...repo,
    pull_number: number,
  })) {
    if (commit.message.startsWith(MESSAGE)) found++;
  }
  return found;
}

interface Pushed {
  readonly pull: Pick<PullRequest, 'number'>;
  readonly branch: string;
  /** The branch's head. Default: it is looked up. */
  readonly head?: string;
  /** That of the item's last commit. On a re-run it shows that nothing has followed that commit. */
  readonly message?: string;
}

/** Adds the empty commit, as a follow-up, and returns its id. Safe to repeat. */
export async function startChecks(
  context: ApplyContext,
  options: Options,
  { pull, branch, head, message }: Pushed,
): Promise<string | undefined> {
  const { github, ciGitHub, repo, staged } = context;
  if (staged || !isWanted(options, context)) return undefined;
  let added: string | undefined;
  let landed: string | undefined;
  await context.followUp('add the empty commit that starts the checks', async () => {
    if (!ciGitHub) throw new Failure(`there is no token. Pass it to the apply action's input "${CI_TOKEN}".`);
    const parent = head ?? (await new Remote(context).fetchHead(branch));
    if (!parent) return;
    const last = await github.read<{ message: string; tree: { sha: string } }>(
      'GET /repos/{owner}/{repo}/git/commits/{commit_sha}',
      { ...repo, commit_sha: parent },
    );
    if (last.message.startsWith(MESSAGE) || last.message.trim() !== message?.trim()) return;
    if ((await countEmptyCommits(context, pull.number)) >= MAX_IN_PULL_REQUEST) {
      throw new Failure(
        `#${pull.number} has ${MAX_IN_PULL_REQUEST} such commits, so the workflow may be starting itself.`,
      );
    }
    const remote = new Remote({ github: ciGitHub, repo, staged });
    // After a lost reply, the same commit is sent again.
    added ??= await createCommit(remote, MESSAGE + (options['commit-title-suffix'] ?? ''), last.tree.sha, [
      parent,
    ]).catch((error: unknown) => {
      if (!isForbidden(error) && !isNotFound(error) && !isStatus(error, 401)) throw error;
      throw new Failure(`GitHub refused the token of "${CI_TOKEN}" (${error.answer}). It needs "contents: write".`);
    });
    // Whoever has pushed meanwhile has started the checks.
    if (await remote.fastForward(branch, added)) landed = added;
  });
  return landed;
}
