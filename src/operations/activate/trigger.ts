import { asNumber, asString, dig } from '../../lib/util/json.js';

/** For each event that carries text, the payload key that holds it. */
export const PAYLOAD_KEYS = {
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

/** The issue, pull request, discussion, comment or review that started the run. */
export interface Trigger {
  readonly event: keyof typeof PAYLOAD_KEYS;
  readonly id?: number;
  readonly nodeId?: string;
  readonly number?: number;
  readonly title?: string;
  readonly body: string;
  /** The activity type, such as `edited`. */
  readonly action?: string;
  /** Who wrote the text. That is not the actor when somebody else edits, reopens or labels it. */
  readonly author?: string;
  /** The body before an edit that changed it. */
  readonly earlierBody?: string;
  /** The label that was added or removed. */
  readonly label?: { readonly name?: string; readonly nodeId?: string };
}

/** Undefined for an event that carries no text, such as a schedule. */
export function parseTrigger(name: string, payload: unknown): Trigger | undefined {
  if (!Object.hasOwn(PAYLOAD_KEYS, name)) return undefined;
  const event = name as Trigger['event'];
  const post = dig(payload, PAYLOAD_KEYS[event]);
  const change = dig(payload, 'changes', 'body');
  return {
    event,
    id: asNumber(dig(post, 'id')),
    nodeId: asString(dig(post, 'node_id')),
    number: asNumber(dig(post, 'number')),
    title: asString(dig(post, 'title')),
    body: asString(dig(post, 'body')) ?? '',
    action: asString(dig(payload, 'action')),
    author: asString(dig(post, 'user', 'login')),
    earlierBody: change === undefined ? undefined : (asString(dig(change, 'from')) ?? ''),
    label: { name: asString(dig(payload, 'label', 'name')), nodeId: asString(dig(payload, 'label', 'node_id')) },
  };
}

/**
 * The name of the command at the start of a body. Only that position counts, because the sanitizer escapes commands
 * there. So neither an agent's post nor a quoted command can start a run.
 */
export function leadingCommand(body: string): string | undefined {
  return /^(?:[ \t\r\n]*[\r\n])? {0,3}\/(\w[\w-]*)(?![\w/-]|\.\w)/.exec(body)?.[1];
}
