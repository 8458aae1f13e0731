/** The policy of a Markdown workflow. `check`, `--config` and `compile` all get it here, so that they agree. */

import { object, schemaOf } from '../lib/fields/composite.js';
import type { Field, Path } from '../lib/fields/field.js';
import { toBoolean } from '../lib/fields/scalars.js';
import { dig, isObject, type JsonObject } from '../lib/util/json.js';
import { normalizeName } from '../lib/util/text.js';
import { MEMORIES, MEMORY } from '../outputs/code/push-repo-memory/memory.js';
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

const MEMORY_TYPE = 'push-repo-memory';

/** `tools.repo-memory`, which stands for a type of the policy. */
export const REPO_MEMORY: Field<unknown, false> = {
  description: 'A folder that is kept between runs, on a branch. See [Memory](memory.md).',
  schema: { anyOf: [{ type: ['boolean', 'null'] }, MEMORIES.schema, schemaOf(MEMORY)] },
  present: false,
  whenNull: true,
  read: (value, ...rest) => toBoolean(value) ?? (isObject(value) ? object(MEMORY) : MEMORIES).read(value, ...rest),
};

function repoMemoryIn({ value }: Source): unknown {
  const given = valueAt(dig(value, 'tools'), 'repo-memory');
  return toBoolean(given) === false ? undefined : given;
}

export function hasPolicy(frontmatter: Source): boolean {
  return policyKey(frontmatter) !== undefined || repoMemoryIn(frontmatter) !== undefined;
}

function withRepoMemory(block: JsonObject, given: unknown): JsonObject {
  if (given === undefined) return block;
  return { ...block, [MEMORY_TYPE]: given === null || toBoolean(given) ? {} : [given].flat() };
}

/**
 * The `safe-outputs` block, with what `on` and `tools` add to it. Only the compiler uses a top-level `github-app`, so
 * only it asks for that: a mistake there must not stop a preview.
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
  const withMemory = withRepoMemory(withApp, repoMemoryIn(frontmatter));
  const block = startsOnDiscussion(dig(frontmatter.value, 'on')) ? withDiscussionComments(withMemory) : withMemory;
  const locate: Source['locate'] = (path) => {
    if (withMemory !== withApp && path[1] === MEMORY_TYPE) return frontmatter.locate(['tools', 'repo-memory']);
    return frontmatter.locate(app && path[1] === 'github-app' ? path.slice(1) : path);
  };
  return { source: { ...frontmatter, locate, value: { [key]: block } }, root: [key] };
}
