import { dig } from '../../../lib/util/json.js';
import { joinWithOr } from '../../../lib/util/text.js';
import { type CacheMemory, DEFAULT_MEMORY, memoriesOf } from '../../parse/memory.js';
import { EXPRESSION, expression, type Step } from '../../parse/syntax.js';
import type { Build } from './build.js';

const CACHE = 'actions/cache@v6';
const RESTORE = 'actions/cache/restore@v6';

/** A cache step takes ten keys in all. */
const MAX_RESTORE_KEYS = 9;

/** The events on which GitHub lets a job write the default branch's cache. A called workflow has its caller's. */
const SAVING_EVENTS = `push schedule workflow_dispatch repository_dispatch delete registry_package page_build
  workflow_call`.split(/\s+/);

function savedMemories({ tools }: Build): CacheMemory[] {
  return memoriesOf(tools).filter((memory) => !memory['restore-only']);
}

function canSave({ triggers }: Build): boolean {
  return Object.keys(triggers.events).some((event) => SAVING_EVENTS.includes(event));
}

/** Other workflows restore the default branch's cache, so the agent's job may write it only to keep a memory. */
export function cacheMode(build: Build): 'read' | undefined {
  return canSave(build) && savedMemories(build).length === 0 ? 'read' : undefined;
}

/** The steps of the key `cache`. */
export function cacheSteps(build: Build): Step[] {
  const { cache = [] } = build.frontmatter;
  const restoresOnly = canSave(build);
  if (restoresOnly && cache.length > 0) {
    const reason = 'other workflows would restore what the agent left';
    build.problems.warn(['cache'], `"cache" is restored and never saved, since ${reason}. Save it in another job.`);
  }
  return cache.map((inputs) => ({
    uses: restoresOnly ? RESTORE : CACHE,
    with: {
      ...inputs,
      path: inputs.path.join('\n'),
      'restore-keys': inputs['restore-keys']?.join('\n'),
      ...(restoresOnly && { 'upload-chunk-size': undefined }),
    },
  }));
}

/** The key up to each `-`, longest first. A `-` inside an expression does not count. */
function restoreKeys(key: string): string[] {
  const masked = key.replace(EXPRESSION, (match) => '.'.repeat(match.length));
  return [...masked.matchAll(/-/g)].map(({ index }) => key.slice(0, index + 1)).reverse();
}

function restoreStep(memory: CacheMemory, workflowId: string): Step {
  const name = workflowId.replace(/[^\w.]/g, '_');
  const base = memory.key ?? (memory.id === DEFAULT_MEMORY ? `memory-${name}` : `memory-${memory.id}-${name}`);
  // A cache entry never changes, so each run saves its own and restores the newest.
  const key = /github\.run_id\s*\}\}$/.test(base) ? base : `${base}-${expression('github.run_id')}`;
  const fallbacks = restoreKeys(key).slice(0, memory.scope === 'workflow' ? 1 : MAX_RESTORE_KEYS);
  return {
    uses: memory['restore-only'] ? RESTORE : CACHE,
    with: { key, path: memory.dir, 'restore-keys': fallbacks.join('\n') },
  };
}

/** Whether a cron line names one day of the week or of the month. */
function isRare(cron: unknown): boolean {
  const [, , day = '', , weekday = ''] = String(cron).trim().split(/\s+/);
  return (day === '*' && /^\w+$/.test(weekday)) || (weekday === '*' && /^\d+$/.test(day));
}

function warnOfLostMemory({ triggers: { events }, problems }: Build): void {
  const warn = (reason: string): void =>
    problems.warn(['tools', 'cache-memory'], `${reason} Use "repo-memory", which keeps the files on a branch.`);
  const others = Object.keys(events).filter((event) => !SAVING_EVENTS.includes(event));
  const schedule: unknown[] = Array.isArray(events.schedule) ? events.schedule : [];
  const onlyTimed = Object.keys(events).every((event) => ['schedule', 'workflow_dispatch'].includes(event));
  if (others.length > 0) {
    warn(`A run on ${joinWithOr(others)} cannot write the default branch's cache, so "cache-memory" loses its notes.`);
  } else if (onlyTimed && schedule.length === 1 && isRare(dig(schedule[0], 'cron'))) {
    warn('GitHub removes a cache that is unused for 7 days, so "cache-memory" may be empty at each run.');
  }
}

export function restoreMemorySteps(build: Build): Step[] {
  const memories = memoriesOf(build.tools);
  if (memories.length === 0) return [];
  if (savedMemories(build).length > 0) warnOfLostMemory(build);
  return [
    { run: `mkdir -p ${memories.map(({ dir }) => dir).join(' ')}` },
    ...memories.map((memory) => restoreStep(memory, build.id)),
  ];
}

/** They run last, since a cache is saved when its job ends. The agent chose the names, so they stay out of the log. */
export function filterMemorySteps(build: Build): Step[] {
  return savedMemories(build).flatMap(({ dir, 'allowed-extensions': extensions = [] }) => {
    if (extensions.length === 0) return [];
    const allowed = extensions.map((extension) => `-iname '*${extension}'`).join(' -o ');
    const lines = [
      `removed=$(find ${dir} ! -type d ! \\( -type f \\( ${allowed} \\) \\) -delete -exec printf x \\;)`,
      `[ -z "$removed" ] || echo "::warning::\${#removed} of the files in ${dir} lacked an allowed extension, and are not kept."`,
    ];
    return { name: 'Keep only the allowed files of the memory', run: lines.join('\n') };
  });
}
