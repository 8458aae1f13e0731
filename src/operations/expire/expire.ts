import { isForbidden } from '../../lib/github/errors.js';
import type { History } from '../../lib/github/markers/history.js';
import { derivedKey, withTrailer } from '../../lib/github/markers/marker.js';
import { kindName } from '../../lib/run-context/event.js';
import { Failure, UsageError } from '../../lib/util/errors.js';
import { fullName } from '../../lib/util/repo.js';
import type { Receipt } from '../../outputs/receipt.js';
import { closeAsOutdated } from '../../outputs/shared/close.js';
import { commentsOf } from '../../outputs/shared/comment.js';
import { type ConnectSettings, connect, createWriteSupport } from '../../pipeline/apply/connect.js';
import { explain } from '../../pipeline/apply/explain.js';
import { LostReplyRetrier } from '../../pipeline/apply/lost-replies.js';
import { type Due, findDue } from './due.js';

interface ExpireSettings extends ConnectSettings {
  /** List what is due, and write nothing. */
  readonly staged?: boolean;
  /** In milliseconds. Default: the current time. */
  readonly now?: number;
}

/** The result for one expired issue, pull request or discussion. */
export type Expiry = Pick<Receipt, 'status' | 'reason'> &
  Pick<Due, 'kind' | 'number' | 'title' | 'url' | 'expires'> & { readonly repo: string };

export interface ExpireResult {
  readonly receipts: Expiry[];
  /** One message for each list that could not be read. */
  readonly errors: string[];
  readonly warnings: string[];
  readonly ok: boolean;
}

type CloseResult = Pick<Expiry, 'status' | 'reason'>;

async function closeDue(
  due: Due,
  retrier: LostReplyRetrier,
  history: History,
  settings: ExpireSettings,
): Promise<CloseResult> {
  const { kind, expires, repo } = due;
  // The key leaves out the run id, so that a later run can finish the job without commenting twice.
  const key = derivedKey('expired', expires);
  const text = `This ${kindName(kind)} expired on ${expires.slice(0, 10)}, and is closed.`;
  const comment = withTrailer(text, [{ key, role: 'note' }]);
  try {
    if (settings.signal?.aborted) throw new Failure('The job was interrupted before this one. Run it again.');
    if (due.reopened && (await history.find(commentsOf(due), key))) {
      return { status: 'skipped', reason: 'It was reopened after it expired.' };
    }
    await retrier.retryUntilKnown(() => closeAsOutdated({ github: retrier.github, history, key }, due, comment));
    return { status: settings.staged ? 'staged' : 'applied' };
  } catch (error) {
    return {
      status: 'failed',
      reason: explain(error, { run: settings.run, repo, permissions: { [`${kind}s`]: 'write' } }),
    };
  }
}

/** Closes, with a comment, what the token's identity created and whose expiry has passed. Safe to repeat. */
export async function expire(settings: ExpireSettings): Promise<ExpireResult> {
  const { run, connection, signal, log = () => {}, now = Date.now() } = settings;
  const { repo } = run;
  const { token } = connection;
  if (!token) throw new UsageError('Finding what is due needs a token, even for a preview. Set GITHUB_TOKEN.');
  if (!repo) throw new UsageError('There is no repository. Pass --repo OWNER/NAME, or set GITHUB_REPOSITORY.');

  const live = await connect(settings, token);
  const { reader, history, sleep } = createWriteSupport(live, settings);
  const retrier = new LostReplyRetrier(settings.staged ? reader : live, { history, signal, log, sleep });

  const result: Omit<ExpireResult, 'ok'> = { receipts: [], errors: [], warnings: [] };
  for (const listName of ['issues', 'discussions'] as const) {
    const found = await findDue(history, repo, listName, now).catch((error: unknown) => {
      // Most policies create no discussions, and their jobs need no permission for them.
      const messages = listName === 'discussions' && isForbidden(error) ? result.warnings : result.errors;
      messages.push(
        `Could not list the ${listName}: ${explain(error, { run, repo, permissions: { [listName]: 'write' } })}`,
      );
      return [];
    });
    for (const due of found) {
      const { kind, number, title, url, expires } = due;
      const closeResult = await closeDue(due, retrier, history, settings);
      result.receipts.push({ ...closeResult, kind, repo: fullName(repo), number, title, url, expires });
    }
  }
  return { ...result, ok: result.errors.length === 0 && result.receipts.every(({ status }) => status !== 'failed') };
}
