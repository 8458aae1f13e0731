/** The policy of a Markdown workflow. `check`, `--config` and `compile` all get it here, so that they agree. */

import type { Path } from '../lib/fields/field.js';
import { dig, isObject, type JsonObject } from '../lib/util/json.js';
import { normalizeName } from '../lib/util/text.js';
import type { Source } from './source.js';

/** The key as the author spelled it, such as `safe_outputs` for `safe-outputs`. */
function findKey(map: unknown, name: string): string | undefined {
  return Object.keys(isObject(map) ? map : {}).find((key) => normalizeName(key) === normalizeName(name));
}

function valueAt(map: unknown, name: string): unknown {
  return dig(map, findKey(map, name) ?? name);
}

export function policyKey(source: Source): string | undefined {
  return findKey(source.value, 'safe-outputs');
}

/** Whether `on` has a discussion event, or a command that is accepted in discussions. */
function startsOnDiscussion(on: unknown): boolean {
  const commandEvents = ['command', 'slash_command'].flatMap((key) => valueAt(valueAt(on, key), 'events') ?? []);
  const events = [...(isObject(on) ? Object.keys(on) : [on].flat()), ...commandEvents];
  return events.some((event) => event === '*' || normalizeName(String(event)).startsWith('discussion'));
}

/** Lets add-comment answer the discussion that started the run, unless the policy says otherwise. */
function withDiscussionComments(block: JsonObject): JsonObject {
  const key = findKey(block, 'add-comment');
  const options = key === undefined ? false : block[key];
  if (key === undefined || !(options === null || options === true || isObject(options))) return block;
  return { ...block, [key]: { discussions: true, ...(isObject(options) && options) } };
}

/**
 * The `safe-outputs` block, with what `on` adds to it. Only the compiler uses a top-level `github-app`, so only it asks
 * for that: a mistake there must not stop a preview.
 */
export function policyInFrontmatter(
  frontmatter: Source,
  { withTopLevelApp = false } = {},
): { source: Source; root: Path } {
  const key = policyKey(frontmatter) ?? 'safe-outputs';
  const written = dig(frontmatter.value, key) ?? {};
  if (!isObject(written)) return { source: frontmatter, root: [key] };

  const app = withTopLevelApp && !findKey(written, 'github-app') && valueAt(frontmatter.value, 'github-app');
  const withApp = app ? { ...written, 'github-app': app } : written;
  const block = startsOnDiscussion(dig(frontmatter.value, 'on')) ? withDiscussionComments(withApp) : withApp;
  const locate: Source['locate'] = (path) => frontmatter.locate(app && path[1] === 'github-app' ? path.slice(1) : path);
  return { source: { ...frontmatter, locate, value: { [key]: block } }, root: [key] };
}
