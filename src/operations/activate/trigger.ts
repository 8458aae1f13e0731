import { asNumber, asString, dig } from '../../lib/util/json.js';

/** Where in its payload each event that carries text has it. */
const POSTS = {
  issues: 'issue',
  issue_comment: 'comment',
  pull_request: 'pull_request',
  pull_request_target: 'pull_request',
  pull_request_review: 'review',
  pull_request_review_comment: 'comment',
  commit_comment: 'comment',
  discussion: 'discussion',
  discussion_comment: 'comment',
} as const;

/** What somebody wrote that started the run. */
export interface Trigger {
  readonly event: keyof typeof POSTS;
  readonly id?: number;
  readonly nodeId?: string;
  readonly number?: number;
  readonly title?: string;
  readonly body: string;
}

/** Nothing for an event that carries no text, such as a schedule. */
export function triggerOf(name: string, payload: unknown): Trigger | undefined {
  if (!Object.hasOwn(POSTS, name)) return undefined;
  const event = name as Trigger['event'];
  const post = dig(payload, POSTS[event]);
  return {
    event,
    id: asNumber(dig(post, 'id')),
    nodeId: asString(dig(post, 'node_id')),
    number: asNumber(dig(post, 'number')),
    title: asString(dig(post, 'title')),
    body: asString(dig(post, 'body')) ?? '',
  };
}

/**
 * The name of the command that a body opens with. It counts nowhere else, since that is where the sanitizer disarms
 * one: so nothing that an agent posts, and no quotation of a command, starts a run.
 */
export function commandIn({ body }: Trigger): string | undefined {
  return /^(?:[ \t\r\n]*[\r\n])? {0,3}\/(\w[\w-]*)(?![\w/-]|\.\w)/.exec(body)?.[1];
}
