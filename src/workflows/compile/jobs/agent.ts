import { NAME } from '../../../lib/util/product.js';
import { ANY_NAME, secretsIn } from '../../parse/expression-tree.js';
import { canReadContents } from '../../parse/permissions.js';
import { allOf, DEFAULT_RUNNER, expression, type Job, type Step, unlessEmpty } from '../../parse/syntax.js';
import { DEFAULT_TIMEOUT_MINUTES } from '../../runner/task.js';
import { conditionFor } from './activation.js';
import { ACTIVATED, action, type Build } from './build.js';
import { planWrites } from './plan.js';
import { agentLog, engineSteps, installSteps, PREPARE_STEP, RUN_STEP } from './run-step.js';
import { cacheSteps, checkoutSteps, withoutCredentials } from './workspace.js';
import { movedOutputs } from './writes.js';

const OWN_STEP_IDS = ['setup', PREPARE_STEP, RUN_STEP, 'ingest', 'upload'];
const CLEAN_RECORDING = expression('steps.ingest.outputs.path');

/** It also restores the memories, with the job's token unless one is in another repository. */
function setupStep(build: Build): Step {
  const { policy, permissions, tools, problems } = build;
  const memories = policy.rules.filter(({ type }) => type.keepsFolders);
  const isElsewhere = memories.some(({ type, options }) => type.otherRepos?.(options).length);
  const token = isElsewhere && tools.github ? tools.github['github-token'] : undefined;
  if (memories.length > 0 && !token && !canReadContents(permissions)) {
    problems.error(['permissions'], 'The agent\'s job reads the memory from a branch. Add "contents: read".');
  }
  return { id: 'setup', uses: action(build, 'setup'), with: token ? { 'github-token': token } : undefined };
}

/** These run even after a failure or a time-out, so that what the agent did record is not lost. */
function closingSteps(build: Build, secrets: readonly string[]): Step[] {
  const redact = ['github.token', ...secrets.map((name) => `secrets.${name}`)].map(expression).join('\n');
  const after = (...outputs: string[]): string | undefined =>
    allOf('always()', ...outputs.map((output) => `steps.${output} != ''`));
  const { started, log } = agentLog(build);
  const report = {
    if: after(started, 'ingest.outputs.path'),
    uses: action(build, 'report'),
    with: {
      engine: build.engine.id,
      log,
      path: CLEAN_RECORDING,
      redact,
    },
  };
  return [
    {
      id: 'ingest',
      if: after('setup.outputs.dir'),
      uses: action(build, 'ingest'),
      with: { redact, samples: build.useSamples || undefined },
    },
    ...(build.useSamples ? [] : [report]),
    {
      id: 'upload',
      if: after('ingest.outputs.path'),
      uses: 'actions/upload-artifact@v7',
      with: { name: NAME, path: CLEAN_RECORDING, overwrite: true, 'if-no-files-found': 'error' },
    },
  ];
}

function checkStepIds({ frontmatter, engineOptions, problems }: Build): void {
  const lists: [string[], readonly Step[] | undefined][] = [
    [['steps'], frontmatter.steps],
    [['engine', 'steps'], engineOptions.steps],
    [['post-steps'], frontmatter['post-steps']],
  ];
  for (const [path, steps = []] of lists) {
    for (const [index, { id }] of steps.entries()) {
      if (!OWN_STEP_IDS.includes(String(id).toLowerCase())) continue;
      problems.error([...path, index, 'id'], `The agent's job has a step "${id}" of its own. Choose another id.`);
    }
  }
}

export function agentJob(build: Build): Job {
  const { frontmatter, useSamples } = build;
  checkStepIds(build);
  const minutes = frontmatter['timeout-minutes'] ?? frontmatter.timeout_minutes ?? DEFAULT_TIMEOUT_MINUTES;
  const work = [
    ...(useSamples ? [] : installSteps(build)),
    ...checkoutSteps(build),
    ...cacheSteps(build),
    setupStep(build),
    ...withoutCredentials(frontmatter.steps),
    ...(useSamples ? [] : engineSteps(build)),
    ...withoutCredentials(frontmatter['post-steps']),
  ];
  const secrets = secretsIn([work, frontmatter.env, frontmatter.services]).filter(
    (name) => name !== 'GITHUB_TOKEN' && name !== ANY_NAME,
  );
  return {
    needs: build.earlierJobs,
    if: allOf(ACTIVATED, conditionFor('agent', build)),
    'runs-on': frontmatter['runs-on'] ?? DEFAULT_RUNNER,
    // The agent's step has the limit, since GitHub reports a job that times out as cancelled.
    'timeout-minutes': typeof minutes === 'number' ? minutes + 10 : undefined,
    permissions: build.permissions,
    services: frontmatter.services,
    env: unlessEmpty(build.embedded.jobEnv),
    outputs: {
      recorded: expression("steps.upload.outcome == 'success'"),
      types: `,${expression('steps.ingest.outputs.output_types')},`,
      citations: expression('steps.ingest.outputs.citations'),
      ...movedOutputs(planWrites(build.policy)),
    },
    steps: [...work, ...closingSteps(build, secrets)],
  };
}
