import type { Field } from '../../lib/fields/field.js';
import { choice } from '../../lib/fields/scalars.js';
import { count } from '../../lib/util/text.js';
import type { ApplyContext, Target } from '../context.js';
import { allowList } from '../options.js';
import { commentsOf } from '../shared/comment.js';

export const REASONS = ['spam', 'abuse', 'off_topic', 'outdated', 'duplicate', 'resolved', 'low_quality'] as const;
export type Reason = (typeof REASONS)[number];

/** As many as one query can ask about. */
const MAX_HIDDEN = 100;

const MINIMIZE = `mutation ($input: MinimizeCommentInput!) {
  minimizeComment(input: $input) { minimizedComment { isMinimized } }
}`;

const HIDDEN = 'query ($ids: [ID!]!) { nodes(ids: $ids) { id ... on Minimizable { isMinimized } } }';

export function allowedReasons(description: string): Field<Reason[], false> {
  return allowList(choice(REASONS), description);
}

export async function minimize({ github }: ApplyContext, subjectId: string, reason: Reason): Promise<void> {
  const classifier = reason.toUpperCase();
  await github.mutate(MINIMIZE, { input: { subjectId, classifier } }, { repeatable: true });
}

/** Hides what this workflow commented on a target in earlier runs, as a follow-up. */
export async function hideOlderComments(context: ApplyContext, target: Target, allowed?: Reason[]): Promise<void> {
  await context.followUp('hide older comments', async () => {
    const older = (await context.history.earlier(commentsOf(target))).slice(0, MAX_HIDDEN);
    if (older.length === 0) return;
    if (allowed?.length && !allowed.includes('outdated')) {
      return context.warn(`Left ${count(older.length, 'older comment')} shown: "allowed-reasons" lacks outdated.`);
    }
    // REST does not say which are hidden already, and a write for each would grow with every run.
    const { nodes } = await context.github.query<{ nodes: ({ id: string; isMinimized: boolean } | null)[] }>(HIDDEN, {
      ids: older.map(({ nodeId }) => nodeId),
    });
    for (const node of nodes) {
      if (node?.isMinimized !== false) continue;
      await context.followUp('hide an older comment', () => minimize(context, node.id, 'outdated'));
    }
  });
}
