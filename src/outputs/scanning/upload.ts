import { isStatus, unlessMissing } from '../../lib/github/errors.js';
import { isKnownError } from '../../lib/github/known-errors.js';
import { Failure, messageOf } from '../../lib/util/errors.js';
import { fullName } from '../../lib/util/repo.js';
import type { ApplyContext, Outcome } from '../context.js';
import { defaultBranch, ifLookedUp } from '../look-ups.js';
import type { Scanner } from './sarif.js';

interface Analysis {
  readonly sarif_id: string;
  readonly error: string;
  readonly tool: { readonly version?: string | null };
}

interface Processing {
  readonly processing_status?: string;
  readonly errors?: readonly string[] | null;
}

const PROCESSING_WAITS_MS = [1000, 2000, 4000, 8000, 15_000, 30_000];
const LISTING_WAITS_MS = [2000, 4000, 8000];

/** What the agent had checked out. Actions tells both; elsewhere the event or the repository has to. */
async function revision(context: ApplyContext): Promise<{ ref: string; commit_sha: string }> {
  const { github, repo, run } = context;
  const { target, headSha } = run.event ?? {};
  if (run.ref && run.sha) return { ref: run.ref, commit_sha: run.sha };
  if (target && headSha) return { ref: `refs/pull/${target.number}/head`, commit_sha: headSha };
  const ref = run.ref ?? `refs/heads/${await defaultBranch(context)}`;
  if (run.sha) return { ref, commit_sha: run.sha };
  const route = 'GET /repos/{owner}/{repo}/git/ref/{ref}';
  const { object } = await github.read<{ object: { sha: string } }>(route, {
    ...repo,
    ref: ref.replace(/^refs\//, ''),
  });
  return { ref, commit_sha: object.sha };
}

/**
 * An upload is listed only once it is processed, so one that may be under way gets some time. Should it take longer
 * still, the second replaces it: they have one category, so no alert is doubled.
 */
async function findUpload(context: ApplyContext, ref: string, scanner: Scanner): Promise<string | undefined> {
  const { github, repo, resumed, staged } = context;
  const route = 'GET /repos/{owner}/{repo}/code-scanning/analyses';
  const params = { ...repo, ref, tool_name: scanner.name, per_page: 100 };
  for (const wait of [0, ...(resumed && !staged ? LISTING_WAITS_MS : [])]) {
    if (wait > 0) await context.sleep(wait);
    const analyses = await ifLookedUp(unlessMissing(github.read<Analysis[]>(route, params)));
    const found = analyses?.find(({ tool, error }) => tool.version === scanner.version && !error);
    if (found) return found.sarif_id;
  }
  return undefined;
}

/** GitHub's 202 only means queued. Throws if it then rejects the upload, and says so if it never answers. */
async function awaitProcessing(context: ApplyContext, id: string): Promise<string | undefined> {
  const route = 'GET /repos/{owner}/{repo}/code-scanning/sarifs/{sarif_id}';
  const unconfirmed = (why: string): string =>
    `GitHub has queued the upload, but ${why}. Look under Security > Code scanning whether the alerts arrived.`;
  for (const wait of PROCESSING_WAITS_MS) {
    await context.sleep(wait);
    let reply: Processing | undefined;
    try {
      reply = await unlessMissing(context.github.read<Processing>(route, { ...context.repo, sarif_id: id }));
    } catch (error) {
      return unconfirmed(`its status is unknown (${messageOf(error)})`);
    }
    if (reply?.processing_status === 'complete') return undefined;
    if (reply?.processing_status === 'failed') {
      const why = reply.errors?.join('; ').replace(/\.$/, '') || 'it gave no reason';
      throw new Failure(`GitHub could not process the upload, so no alert was created: ${why}.`);
    }
  }
  return unconfirmed('has not processed it within a minute');
}

function explained(error: unknown, { repo }: ApplyContext): unknown {
  if (isStatus(error, 413)) return new Failure('The alerts are too large for one upload. Lower "max".');
  if (!isKnownError(error, 'codeScanningDisabled')) return error;
  return new Failure(`Code scanning is off in ${fullName(repo)}. Turn it on in the repository's security settings.`);
}

/** Uploads a SARIF log, unless an earlier attempt did. A `reason` says that GitHub has not confirmed it. */
export async function uploadSarif(context: ApplyContext, sarif: string, scanner: Scanner): Promise<Outcome> {
  const { github, repo, run } = context;
  const where = await ifLookedUp(revision(context));
  if (!where) return {};
  const query = encodeURIComponent(`is:open ref:${where.ref} tool:${JSON.stringify(scanner.name)}`);
  const url = `${run.serverUrl}/${fullName(repo)}/security/code-scanning?query=${query}`;
  try {
    const earlier = await findUpload(context, where.ref, scanner);
    if (earlier) return { status: 'already-applied', id: earlier, url };
    const { gzipSync } = await import('node:zlib');
    const { id } = await github.write<{ id: string }>('POST /repos/{owner}/{repo}/code-scanning/sarifs', {
      ...repo,
      ...where,
      sarif: gzipSync(sarif).toString('base64'),
    });
    return context.staged ? {} : { id, url, reason: await awaitProcessing(context, id) };
  } catch (error) {
    throw explained(error, context);
  }
}
