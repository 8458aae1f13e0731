import { chmodSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect } from 'vitest';
import { parse } from 'yaml';
import { UsageError } from '../../src/lib/util/errors.js';
import { shellCommand } from '../../src/lib/util/shell.js';
import { type CompileOptions, compileWorkflow } from '../../src/workflows/compile/compile.js';
import { actionlint } from '../support/actionlint.cjs';
import { scenario } from '../support/scenario.js';
import { scratch } from '../support/scratch.js';
import { type RunOptions, runWorkflow } from '../support/workflow-runner.js';
import { RUNTIME } from '../support/workflow-runner-steps.js';

export const DIR = '.github/workflows';

/** A workflow whose frontmatter starts on line 2. With no `on`, one is added at the frontmatter's end. */
export function markdown(frontmatter = '', body = 'Do the work.\n'): string {
  const lines = [frontmatter.trim(), /^on:/m.test(frontmatter) ? '' : 'on: issues'].filter(Boolean);
  return `---\n${lines.join('\n')}\n---\n${body}`;
}

export interface Project extends Partial<CompileOptions> {
  body?: string;
  /** Further files, by their path from the workflow's folder. */
  files?: Record<string, string | Uint8Array>;
}

/** Compiles `triage.md` in a repository of its own. */
export function compile(frontmatter = '', { body, files = {}, ...options }: Project = {}) {
  const all = Object.entries({ 'triage.md': markdown(frontmatter, body), ...files });
  const dir = join(
    scratch(Object.fromEntries(all.map(([name, text]) => [join('shop', DIR, name), text]))),
    'shop',
    DIR,
  );
  const relative = (text: string) => text.replaceAll(`${dir}/`, '');
  try {
    const { lock: text, warnings } = compileWorkflow(join(dir, 'triage.md'), { runtime: RUNTIME, ...options });
    const lock = parse(text);
    const step = (id: string, job = 'agent') =>
      lock.jobs[job].steps.find((one) => [one.id, one.name, one.uses?.split('@')[0]].includes(id));
    return { text, lock, jobs: lock.jobs, step, warnings: warnings.map(relative) };
  } catch (error) {
    throw error instanceof UsageError ? new UsageError(relative(error.message)) : error;
  }
}

/** The same, for a lock that must pass actionlint too. */
export async function linted(...args: Parameters<typeof compile>) {
  const compiled = compile(...args);
  expect(await actionlint(compiled.text)).toEqual([]);
  return compiled;
}

/** The message with which a workflow is refused. */
export function refusal(...args: Parameters<typeof compile>): string {
  try {
    compile(...args);
  } catch (error) {
    if (error instanceof UsageError) return error.message;
    throw error;
  }
  throw new Error('It compiled.');
}

/** What the stand-in agent does: a shell script, then tool calls, then what it prints and its exit code. */
export interface Plan {
  script?: string;
  calls?: [tool: string, fields: object][];
  prints?: string;
  exit?: number;
}

/** A folder of executables that take the place of every program that a lock would install or start. */
function standIns(plan: Plan): string {
  const bin = scratch({ 'plan.json': JSON.stringify(plan) });
  const script = fileURLToPath(new URL('stand-in.mjs', import.meta.url));
  for (const name of ['agent', 'claude', 'codex', 'copilot', 'npm', 'npx', 'docker']) {
    writeFileSync(join(bin, name), `#!/bin/sh\nexec ${shellCommand([process.execPath, script, bin, name])} "$@"\n`);
    chmodSync(join(bin, name), 0o755);
  }
  return bin;
}

export const CUSTOM_ENGINE = 'engine: { id: custom, steps: [{ run: agent }] }';
export const ISSUE = { number: 1, title: 'The total is wrong', body: 'Two of one item cost the same as one.' };

/** The standard world in a private repository, where even a read takes a permission, and a way to run a lock in it. */
export async function world() {
  const { fake, repo } = await scenario();
  repo.settings.private = true;
  async function run(lock: string, plan: Plan = {}, options: Partial<RunOptions> = {}) {
    const bin = standIns(plan);
    const event = { name: 'issues', payload: { action: 'opened', issue: ISSUE } };
    const ended = await runWorkflow(lock, { fake, event, bin, ...options });
    const started = (name = 'agent') => {
      const file = join(bin, `${name}.json`);
      return existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : undefined;
    };
    return { ...ended, started };
  }
  return { fake, repo, run };
}
