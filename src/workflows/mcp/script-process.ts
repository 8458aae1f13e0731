import { spawn } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Environment } from '../../lib/run-context/environment.js';
import { SHARED_DIR } from '../../lib/run-context/workspace.js';
import { codeOf, Failure, messageOf } from '../../lib/util/errors.js';
import type { JsonObject } from '../../lib/util/json.js';
import { NAME } from '../../lib/util/product.js';
import { count, quote } from '../../lib/util/text.js';
import { inputVariable, LANGUAGES, type Language, type Script } from '../parse/scripts.js';
import { inheritedVariables } from '../runner/environment.js';
import { searchPathOutside } from '../runner/sandbox/paths.js';
import { inheritedByServer } from './child.js';

const MAX_OUTPUT_BYTES = 1024 * 1024;
/** The inherited variables that say where programs and libraries are. */
const SEARCH_PATHS = ['PATH', 'LD_LIBRARY_PATH', 'VIRTUAL_ENV', 'GOROOT', 'JAVA_HOME', 'DOTNET_ROOT'];

/** Words that cannot name a variable in JavaScript. Such an input is only in `inputs`. */
const RESERVED = `await break case catch class const continue debugger default delete do else enum export extends false
  finally for function if import in inputs instanceof new null return super switch this throw true try typeof var void
  while with`.split(/\s+/);

function javaScript(code: string, names: readonly string[]): string {
  const variables = names.flatMap((name) => {
    const variable = name.replaceAll('-', '_');
    return RESERVED.includes(variable) ? [] : `var ${variable} = inputs[${JSON.stringify(name)}];`;
  });
  const print = `(value) => value === undefined || console.log(typeof value === 'string' ? value : JSON.stringify(value))`;
  // The inner block lets the code declare a name that an input has too.
  return `(async (inputs) => { ${variables.join(' ')} { ${code}\n} })(JSON.parse(require('node:fs').readFileSync(0, 'utf8'))).then(${print});\n`;
}

function go(code: string): string {
  const imports = 'import ("encoding/json"; "fmt"; "io"; "os"); var _, _ = fmt.Print, io.EOF';
  return `package main; ${imports}; func main() { os.Chdir(os.Getenv("GITHUB_WORKSPACE")); var inputs map[string]any; json.NewDecoder(os.Stdin).Decode(&inputs); ${code}\n}\n`;
}

interface Interpreter {
  readonly command: readonly [string, ...string[]];
  readonly file: string;
  /** A version manager would let a file in the workspace choose the program. So the source itself changes to it. */
  readonly startsOutside?: boolean;
  /** The whole program. The inputs never become part of it: they arrive in variables, or as JSON on standard input. */
  source(code: string, names: readonly string[]): string;
}

const INTERPRETERS: Readonly<Record<Language, Interpreter>> = {
  run: { command: ['bash', '-euo', 'pipefail'], file: 'tool.sh', source: (code) => code },
  script: { command: [process.execPath], file: 'tool.cjs', source: javaScript },
  py: {
    command: ['python3'],
    file: 'tool.py',
    startsOutside: true,
    source: (code) =>
      `import json, os, sys; os.chdir(os.environ['GITHUB_WORKSPACE']); inputs = json.load(sys.stdin.buffer)\n${code}`,
  },
  go: { command: ['go', 'run'], file: 'tool.go', startsOutside: true, source: go },
};

export interface ScriptCall {
  readonly inputs: JsonObject;
  readonly seconds: number;
  /** The machine's variables, of which the script gets no secret. */
  readonly env: Environment;
  readonly cwd: string;
  readonly signal: AbortSignal;
}

export interface ScriptOutcome {
  readonly stdout: string;
  readonly stderr: string;
  /** What it wrote to `$GITHUB_OUTPUT`. */
  readonly outputs: string;
  /** Why the call failed. */
  readonly problem?: string;
}

/** A step may have put a folder of the workspace on the path, and the agent could plant a program there. */
function machineVariables({ env, cwd }: ScriptCall): Environment {
  const paths = SEARCH_PATHS.map((name) => [name, searchPathOutside([cwd, SHARED_DIR], env[name]) || undefined]);
  return { ...inheritedByServer(env), ...inheritedVariables(env, true), ...Object.fromEntries(paths) };
}

