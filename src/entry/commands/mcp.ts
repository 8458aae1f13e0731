import { basename, resolve } from 'node:path';
import { text } from 'node:stream/consumers';
import type { Command } from 'commander';
import { Failure, UsageError } from '../../lib/util/errors.js';
import { readTextFile } from '../../lib/util/files.js';
import { didYouMean, joinWithOr, quote } from '../../lib/util/text.js';
import { inTemporaryFolder } from '../../operations/past-runs/access.js';
import { withGhToken, withRemote } from '../../operations/past-runs/local-auth.js';
import { palette } from '../../pipeline/render/palette.js';
import { printable } from '../../pipeline/render/printable.js';
import { serveBrowser } from '../../workflows/mcp/browser.js';
import { callFromShell } from '../../workflows/mcp/command.js';
import { type Inspected, inspectServer, serverNames } from '../../workflows/mcp-inspect/inspect.js';
import { type Detail, listing } from '../../workflows/mcp-inspect/listing.js';
import { findWorkflow, listWorkflows, WORKFLOWS_DIR } from '../../workflows/parse/folder.js';
import { loadWorkflow } from '../../workflows/parse/workflow.js';
import { type Io, say, wantsColour } from './io.js';
import { withExamples } from './options.js';

const MAX_SECONDS = 3600;

interface Options {
  readonly server?: string;
  readonly tool?: string;
  readonly timeout: string;
}

/** The only workflow that has the server. Where several do, it lists them, so that nothing is started on a guess. */
function findOnlyWorkflow(server: string | undefined, io: Io): string | undefined {
  const all = listWorkflows(WORKFLOWS_DIR).flatMap((file) => {
    try {
      return { file, servers: serverNames(loadWorkflow(file)) };
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      say(io, `warning: ${error.message}`);
      return [];
    }
  });
  if (all.length === 0) throw new UsageError(`There is no valid Markdown workflow in ${WORKFLOWS_DIR}. Name a file.`);
  const matching = all.filter(({ servers }) => server === undefined || servers.includes(server));
  if (matching.length === 0) {
    const known = all.flatMap(({ servers }) => servers);
    throw new UsageError(`No workflow has the server ${quote(server)}.${didYouMean(server ?? '', known)}`);
  }
  if (matching.length === 1) return matching[0]?.file;
  for (const { file, servers } of matching)
    io.stdout.write(`${printable(`${basename(file, '.md')}: ${servers.join(', ')}`)}\n`);
  say(io, 'Name one of these workflows to see its tools.');
  return undefined;
}

async function inspect(name: string | undefined, options: Options, detail: Detail, io: Io): Promise<void> {
  const { server, tool, timeout } = options;
  const seconds = Number(timeout);
  if (!(seconds > 0 && seconds <= MAX_SECONDS))
    throw new UsageError(`--timeout takes seconds, above 0 and up to ${MAX_SECONDS}, not ${quote(timeout)}.`);
  const file = name === undefined ? findOnlyWorkflow(server, io) : findWorkflow(name);
  if (!file) return;
  const workflow = loadWorkflow(file);
  const names = serverNames(workflow);
  if (server !== undefined && !names.includes(server))
    throw new UsageError(`${file} has no server ${quote(server)}. Choose ${joinWithOr(names)}.`);

  // A runner starts the servers at the repository's root.
  const [root, inside] = resolve(io.cwd, file).split(WORKFLOWS_DIR);
  const cwd = root && inside ? resolve(root) : io.cwd;
  const paint = palette(wantsColour(io));
  const offered: string[] = [];
  let gap = '';
  const show = (inspected: Inspected): void => {
    const tools = 'tools' in inspected.finding ? inspected.finding.tools.map((one) => one.name) : undefined;
    if (!tools) io.fail();
    for (const one of tools ?? []) offered.push(one);
    if (tool !== undefined && tools && !tools.includes(tool)) return;
    io.stdout.write(gap + listing(inspected, detail, paint, tool));
    gap = '\n';
  };
  await inTemporaryFolder(async (dir) => {
    const settings = {
      env: io.env,
      cwd,
      dir,
      seconds,
      signal: io.interruption(),
      self: { command: process.execPath, args: [...process.execArgv, ...process.argv.slice(1, 2)] },
      signedIn: () => withGhToken(withRemote(io.env, cwd), cwd),
      log: (message: string) => say(io, message),
    };
    const started = (server === undefined ? names : [server]).map((one) => inspectServer(workflow, one, settings));
    // If one throws, still wait for the others, so that their processes are stopped.
    const settled = Promise.allSettled(started);
    try {
      for (const inspected of started) show(await inspected);
    } finally {
      await settled;
    }
  });
  if (tool !== undefined && !offered.includes(tool))
    throw new Failure(`No server that answered has the tool ${quote(tool)}.${didYouMean(tool, offered)}`);
}

function withWorkflow(command: Command): Command {
  return command
    .argument('[workflow]', `a Markdown workflow, by path or by name in ${WORKFLOWS_DIR} (default: the only one)`)
    .option('--timeout <seconds>', 'how long to wait for a server to start and answer', '60');
}

export function define(command: Command, io: Io): void {
  command
    .summary("list the tools of a workflow's MCP servers")
    .description(
      'Starts the MCP servers of a Markdown workflow on this machine, and lists their tools. It does not call any tool. The servers run without a sandbox, so use it only on a workflow that you trust.',
    );
  const inspection = withWorkflow(command.command('inspect'))
    .description("show each server's tools, their parameters, and whether the workflow allows them")
    .option('--server <name>', 'show only this server')
    .option('--tool <name>', 'show only this tool, with its JSON Schema')
    .action((name: string | undefined, options: Options) =>
      inspect(name, options, options.tool === undefined ? 'parameters' : 'schema', io),
    );
  const list = withWorkflow(command.command('list-tools').argument('<server>', "the server's name"))
    .description('list the tools of one server, one per line')
    .action((server: string, name: string | undefined, options: Options) =>
      inspect(name, { ...options, server }, 'line', io),
    );
  // Only the commands that `tools.cli-proxy` writes for an agent call this one.
  command
    .enablePositionalOptions()
    .command('call', { hidden: true })
    .argument('<file>')
    .argument('[words...]')
    .passThroughOptions()
    .action(async (file: string, words: string[]) => {
      const server = JSON.parse(readTextFile(file, "server's settings"));
      const settings = { env: io.env, cwd: io.cwd, readStdin: () => text(io.stdin) };
      io.stdout.write(`${await callFromShell(basename(file, '.json'), server, words, settings)}\n`);
    });
  // An engine starts this one, for `tools.playwright` in the sandbox.
  command
    .command('browser', { hidden: true })
    .argument('[args...]')
    .allowUnknownOption()
    .action(async (args: string[]) => {
      if (!(await serveBrowser(args, io.env))) io.fail();
    });
  withExamples(inspection, 'mcp inspect triage', 'mcp inspect triage --server safe-outputs --tool add_comment');
  withExamples(list, 'mcp list-tools github triage');
  withExamples(command, 'mcp inspect triage');
}
