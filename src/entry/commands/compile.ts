import { rmSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { type Command, Option } from 'commander';
import { messageOf, UsageError } from '../../lib/util/errors.js';
import { printable } from '../../pipeline/render/printable.js';
import { checkRuntime, compileWorkflow } from '../../workflows/compile/compile.js';
import { planExpiry } from '../../workflows/compile/expiry-file.js';
import { lockPathOf, readLock } from '../../workflows/compile/lock.js';
import { findWorkflow, listOrphanedLocks, listWorkflows, WORKFLOWS_DIR } from '../../workflows/parse/folder.js';
import { whoMayStart } from '../../workflows/parse/starters.js';
import { type Io, say } from './io.js';
import { withExamples } from './options.js';
import { sampleProblems } from './samples.js';

interface Options {
  readonly runtime?: string;
  readonly emit: boolean;
  readonly check?: boolean;
  readonly purge?: boolean;
  readonly useSamples?: boolean;
  /** The caller has printed the workflows' warnings already. */
  readonly quiet?: boolean;
}

function print(io: Io, line: string): void {
  io.stdout.write(`${printable(line)}\n`);
}

function reportStale(io: Io, message: string): void {
  say(io, message);
  io.fail();
}

/** Returns the runtime that the lock names. */
async function compileFile(
  file: string,
  { runtime: given, emit, check, useSamples, quiet }: Options,
  io: Io,
): Promise<string> {
  const path = lockPathOf(file);
  const previous = readLock(path);
  // Where nothing is written and there is no lock to compare with, any runtime will do.
  const runtime = given ?? previous?.runtime ?? (emit && !check ? undefined : 'OWNER/REPO@REF');
  if (!runtime) throw new UsageError(`${file}: Pass --runtime OWNER/REPO@REF, which says where the actions are.`);
  const { lock, warnings, workflow } = compileWorkflow(file, {
    runtime,
    useSamples,
    stopAfter: previous?.stopAfter,
    unconfined: previous?.unconfined,
  });
  const samples = await sampleProblems(workflow.policy, workflow.problems.source, io);
  for (const warning of [...(quiet ? [] : warnings), ...samples]) say(io, `warning: ${warning}`);

  if (!emit) print(io, `${file}: valid`);
  else if (lock === previous?.text) print(io, `${path}: up to date`);
  else if (check)
    reportStale(io, `${path} is ${previous ? 'stale' : 'not compiled'}. Run compile, and commit the lock.`);
  else {
    writeFileSync(path, lock);
    print(io, `${path}: written`);
    say(io, `${file}: ${whoMayStart(workflow)}`);
  }
  return runtime;
}

function updateExpiry(dir: string, compiled: ReadonlyMap<string, string>, { emit, check }: Options, io: Io): void {
  const { path, current, wanted, warnings } = planExpiry(dir, compiled);
  for (const warning of warnings) say(io, `warning: ${warning}`);
  if (wanted === current || !emit) return;
  if (check) {
    const state = (!wanted && 'no longer needed') || (current ? 'stale' : 'missing');
    reportStale(io, `${path} is ${state}. Run compile, and commit the change.`);
  } else if (wanted) {
    writeFileSync(path, wanted);
    print(io, `${path}: written`);
  } else {
    rmSync(path);
    print(io, `${path}: removed`);
  }
}

function purge(dir: string, { emit, check }: Options, io: Io): void {
  for (const lock of listOrphanedLocks(dir)) {
    if (check) reportStale(io, `${lock} has no workflow. Run compile --purge.`);
    else if (!emit) print(io, `${lock}: would be removed`);
    else {
      rmSync(lock);
      print(io, `${lock}: removed`);
    }
  }
}

export async function compile(names: readonly string[], options: Options, io: Io): Promise<void> {
  if (options.runtime !== undefined) checkRuntime(options.runtime);
  const wanted = names.length > 0 ? names : listWorkflows(WORKFLOWS_DIR);
  if (wanted.length === 0) say(io, `warning: There is no Markdown workflow in ${WORKFLOWS_DIR}.`);
  const dirs = new Set(names.length > 0 ? [] : [WORKFLOWS_DIR]);
  const compiled = new Map<string, string>();
  const problems: string[] = [];
  for (const name of wanted) {
    try {
      const file = findWorkflow(name);
      dirs.add(dirname(file));
      compiled.set(resolve(file), await compileFile(file, options, io));
    } catch (error) {
      problems.push(error instanceof UsageError ? error.message : `${name}: ${messageOf(error)}`);
    }
  }
  if (options.purge) for (const dir of dirs) purge(dir, options, io);
  for (const dir of dirs) updateExpiry(dir, compiled, options, io);
  if (problems.length > 0) throw new UsageError(problems.join('\n'));
}

export function define(command: Command, io: Io): void {
  command
    .summary('compile Markdown workflows into Actions workflows')
    .description(
      'Compiles each Markdown workflow NAME.md into the lock file NAME.lock.yml, which is the workflow that GitHub Actions runs. Commit both files.',
    )
    .argument('[files...]', `workflows, by path or name (default: all in ${WORKFLOWS_DIR})`)
    .option(
      '--runtime <owner/repo@ref>',
      'the repository and version of the safe-outputs actions (default: the same as in the existing lock file)',
    )
    .option('--no-emit', 'only validate, and write no file')
    .addOption(
      new Option('--check', 'write no file, and fail if a lock file is missing or out of date').conflicts('emit'),
    )
    .option('--purge', 'delete generated lock files whose Markdown workflow no longer exists')
    .option('--use-samples', 'make the workflow apply the samples of its policy instead of running the agent')
    .action((files: string[], options: Options) => compile(files, options, io));
  withExamples(command, 'compile --runtime OWNER/safe-outputs@v1', 'compile --check');
}