function explainStart(error: unknown, program: string): string {
  if (codeOf(error) === 'ENOENT') return `There is no program ${quote(program)}. Install it, or check PATH.`;
  if (codeOf(error) === 'E2BIG') return 'An input is too large for a variable, which holds 128 KB.';
  if (codeOf(error) === 'ERR_INVALID_ARG_VALUE') return 'An input has a NUL character, which a variable cannot hold.';
  return `The script could not be started: ${messageOf(error)}`;
}

function execute([program = '', ...args]: readonly string[], env: Environment, stdin: string, call: ScriptCall) {
  const child = spawn(program, args, { env, cwd: call.cwd, detached: true });
  const printed = { stdout: [] as Buffer[], stderr: [] as Buffer[] };
  let [bytes, problem]: [number, string?] = [0];

  function endProcesses(): void {
    try {
      if (child.pid) process.kill(-child.pid, 'SIGKILL');
    } catch {
      // They have all ended.
    }
  }

  function stop(reason: string): void {
    problem ??= reason;
    // Output that was cut could end in half a secret, which would not be recognised.
    for (const chunks of Object.values(printed)) chunks.length = 0;
    endProcesses();
    for (const stream of child.stdio) stream?.destroy();
  }

  const cancel = (): void => stop('The call was cancelled.');
  const timer = setTimeout(
    () => stop(`The script was stopped after ${count(call.seconds, 'second')}.`),
    call.seconds * 1000,
  );
  call.signal.addEventListener('abort', cancel);
  for (const name of ['stdout', 'stderr'] as const) {
    child[name].on('data', (chunk: Buffer) => {
      bytes += chunk.length;
      if (bytes > MAX_OUTPUT_BYTES) stop('The script printed more than 1 MB. Ask for less.');
      else printed[name].push(chunk);
    });
  }
  child.stdin.on('error', () => {}).end(stdin);
  child.on('error', (error) => stop(explainStart(error, program)));
  child.on('exit', endProcesses);
  return new Promise<Omit<ScriptOutcome, 'outputs'>>((resolve) => {
    child.on('close', (code, signal) => {
      clearTimeout(timer);
      call.signal.removeEventListener('abort', cancel);
      if (code !== 0) problem ??= `The script ended with ${signal ?? `exit code ${code}`}.`;
      const text = (chunks: Buffer[]): string => Buffer.concat(chunks).toString();
      resolve({ stdout: text(printed.stdout), stderr: text(printed.stderr), problem });
    });
  });
}

/** Runs a script once, and ends every process that it started. */
export async function runScript(script: Script, call: ScriptCall): Promise<ScriptOutcome> {
  const language = LANGUAGES.find((one) => script[one]);
  if (!language) throw new Failure('The tool has no code.');
  const { command, file, source, startsOutside } = INTERPRETERS[language];
  // The agent cannot put a module beside the script there, and on a runner it cannot read the outputs either.
  const dir = mkdtempSync(join(call.env.RUNNER_TEMP || tmpdir(), `${NAME}-script-`));
  const outputs = join(dir, 'outputs');
  const inputs = Object.entries(language === 'run' ? call.inputs : {}).map(([name, value]) => [
    inputVariable(name),
    typeof value === 'string' ? value : JSON.stringify(value),
  ]);
  const env = {
    ...machineVariables(call),
    GITHUB_WORKSPACE: call.cwd,
    GITHUB_OUTPUT: outputs,
    ...Object.fromEntries(inputs),
    ...script.env,
  };
  try {
    writeFileSync(join(dir, file), source(script[language] ?? '', Object.keys(script.inputs ?? {})));
    writeFileSync(outputs, '');
    const stdin = language === 'run' ? '' : JSON.stringify(call.inputs);
    const outcome = await execute(
      [...command, join(dir, file)],
      env,
      stdin,
      startsOutside ? { ...call, cwd: dir } : call,
    );
    return { ...outcome, outputs: outcome.problem ? '' : readFileSync(outputs, 'utf8') };
  } catch (error) {
    throw new Failure(explainStart(error, command[0]));
  } finally {
    rmSync(dir, { recursive: true, force: true });
  }
}
