import { dig, isObject, type JsonObject } from '../../lib/util/json.js';
import { includesName } from '../../lib/util/names.js';
import { ANY_NAME, secretsIn } from '../parse/expression-tree.js';

/** The lock's `on`, where `workflow_call` declares each secret that the lock reads, so that a caller can pass it by name. */
export function withDeclaredSecrets(events: JsonObject, readers: object): JsonObject {
  if (!('workflow_call' in events)) return events;
  const given = dig(events, 'workflow_call', 'secrets');
  const declared = isObject(given) ? given : {};
  const missing = secretsIn(readers).filter(
    (name) => !includesName([...Object.keys(declared), 'GITHUB_TOKEN', ANY_NAME], name),
  );
  if (missing.length === 0) return events;
  const secrets = { ...declared, ...Object.fromEntries(missing.map((name) => [name, { required: false }])) };
  return { ...events, workflow_call: { ...(events.workflow_call as JsonObject | null), secrets } };
}
