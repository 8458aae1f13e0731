import { object } from '../../lib/fields/composite.js';
import type { Field, Values } from '../../lib/fields/field.js';
import { noEffect } from '../../lib/fields/gh-aw.js';
import { boolean, choice, matching, text, toBoolean } from '../../lib/fields/scalars.js';
import { oneOrMany } from './fields.js';

/** The same path as in gh-aw, because existing prompts mention it. */
export const MEMORY_DIR = '/tmp/gh-aw/cache-memory';
export const DEFAULT_MEMORY = 'default';

const ENTRY = {
  id: matching(
    /^[\w-]{1,64}$/,
    'letters, digits, "-" and "_"',
    `The name of the memory. Its folder is \`${MEMORY_DIR}-ID\`.`,
  ),
  key: matching(/^(\$\{\{.+?\}\}|[^,\n])+$/, 'a key on one line, with no comma', "The cache's key."),
  description: text('Text that tells the agent what the folder is for.'),
  'allowed-extensions': oneOrMany(
    matching(/^(\.[\w-]+)+$/, 'an extension such as ".json"'),
    'Only files with these extensions are kept. By default, all files are kept.',
  ),
  'restore-only': boolean('Read the memory, and never save it.'),
  scope: choice(
    ['workflow', 'repo'],
    'With `workflow`, only a cache with the same key is restored. By default, a cache with a similar key is used if there is none.',
  ),
  'retention-days': noEffect('No copy is uploaded as an artifact. For a memory that lasts, use "repo-memory".'),
};

export type CacheMemory = Omit<Values<typeof ENTRY>, 'id'> & { readonly id: string; readonly dir: string };

const ENTRIES = oneOrMany(object(ENTRY));

export const CACHE_MEMORY: Field<CacheMemory[] | false, false> = {
  description: 'A folder that is kept between runs, in the Actions cache. Give a list for several folders.',
  schema: { anyOf: [{ type: ['boolean', 'null'] }, ENTRIES.schema] },
  present: false,
  whenNull: true,
  read(value, path, reading) {
    const flag = toBoolean(value);
    if (flag === false) return false;
    if (flag === undefined && typeof value !== 'object') {
      reading.invalid(path, 'must be true or false, a map such as { key: notes }, or a list of such maps');
      return undefined;
    }
    // An import may name a memory that the workflow has too.
    const memories = new Map<string, CacheMemory>();
    for (const [index, entry] of (ENTRIES.read(flag ? {} : value, path, reading) ?? []).entries()) {
      const { id = DEFAULT_MEMORY } = entry;
      const dir = id === DEFAULT_MEMORY ? MEMORY_DIR : `${MEMORY_DIR}-${id}`;
      const earlier = memories.get(id);
      if (entry.key && earlier?.key && entry.key !== earlier.key) {
        reading.ignored?.(
          [...path, index, 'key'],
          `has no effect, since the memory "${id}" has a key. Give each its own "id".`,
        );
      }
      memories.set(id, { ...entry, ...earlier, id, dir });
    }
    return memories.size > 0 && [...memories.values()];
  },
};

export function memoriesOf(tools: {
  readonly 'cache-memory'?: readonly CacheMemory[] | false;
}): readonly CacheMemory[] {
  return tools['cache-memory'] || [];
}

/** What the prompt says about one memory. */
export function memoryNote({ dir, description, ...options }: CacheMemory): string {
  const extensions = options['allowed-extensions'] ?? [];
  const use = options['restore-only']
    ? `The files in ${dir} come from earlier runs. Read them first. Changes to them are not kept.`
    : `The files in ${dir} are kept from run to run. Read them first, and leave your notes there.`;
  const limit = extensions.length > 0 && `Only files that end in ${extensions.join(' or ')} are kept.`;
  return [use, limit, description].filter(Boolean).join(' ');
}
