import { readFileSync, writeFileSync } from 'node:fs';
import type { Command } from 'commander';
import { createPatch } from 'diff';
import { messageOf, UsageError } from '../../lib/util/errors.js';
import { count } from '../../lib/util/text.js';
import { printable } from '../../pipeline/render/printable.js';
import { checkRuntime } from '../../workflows/compile/compile.js';
import { lockPathOf, readLock } from '../../workflows/compile/lock.js';
import { type Migration, migrateWorkflow } from '../../workflows/migrate/migrate.js';
import { findWorkflow, listWorkflows, WORKFLOWS_DIR } from '../../workflows/parse/folder.js';
import { compile } from './compile.js';
import { type Io, say } from './io.js';
import { withExamples } from './options.js';

interface Options {
  readonly runtime: string;
  readonly dryRun?: boolean;
}

function section(heading: string, lines: readonly string[]): string[] {
  return lines.length === 0 ? [] : [`  ${heading}:`, ...lines.map((line) => `    - ${line}`)];
}

function describe(file: string, { before, after, changes, differences, secrets }: Migration, dryRun = false): string[] {
  const state = before === after ? 'needs no change' : dryRun ? 'would be migrated' : 'migrated';
  const diff = dryRun && before !== after ? createPatch(file, before, after).trimEnd().split(/\r?\n/).slice(2) : [];
  return [
    `${file}: ${state}`,
    ...section(dryRun ? 'Would change' : 'Changed', changes),
    ...section('Still differs', differences),
    ...section('Secrets that it needs', secrets),
    ...diff,
    '',
  ];
}

function save(file: string, text: string): void {
  const mark = readFileSync(file, 'utf8').startsWith('\uFEFF') ? '\uFEFF' : '';
  writeFileSync(file, mark + text);
}

async function migrate(names: readonly string[], { runtime, dryRun }: Options, io: Io): Promise<void> {
  checkRuntime(runtime);
  const wanted = names.length > 0 ? names : listWorkflows(WORKFLOWS_DIR);
  if (wanted.length === 0) say(io, `warning: There is no Markdown workflow in ${WORKFLOWS_DIR}.`);
  const moved: string[] = [];
  const problems: string[] = [];
  for (const name of wanted) {
    try {
      const file = findWorkflow(name);
      const { stopAfter, unconfined } = readLock(lockPathOf(file)) ?? {};
      const migration = migrateWorkflow(file, { runtime, stopAfter, unconfined });
      if (!dryRun && migration.after !== migration.before) save(file, migration.after);
      moved.push(file);
      for (const line of describe(file, migration, dryRun)) io.stdout.write(`${printable(line)}\n`);
    } catch (error) {
      problems.push(`${name} is left as it was:\n${messageOf(error).replace(/^/gm, '  ')}`);
    }
  }
  if (!dryRun && moved.length > 0) await compile(moved, { runtime, emit: true, quiet: true }, io);
  if (problems.length === 0) return;
  throw new UsageError(
    [...problems, `${problems.length} of ${count(wanted.length, 'workflow')} cannot be migrated.`].join('\n'),
  );
}

export function define(command: Command, io: Io): void {
  command
    .summary('convert workflows that were written for gh-aw')
    .description(
      'Edits the frontmatter of workflows that were written for gh-aw, so that they work the same way here, and compiles them. Where gh-aw has a different default, it adds that value to the file. A workflow that would not compile is not changed.',
    )
    .argument('[files...]', `workflows, by path or name (default: all in ${WORKFLOWS_DIR})`)
    .requiredOption('--runtime <owner/repo@ref>', 'the repository and version of the safe-outputs actions')
    .option('--dry-run', 'show the changes as a diff, and write no file')
    .action((files: string[], options: Options) => migrate(files, options, io));
  withExamples(
    command,
    'migrate --runtime acme/safe-outputs@v1 --dry-run',
    'migrate triage --runtime acme/safe-outputs@v1',
  );
}
