import { execFileSync } from 'node:child_process';
import { appendFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { openRecording, recordingOf } from '../../src/lib/recording/open.js';
import type { OutputType } from '../../src/outputs/definition.js';
import { ingest } from '../../src/pipeline/ingest.js';
import type { FakeRepo } from './fake-github/index.js';
import { policyOf, RUN } from './scenario.js';
import { scratch } from './scratch.js';

/** The policy under which the types' examples apply to the standard world. */
export function examplePolicy(types: readonly OutputType[]) {
  return Object.fromEntries(
    types.map(({ name, target, example }) => [name, { ...(target && { target: '*' }), ...example.options }]),
  );
}

/** A checkout as an agent leaves it: an edit that is not committed, chart.png and a memory. A push starts from `feature`. */
function workspaceFor(type: OutputType, repo: FakeRepo) {
  const dir = scratch();
  execFileSync('git', ['clone', '--quiet', '--branch', type.target ? 'feature' : 'main', repo.gitDir, dir]);
  appendFileSync(join(dir, 'src/cart.js'), '\nexport const CURRENCY = "EUR";\n');
  writeFileSync(join(dir, 'chart.png'), Buffer.from('89504e470d0a1a0a0000000d49484452', 'hex'));
  const memoryDir = scratch();
  mkdirSync(join(memoryDir, 'default'));
  writeFileSync(join(memoryDir, 'default/notes.md'), 'Issue 1 is about rounding.\n');
  return { dir, tempDirs: [], memoryDir, path: process.env.PATH };
}

/** The types' examples as one clean recording. */
export async function exampleRecording(types: readonly OutputType[], repo: FakeRepo) {
  const out = scratch();
  const items = [];
  for (const type of types) {
    const recording = recordingOf([{ type: type.name, ...type.example.item }]);
    const workspace = type.capture && workspaceFor(type, repo);
    const { result } = await ingest(recording, policyOf(examplePolicy([type])), { run: RUN, workspace, out });
    expect(result.errors).toEqual([]);
    items.push(...result.items);
  }
  return { ...recordingOf(items), path: out, payloads: (await openRecording(out)).payloads };
}
