import type { Path } from '../../lib/fields/field.js';
import { joinWithOr } from '../../lib/util/text.js';
import { claude } from '../engines/claude.js';
import type { Capability, Engine, EngineOptions } from '../engines/engine.js';
import { ENGINES, engineById } from '../engines/index.js';
import type { Frontmatter } from './frontmatter.js';
import type { WorkflowProblems } from './problems.js';
import { chooseSandbox, type SandboxChoice } from './sandbox-choice.js';
import { allowsAnyCommand, type Tools } from './tools.js';

function enginesWith(capability: Capability): string {
  return joinWithOr(ENGINES.filter(({ capabilities }) => capabilities.includes(capability)).map(({ id }) => id));
}

/** The limits that only some engines enforce. The run still ends at its time limit, so they draw only a warning. */
const LIMITS = ['max-turns', 'max-ai-credits'] as const;

/** The custom engine runs either a command in the sandbox, or steps outside it. */
function checkCustom({ command, steps }: EngineOptions, { enabled }: SandboxChoice, problems: WorkflowProblems): void {
  if (Boolean(command) === Boolean(steps?.length)) {
    problems.error(
      ['engine'],
      'The custom engine needs "steps" or "command", and not both: write "engine: { id: custom, command: ./agent.sh }".',
    );
  }
  if (!steps || enabled === false) return;
  const message =
    'The custom engine\'s "steps" run outside the sandbox, with the runner\'s network, files and secrets. Use "engine.command", which runs inside it, or write "sandbox: false".';
  if (enabled) problems.error(['sandbox'], message);
  else problems.warn(['engine', 'steps'], message);
}

/** The engine that the frontmatter names, which must be able to do all that the workflow asks of it. */
export function chooseEngine(
  frontmatter: Frontmatter,
  tools: Tools,
  problems: WorkflowProblems,
): { engine: Engine; engineOptions: EngineOptions; sandbox: SandboxChoice } {
  const { engine: given = {}, network } = frontmatter;
  const { id = '', ...own }: EngineOptions & { id?: string } = typeof given === 'string' ? { id: given } : given;
  const engine = engineById(id) ?? claude;
  const sandbox = chooseSandbox(frontmatter, problems);
  const limits = LIMITS.map((key) => {
    const value = frontmatter[key] ?? own[key];
    if (value === undefined || engine.capabilities.includes(key)) return [key, value];
    const path = frontmatter[key] === undefined ? ['engine', key] : [key];
    problems.warn(
      path,
      `"${key}" has no effect with the ${engine.id} engine, only with ${enginesWith(key)}. Set "timeout-minutes" instead.`,
    );
    return [key, undefined];
  });
  for (const key of ['model', 'max-turns'] as const) {
    if (frontmatter[key] === undefined || own[key] === undefined || frontmatter[key] === own[key]) continue;
    problems.warn(['engine', key], `"engine.${key}" has no effect, since "${key}" is also set at the top. Keep one.`);
  }
  const engineOptions: EngineOptions = { ...own, model: frontmatter.model ?? own.model, ...Object.fromEntries(limits) };
  const asked: [Capability, unknown, Path, string?][] = [
    ['version', engineOptions.version, ['engine', 'version']],
    ['args', engineOptions.args, ['engine', 'args']],
    ['agent', engineOptions.agent, ['engine', 'agent']],
    ['steps', engineOptions.steps, ['engine', 'steps']],
    ['web-fetch', tools['web-fetch'], ['tools', 'web-fetch']],
    ['web-search', tools['web-search'], ['tools', 'web-search']],
    ['bash-limits', tools.bash !== undefined && !allowsAnyCommand(tools), ['tools', 'bash'], 'a limit on commands'],
  ];
  for (const [capability, value, path, what = `"${capability}"`] of asked) {
    if (!value || engine.capabilities.includes(capability)) continue;
    const advice = capability === 'bash-limits' ? 'Write "bash: true"' : 'Remove it';
    problems.error(
      path,
      `The ${engine.id} engine does not support ${what}. ${advice}, or use ${enginesWith(capability)}.`,
    );
  }
  if (engine.capabilities.includes('steps')) checkCustom(engineOptions, sandbox, problems);
  if (engine.package && own.command && own.version) {
    problems.warn(
      ['engine', 'version'],
      '"engine.version" has no effect, since nothing is installed for "engine.command".',
    );
  }
  if (network !== undefined && (sandbox.enabled === false || engineOptions.steps)) {
    problems.warn(['network'], 'Without the sandbox, "network" limits only the web tools of the claude engine.');
  }
  return { engine, engineOptions, sandbox };
}
