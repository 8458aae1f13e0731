import { text } from '../../../lib/fields/scalars.js';
import { readChange, writeChange } from '../../../lib/git/format.js';
import { count, formatNumber, quote } from '../../../lib/util/text.js';
import { defineType } from '../../definition.js';
import { payloadHash } from '../change-options.js';
import { captureFolder, hasChanged, restoreFolder } from './folder.js';
import { checkMemoryChange } from './limits.js';
import { branchOf, findMemory, folderOf, MEMORIES, type Memory, memoriesOf, repoOf, requireMemory } from './memory.js';

function describeMemory(memory: Memory): string {
  const names = [...(memory['file-glob'] ?? []), ...(memory['allowed-extensions'] ?? [])];
  return [
    `The files in ${folderOf(memory)} are kept from run to run${memory.description ? ` (${memory.description})` : ''}.`,
    `Read them first, and leave your notes there${names.length > 0 ? `, only as ${names.join(', ')}` : ''}.`,
    `Add at most ${formatNumber(memory['max-patch-size'])} bytes, and then call push_repo_memory to check the limits.`,
    'If a name has ".conflict-" in it, merge that file into the one without, and delete it.',
  ].join(' ');
}

export const pushRepoMemory = defineType({
  name: 'push-repo-memory',
  description: 'Check that your memory folder is within its limits. It is saved as you leave it at the end.',
  action: 'Save the memory of',
  max: (options) => memoriesOf(options).length,
  resumable: true,
  fields: { memory_id: text("The folder's name"), payload: payloadHash },
  options: { memories: MEMORIES },
  shorthand: { list: 'memories' },
  example: { item: {} },
  permissions: () => ({ contents: 'write' }),
  otherRepos: (options) => memoriesOf(options).flatMap((memory) => memory['target-repo'] ?? []),
  limits: (options) => memoriesOf(options).map((memory) => `Folder: ${folderOf(memory)}.`),
  omits: (options) => (memoriesOf(options).length > 1 ? [] : ['memory_id']),
  quota: ({ memory_id: id }) => ({ name: quote(id), max: 1 }),

  checkOptions(options) {
    const memories = memoriesOf(options);
    const places = memories.map((memory) => `${memory['target-repo']} ${branchOf(memory, {})}`);
    if (new Set(memories.map(({ id }) => id)).size < memories.length) return 'Give each memory an "id" of its own.';
    return new Set(places).size < places.length ? 'Give each memory a "branch-name" of its own.' : undefined;
  },

  keepsFolders: {
    folders: (options, workspace) => memoriesOf(options).map((memory) => folderOf(memory, workspace)),
    promptNotes: (options) => memoriesOf(options).map(describeMemory),
    async restore(options, { github, repo, run, workspace, log }) {
      const { Remote } = await import('../../../lib/git/publish/remote.js');
      for (const memory of memoriesOf(options)) {
        const remote = new Remote({ github, repo: repoOf(memory, repo), staged: true });
        const branch = branchOf(memory, run);
        const files = await restoreFolder(remote, branch, memory, workspace);
        log(`Restored ${count(files, 'file')} from the branch ${branch} to ${folderOf(memory, workspace)}.`);
      }
    },
    missingItems(options, workspace, recorded) {
      const named = recorded.map((item) => findMemory(options, item.memory_id ?? undefined));
      const changed = memoriesOf(options).filter((memory) => !named.includes(memory) && hasChanged(memory, workspace));
      return changed.map(({ id }) => ({ memory_id: id }));
    },
  },

  async capture(item, options, context) {
    if (item.payload && !context.duringToolCall) return item;
    const change = captureFolder(requireMemory(options, item.memory_id), context);
    return { ...item, payload: writeChange(change, context.payloads) };
  },

  check({ memory_id: id, payload }, options, { payloads, secrets, duringToolCall }) {
    const memory = requireMemory(options, id);
    if (payload) checkMemoryChange(readChange(payload, payloads), memory, payloads, secrets);
    // The agent may go on editing after its call, so ingest captures the folder again.
    return { memory_id: memory.id, ...(payload && !duringToolCall && { payload }) };
  },

  reply: () => 'The memory is within its limits.',

  async apply({ memory_id: id, payload }, options, context) {
    const memory = requireMemory(options, id);
    const change = payload === undefined ? undefined : readChange(payload, context.payloads);
    const { notCaptured, previewChange } = await import('../delivery.js');
    const facts = { Repository: memory['target-repo'], Branch: branchOf(memory, context.run) };
    previewChange(change, context, { facts });
    if (!change) return notCaptured(context, 'memory');
    if (change.commits[0]?.files.length === 0)
      return { status: 'unchanged', reason: 'The agent did not change the memory.' };
    return (await import('./publish.js')).publishMemory(change, memory, context);
  },
});
