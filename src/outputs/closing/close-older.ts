import { Invalid, scalar } from '../../lib/fields/field.js';
import { discussionsIn, type ListedDiscussion } from '../../lib/github/markers/discussions.js';
import { markerKey } from '../../lib/github/markers/key.js';
import { issuesIn, type Place } from '../../lib/github/markers/post-sources.js';
import type { Issue } from '../../lib/github/models.js';
import { Failure } from '../../lib/util/errors.js';
import { slug } from '../../lib/util/names.js';
import type { ApplyContext } from '../context.js';
import { type Listed, listed, retire } from '../shared/close.js';

const MAX_CLOSED = 10;

function toSeries(value: unknown): string {
  const key = typeof value === 'object' ? '' : slug(String(value));
  if (!key) throw new Invalid('must be a name with a letter or a digit in it');
  return key;
}

export const SERIES_OPTION = {
  'close-older-key': scalar(
    'Earlier ones are those made under this key, by any workflow. Default: those that this workflow made.',
    { type: 'string' },
    toSeries,
  ),
};

/** What this run created. */
interface Successor {
  readonly kind: 'issue' | 'discussion';
  readonly number: number;
  /** Unknown in a preview. */
  readonly createdAt?: string;
  readonly series?: string;
  /** Picks the earlier ones by their body. Default: all. */
  wanted?(body: string): boolean;
}

async function predecessors(
  context: ApplyContext,
  { kind, createdAt, series, wanted = () => true }: Successor,
): Promise<Listed[]> {
  const { repo, run, history } = context;
  if (!series && !run.workflowId)
    throw new Failure('The workflow is unknown. Set GITHUB_WORKFLOW or "close-older-key".');
  const place: Place<Issue | ListedDiscussion> = kind === 'issue' ? issuesIn(repo) : discussionsIn(repo);
  const earlier = (await history.earlier(place, series))
    .filter(({ body }) => wanted(body))
    .map((post) => listed(repo, post));
  // What an earlier attempt closed counts towards the limit, so that a re-run closes no further ones.
  const wasOpen = ({ open, closedAt }: Listed): boolean =>
    open || Date.parse(closedAt ?? '') >= Date.parse(createdAt ?? '');
  return earlier
    .filter((one) => one.kind === kind && wasOpen(one))
    .slice(0, MAX_CLOSED)
    .filter(({ open }) => open);
}

/** Closes what earlier runs created, once in a job and as a follow-up, with a comment that points to the new one. */
export async function closeOlder(context: ApplyContext, successor: Successor): Promise<void> {
  const { kind, number } = successor;
  const { github, history } = context;
  const key = markerKey(context.run, 'superseded');
  const comment = context.body(`Superseded by #${number}.`, { key, role: 'note' });
  await context.followUp(`close older ${kind}s`, () =>
    context.shared(`close older ${kind}s ${successor.wanted ? 'of a fallback' : ''}`, async () => {
      for (const older of await predecessors(context, successor)) {
        await context.followUp(`close #${older.number}`, () => retire({ github, history, key }, older, comment));
      }
      return {};
    }),
  );
}
