import { list, object } from '../../../lib/fields/composite.js';
import { type Field, type Values, withDefault } from '../../../lib/fields/field.js';
import { accepted, byValue, unsupported } from '../../../lib/fields/gh-aw.js';
import { boolean, integer, matching, text } from '../../../lib/fields/scalars.js';
import type { Run } from '../../../lib/run-context/run.js';
import type { Workspace } from '../../../lib/run-context/workspace.js';
import { Refusal } from '../../../lib/util/errors.js';
import { parseRepo, type Repo } from '../../../lib/util/repo.js';
import { joinWithOr, quote } from '../../../lib/util/text.js';
import { repository } from '../../options.js';

/** The same path as in gh-aw, because existing prompts mention it. */
export const REPO_MEMORY_DIR = '/tmp/gh-aw/repo-memory';
export const DEFAULT_ID = 'default';
export const MAX_FILES = 1000;

const BRANCH_PART = /^(?!.*\.\.)(?!.*\.(lock)?$)\w[\w.-]*$/;

export const MEMORY = {
  id: withDefault(
    matching(
      /^\w[\w-]{0,63}$/,
      'letters, digits, "-" and "_"',
      'The name of the memory, which is also the name of its folder.',
    ),
    DEFAULT_ID,
  ),
  description: text('Text that tells the agent what to keep in this memory.'),
  'branch-name': matching(
    (name) => name.split('/').every((part) => BRANCH_PART.test(part)),
    "a branch's name, such as memory/notes",
    'The branch that stores the memory. Default: `<branch-prefix>/<workflow>` if `id` is `default`, and otherwise `<branch-prefix>/<id>`.',
  ),
  'branch-prefix': withDefault(
    matching(
      /^(?!copilot$)\w[\w-]{3,31}$/i,
      '4 to 32 letters, digits, "-" and "_", and not copilot',
      'The start of the name of the branch, if you do not set `branch-name`.',
    ),
    'memory',
  ),
  'target-repo': repository('The repository that has the branch. Default: the repository of the workflow.'),
  'create-orphan': withDefault(boolean('Create the branch if it does not exist.'), true),
  'file-glob': list(
    text(),
    'Only files that match one of these glob patterns are saved. `*.md` does not match files in subfolders.',
  ),
  'allowed-extensions': list(
    matching(/^\.?\w+(\.\w+)*$/, 'a file ending, such as .md'),
    'Only files with these extensions are saved.',
  ),
  'max-file-size': withDefault(
    integer('The maximum size of one file, in bytes.', { max: 40 * 1024 * 1024 }),
    100 * 1024,
  ),
  'max-file-count': withDefault(integer('The maximum number of files in the memory.', { max: MAX_FILES }), 100),
  'max-patch-size': withDefault(
    integer('The maximum size of the lines that one run adds, in bytes.', { max: 1024 * 1024 }),
    10 * 1024,
  ),
  'format-json': boolean('Indent `.json` files before they are saved, so that their diffs are readable.'),
  wiki: byValue(unsupported('Leave it out: the memory is kept on a branch.'), {
    false: accepted('The memory is kept on a branch.'),
  }),
  validation: unsupported('Check the files in "post-steps".'),
};

export type Memory = Values<typeof MEMORY>;

export const MEMORIES: Field<Memory[], false> = list(
  object(MEMORY),
  'A list of memories. Each has the keys of [`repo-memory`](memory.md). Default: one memory with the default limits.',
);

const defaults = Object.entries(MEMORY).flatMap(([name, field]) =>
  field.default === undefined ? [] : [[name, field.default]],
);
const DEFAULT_MEMORY = Object.fromEntries(defaults) as Memory;

export interface MemoryOptions {
  readonly memories?: readonly Memory[];
}

export function memoriesOf({ memories }: MemoryOptions): readonly Memory[] {
  return memories?.length ? memories : [DEFAULT_MEMORY];
}

/** With no id, the only memory, or else the default one. */
export function findMemory(options: MemoryOptions, id: unknown): Memory | undefined {
  const memories = memoriesOf(options);
  return id === undefined && memories.length === 1
    ? memories[0]
    : memories.find((one) => one.id === (id ?? DEFAULT_ID));
}

export function requireMemory(options: MemoryOptions, id: string | undefined): Memory {
  const memory = findMemory(options, id);
  if (memory) return memory;
  const ids = memoriesOf(options).map((one) => one.id);
  throw new Refusal(`"memory_id" must be ${joinWithOr(ids)}, not ${quote(id ?? DEFAULT_ID)}.`);
}

export function folderOf({ id }: Memory, { memoryDir = REPO_MEMORY_DIR }: Partial<Workspace> = {}): string {
  return `${memoryDir}/${id}`;
}

export function branchOf(memory: Memory, { workflowId, calledId }: Pick<Run, 'workflowId' | 'calledId'>): string {
  const name = (memory.id === DEFAULT_ID && (calledId ?? workflowId)?.replace(/[^\w-]+/g, '-')) || memory.id;
  return memory['branch-name'] ?? `${memory['branch-prefix']}/${name}`;
}

export function repoOf(memory: Memory, own: Repo): Repo {
  return parseRepo(memory['target-repo'] ?? '') ?? own;
}
