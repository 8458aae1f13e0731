import type { Path } from '../../lib/fields/field.js';
import { joinWithOr } from '../../lib/util/text.js';
import { claude } from '../engines/claude.js';
import type { Capability, Engine, EngineOptions } from '../engines/engine.js';
import { ENGINES, engineById } from '../engines/index.js';
import type { Frontmatter } from './frontmatter.js';
import type { WorkflowProblems } from './problems.js';
import { allowsAnyCommand, type Tools } from './tools.js';

function enginesWith(capability: Capability): string {
  return joinWithOr(ENGINES.filter(({ capabilities }) => capabilities.includes(capability)).map(({ id }) => id));
}

/** The engine that the frontmatter names, which must be able to do all that the workflow asks of it. */
export function chooseEngine(
  { engine: given = {}, network }: Frontmatter,
  tools: Tools,
  problems: WorkflowProblems,
): { engine: Engine; engineOptions: EngineOptions } {
  const { id = '', ...options } = typeof given === 'string' ? { id: given } : given;
  const engineOptions: EngineOptions = options;
  const engine = engineById(id) ?? claude;
  const asked: [Capability, unknown, Path, string?][] = [
    ['version', engineOptions.version, ['engine', 'version']],
    ['max-turns', engineOptions['max-turns'], ['engine', 'max-turns']],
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
  if (engine.capabilities.includes('steps') && !engineOptions.steps?.length) {
    problems.error(
      ['engine'],
      `The ${engine.id} engine needs "steps": write "engine: { id: ${engine.id}, steps: [...] }".`,
    );
  }
  if (network !== undefined && !engine.capabilities.includes('network')) {
    problems.warn(
      ['network'],
      `"network" is not enforced for the ${engine.id} engine, only for ${enginesWith('network')}.`,
    );
  }
  return { engine, engineOptions };
}
