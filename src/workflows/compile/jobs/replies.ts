/** The reaction and the status comment, and the token that the jobs around the agent use. */

import { mergePermissions, type Permissions } from '../../../lib/github/permissions.js';
import { eventTargetKinds } from '../../../lib/run-context/event.js';
import { PAYLOAD_KEYS } from '../../../operations/activate/trigger.js';
import { withStatusComment } from '../../../operations/run-status/status-comment.js';
import { STATUS_MESSAGES } from '../../../policy/settings.js';
import { expression, type Step, unlessEmpty } from '../../parse/syntax.js';
import type { Build } from './build.js';
import { eventsAt, inputOn } from './event-conditions.js';

/** An input of the action, and the permissions that it takes. */
interface Reply {
  readonly input?: string | boolean;
  readonly permissions: Permissions;
}

/** The permissions to write on whatever these events are about. */
export function writesOn(events: readonly string[]): Permissions {
  return mergePermissions(events.flatMap(eventTargetKinds).map((kind) => ({ [`${kind}s`]: 'write' })));
}

export function reactionOf({ triggers }: Build): Reply {
  const given = triggers.on.reaction ?? 'none';
  const { type = 'eyes', ...places } = typeof given === 'string' ? { type: given } : given;
  if (type === 'none') return { permissions: {} };
  const events = eventsAt(triggers, places);
  const permissions = writesOn(events.filter((name) => name in PAYLOAD_KEYS));
  return { input: inputOn(triggers, events, type), permissions };
}

export function statusCommentOf({ triggers, policy }: Build): Reply & { starts: boolean; ends: boolean } {
  const given = triggers.on['status-comment'];
  const { messages = {} } = withStatusComment(policy.settings, given === undefined ? undefined : Boolean(given));
  const events = eventsAt(triggers, typeof given === 'object' ? given : {});
  const ends = events.length > 0 && STATUS_MESSAGES.some((name) => messages[name]);
  return {
    input: given && inputOn(triggers, events, true),
    permissions: ends ? writesOn(events) : {},
    starts: ends && Boolean(messages['run-started']),
    ends,
  };
}

/** The token under `on`, or else the job's own. A job that uses an app's token needs no permissions for its own. */
export function activationToken(
  { triggers }: Build,
  needed: Permissions,
): { token: unknown; steps: Step[]; permissions: Permissions } {
  const { 'github-app': app, 'github-token': token = expression('github.token') } = triggers.on;
  // The expression may fall back to the job's own token.
  if (!app) return { token, steps: [], permissions: needed };
  // With no permission named, the token would get all that the app has.
  const scopes = Object.entries(unlessEmpty(needed) ?? { metadata: 'read' });
  const inputs = {
    'client-id': app['client-id'],
    'private-key': app['private-key'],
    owner: app.owner,
    repositories: app.repositories?.includes('*') ? undefined : app.repositories?.join(','),
    ...Object.fromEntries(scopes.map(([scope, level]) => [`permission-${scope}`, level])),
  };
  if (app.repositories?.includes('*')) inputs.owner ??= expression('github.repository_owner');
  return {
    token: expression('steps.app-token.outputs.token'),
    steps: [{ id: 'app-token', uses: 'actions/create-github-app-token@v3', with: inputs }],
    permissions: {},
  };
}
