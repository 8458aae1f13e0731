import { object, shortOrLong } from '../../../lib/fields/composite.js';
import { Invalid, scalar } from '../../../lib/fields/field.js';
import { isVerdict, noEffect } from '../../../lib/fields/gh-aw.js';
import { text } from '../../../lib/fields/scalars.js';
import { dig, isObject, type JsonObject } from '../../../lib/util/json.js';
import { quote } from '../../../lib/util/text.js';
import { SCREENING_ARTIFACT } from '../../../operations/run-status/usage.js';
import { needsVerdict } from '../../../pipeline/gate/verdicts.js';
import type { Rule } from '../../../policy/policy.js';
import type { EngineOptions } from '../../engines/engine.js';
import { engineById } from '../../engines/index.js';
import { STEPS_BEFORE_AGENT } from '../../parse/agent-job.js';
import { ENGINE, ENGINE_ID, MAX_CREDITS, MAX_TURNS } from '../../parse/agent-keys.js';
import { pathsReadIn } from '../../parse/expression-tree.js';
import { allOf, expression, type Job, unlessEmpty } from '../../parse/syntax.js';
import { screeningIn } from '../embedded-policy.js';
import { action, anyRecorded, type Build, DOWNLOAD, NOT_CANCELLED, RECORDING, succeeded } from './build.js';
import { installSteps } from './run-step.js';
import { inheritedEnvironment } from './settings.js';

export const SCREENING = 'screening';

const PATH = ['safe-outputs', 'threat-detection'];
const DEFAULT_MINUTES = 5;

const { id, version, model, command, args, env } = ENGINE;
const OWN_ENGINE = shortOrLong(
  ENGINE_ID,
  object({
    ...Object.fromEntries(Object.entries(ENGINE).filter(([, field]) => isVerdict(field.schema))),
    ...{ id, version, model, command, args, env },
    'max-turns': MAX_TURNS,
    concurrency: noEffect('The screening job has no concurrency group.'),
  }),
);

const MINUTES = scalar('', {}, (value) => {
  const [, amount, unit] = /^(\d+)([smh]?)$/.exec(String(value)) ?? [];
  if (!Number(amount)) throw new Invalid(`must be a time such as 5m, or a number of minutes, not ${quote(value)}`);
  return Math.ceil((Number(amount) * (unit === 'h' ? 3600 : unit === 's' ? 1 : 60)) / 60);
});

const KEYS = object({
  engine: OWN_ENGINE,
  prompt: text(),
  model: text(),
  'max-turns': MAX_TURNS,
  'max-ai-credits': MAX_CREDITS,
  'engine-timeout': MINUTES,
});

export function screenedRules({ policy, useSamples }: Build): Rule[] {
  return screeningIn(policy, useSamples) ? policy.rules.filter(needsVerdict) : [];
}

/** The input with which an apply step gets the verdicts on these rules' items. */
export function verdictsInput(build: Build, rules: readonly Rule[]): JsonObject {
  const isScreened = screenedRules(build).some((rule) => rules.includes(rule));
  return isScreened ? { verdicts: expression(`needs.${SCREENING}.outputs.verdicts`) } : {};
}

function readKeys({ policy, problems }: Build) {
  const given = policy.settings['threat-detection'];
  const names = Object.keys(dig(KEYS.schema, 'properties') ?? {});
  const own = Object.entries(isObject(given) ? given : {}).filter(([key]) => names.includes(key));
  return KEYS.read(Object.fromEntries(own), PATH, problems) ?? {};
}

/** The screening job has no checkout and runs none of the agent's steps, so it lacks a program that comes from those. */
function isInstalled(command: string, { frontmatter }: Build): boolean {
  return !/^[^/].*\//.test(command) && !STEPS_BEFORE_AGENT.some((key) => frontmatter[key]?.length);
}

/** The workflow's own engine keeps its way to the model, but not the arguments or limits that belong to its task. */
function chooseEngine(build: Build, given: ReturnType<typeof readKeys>['engine']) {
  const { id = build.engine.id, ...own } = typeof given === 'string' ? { id: given } : (given ?? {});
  const engine = engineById(id) ?? build.engine;
  const { version, model, command, env } = engine === build.engine ? build.engineOptions : ({} as EngineOptions);
  const options: EngineOptions = {
    version,
    model,
    command: command && isInstalled(command, build) ? command : undefined,
    env,
    ...own,
  };
  if (pathsReadIn(options).some(([context]) => context === 'steps')) {
    build.problems.warn(
      PATH,
      'Screening runs in a job of its own, where a value that "engine" reads from a step is empty. Give "threat-detection" its own "engine", with "env" and "model".',
    );
  }
  if (!engine.package) {
    build.problems.error(
      PATH,
      'Screening needs a model. Add "engine: claude", "codex" or "copilot" under "threat-detection".',
    );
  }
  return { engine, options };
}

/** Its verdicts are the job's output, which the agent's job cannot write. The job's token can write nothing. */
export function screeningJob(build: Build, runner: unknown, after: Job): Job | undefined {
  const rules = screenedRules(build);
  if (rules.length === 0) return undefined;
  const { policy, frontmatter, permissions, sandbox, problems } = build;
  const settings = policy.settings['threat-detection'];
  const keys = readKeys(build);
  const { engine, options } = chooseEngine(build, keys.engine);
  const limits = (['max-turns', 'max-ai-credits'] as const).map((key) => {
    const value = keys[key] ?? options[key];
    if (value === undefined || engine.capabilities.includes(key)) return [key, value];
    problems.warn([...PATH, key], `"${key}" has no effect with the ${engine.id} engine. Set "engine-timeout" instead.`);
    return [key, undefined];
  });
  const minutes = keys['engine-timeout'];
  const copilot = engine.id === 'copilot' && dig(permissions, 'copilot-requests');
  const mayFail = dig(settings, 'continue-on-error') === true ? { 'continue-on-error': true } : {};
  const screen = {
    id: 'screen',
    uses: action(build, 'screen'),
    env: unlessEmpty({ ...engine.secrets(permissions), ...options.env }),
    with: {
      path: RECORDING,
      engine: engine.id,
      model: keys.model ?? options.model,
      command: options.command,
      args: options.args && JSON.stringify(options.args),
      env: Object.keys(options.env ?? {}).join(' ') || undefined,
      ...Object.fromEntries(limits),
      'timeout-minutes': minutes === DEFAULT_MINUTES ? undefined : minutes,
      sandbox: sandbox.enabled === false ? false : undefined,
      prompt: keys.prompt,
    },
  };
  const upload = {
    if: "always() && steps.screen.outputs.usage-path != ''",
    uses: 'actions/upload-artifact@v7',
    with: { name: SCREENING_ARTIFACT, path: expression('steps.screen.outputs.usage-path'), overwrite: true },
  };
  return {
    needs: after.needs,
    if: allOf(
      NOT_CANCELLED,
      policy.settings['require-agent-success'] && succeeded('agent'),
      anyRecorded(rules.map(({ type }) => type.name)),
    ),
    'runs-on': dig(settings, 'runs-on') ?? frontmatter['runs-on'] ?? runner,
    environment: dig(settings, 'environment') ?? inheritedEnvironment(build),
    permissions: copilot ? { 'copilot-requests': copilot } : {},
    env: after.env,
    outputs: {
      verdicts: expression('steps.screen.outputs.verdicts'),
      passed: expression('steps.screen.outputs.passed'),
    },
    steps: [...installSteps({ engine, engineOptions: options }), DOWNLOAD, screen, upload].map((step) => ({
      ...step,
      ...mayFail,
    })),
  };
}
