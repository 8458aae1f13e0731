import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import type { Command } from 'commander';
import { messageOf, UsageError } from '../../lib/util/errors.js';
import { joinWithOr, quote } from '../../lib/util/text.js';
import { printable } from '../../pipeline/render/printable.js';
import { checkRuntime, compileWorkflow, placeholderProblem } from '../../workflows/compile/compile.js';
import { lockPathOf } from '../../workflows/compile/lock.js';
import { ENGINES } from '../../workflows/engines/index.js';
import { fillTemplate, type PackagedEngine, TEMPLATES, type Template } from '../../workflows/init/templates.js';
import { projectRoot } from '../../workflows/local-run/checkout-copy.js';
import { sharedRuntime, WORKFLOWS_DIR } from '../../workflows/parse/folder.js';
import { whoMayStart } from '../../workflows/parse/starters.js';
import { findProgram, realPath } from '../../workflows/runner/sandbox/paths.js';
import { openTerminal, type Question, type Terminal } from './ask.js';
import { nextSteps } from './init-next-steps.js';
import { BUNDLE, ownCommand } from './installation.js';
import { type Io, say } from './io.js';
import { withExamples } from './options.js';

interface Options {
  readonly engine?: string;
  readonly runtime?: string;
}

const TEMPLATES_DIR = join(BUNDLE, '..', 'templates');
const PACKAGED = ENGINES.filter((engine): engine is PackagedEngine => engine.package !== undefined);
const ENGINE_NAMES = joinWithOr(PACKAGED.map(({ id }) => id));

const TEMPLATE: Question<Template> = {
  help: ['Templates:', ...TEMPLATES.map(({ name, summary }) => `  ${name.padEnd(14)}${summary}`)].join('\n'),
  label: 'Template',
  fallback: 'triage',
  read(answer) {
    const template = TEMPLATES.find(({ name }) => name === answer);
    if (template) return template;
    const names = joinWithOr(TEMPLATES.map(({ name }) => name));
    throw new UsageError(`There is no template ${quote(answer)}. Choose ${names}.`);
  },
};

const ENGINE: Question<PackagedEngine> = {
  help: `The engine is the program that runs the agent: ${ENGINE_NAMES}.`,
  label: 'Engine',
  fallback: 'claude',
  read(answer) {
    const engine = PACKAGED.find(({ id }) => id === answer);
    if (engine) return engine;
    throw new UsageError(`There is no engine ${quote(answer)} for a template. Choose ${ENGINE_NAMES}.`);
  },
};

const RUNTIME: Question<string> = {
  help: 'The runtime is the repository on GitHub that holds safe-outputs, such as your fork, with a tag or a commit.',
  label: 'Runtime (OWNER/REPO@REF)',
  read(answer) {
    if (!answer) throw new UsageError(`Give --runtime OWNER/REPO@REF, such as acme/safe-outputs@v1. ${RUNTIME.help}`);
    checkRuntime(answer);
    const problem = placeholderProblem(answer);
    if (problem) throw new UsageError(problem);
    return answer;
  },
};

function answerTo<T>(question: Question<T>, given: string | undefined, terminal?: Terminal): Promise<T> | T {
  return given === undefined && terminal ? terminal.ask(question) : question.read(given ?? question.fallback ?? '');
}

/** The workflow's path from the working directory, and its lock's. Throws if either is taken. */
function freePaths(template: Template, io: Io): { file: string; lock?: string } {
  const file = relative(realPath(io.cwd), join(projectRoot(io.cwd, io.env), WORKFLOWS_DIR, template.file));
  const lock = file.endsWith('.md') ? lockPathOf(file) : undefined;
  const taken = [file, lock].find((path) => path && existsSync(path));
  if (!taken) return { file, lock };
  throw new UsageError(
    `${taken} exists, and init overwrites nothing. Rename or remove it, or choose another template.`,
  );
}

function makeFolder(dir: string): void {
  try {
    mkdirSync(dir, { recursive: true });
  } catch (error) {
    throw new UsageError(`Cannot make the folder ${dir}: ${messageOf(error)}.`);
  }
}

/** Writes all of the files or none. */
function writeNew(files: ReadonlyMap<string, string>): void {
  const written: string[] = [];
  for (const [path, text] of files) {
    try {
      writeFileSync(path, text, { flag: 'wx' });
      written.push(path);
    } catch (error) {
      for (const one of written) rmSync(one);
      throw new UsageError(`Cannot write ${path}: ${messageOf(error)}.`);
    }
  }
}

async function init(name: string | undefined, options: Options, io: Io, terminal?: Terminal): Promise<void> {
  const template = await answerTo(TEMPLATE, name, terminal);
  const { file, lock } = freePaths(template, io);
  const engine = await answerTo(ENGINE, options.engine, terminal);
  const runtime = await answerTo({ ...RUNTIME, fallback: sharedRuntime(dirname(file)) }, options.runtime, terminal);

  const text = fillTemplate(TEMPLATES_DIR, template, engine, runtime);
  makeFolder(dirname(file));
  const files = new Map([[file, text]]);
  const compiled = lock ? compileWorkflow(file, { runtime, text }) : undefined;
  if (lock && compiled) files.set(lock, compiled.lock);
  writeNew(files);

  for (const warning of compiled?.warnings ?? []) say(io, `warning: ${warning}`);
  const hasEngine = findProgram(engine.id, io.env.PATH) !== undefined;
  const lines = [
    ...[...files.keys()].map((path) => `${path}: written`),
    '',
    `This workflow ${template.summary}.`,
    compiled ? whoMayStart(compiled.workflow) : 'The "if" of its first job says who may start it.',
    'It starts staged: a run shows what it would write, and writes nothing. You still pay for the model.',
    '',
    nextSteps({ template, engine, file, text, lock }, { cli: ownCommand(io), templates: TEMPLATES_DIR, hasEngine }),
  ];
  io.stdout.write(`${printable(lines.join('\n'))}\n`);
}

export function define(command: Command, io: Io): void {
  command
    .summary('create a workflow from a template')
    .description(
      `Creates a workflow in ${WORKFLOWS_DIR} from a template, compiles it, and lists the steps that are left. It never overwrites a file. On a terminal, it asks for the options that you leave out.`,
    )
    .argument('[template]', `one of the templates below (default: ${TEMPLATE.fallback})`)
    .option('--engine <name>', `${ENGINE_NAMES} (default: ${ENGINE.fallback})`)
    .option(
      '--runtime <owner/repo@ref>',
      'the repository and version of the safe-outputs actions (default: the same as in the existing lock files)',
    )
    .addHelpText('after', `\n${TEMPLATE.help}`)
    .action(async (name: string | undefined, options: Options) => {
      const terminal = openTerminal(io);
      await init(name, options, io, terminal).finally(() => terminal?.close());
    });
  withExamples(command, 'init', 'init review --engine codex --runtime acme/safe-outputs@v1');
}
