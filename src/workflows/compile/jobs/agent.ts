import { dig } from '../../../lib/util/json.js';
import { NAME } from '../../../lib/util/product.js';
import { STEPS_BEFORE_AGENT } from '../../parse/agent-job.js';
import { ANY_NAME, secretsIn } from '../../parse/expression-tree.js';
import { canReadContents } from '../../parse/permissions.js';
import { allOf, DEFAULT_RUNNER, expression, type Job, type Step, unlessEmpty } from '../../parse/syntax.js';
import { DEFAULT_TIMEOUT_MINUTES } from '../../runner/task.js';
import { conditionFor } from './activation.js';
import { firstSteps } from './additions.js';
import { ACTIVATED, action, type Build } from './build.js';
import { cacheMode, cacheSteps, filterMemorySteps, restoreMemorySteps } from './caches.js';
import { planWrites } from './plan.js';
import { mintedToken, readerTokenSteps } from './reader-token.js';
import { agentLog, browserSteps, engineSteps, installSteps, RUN_STEP } from './run-step.js';
import { runtimeSteps } from './runtimes.js';
import { afterCheckout, checkoutSteps, withoutCredentials } from './workspace.js';
import { movedOutputs } from './writes.js';

/** The minutes that the job has besides the agent's own: for our steps, or for the author's too, such as a build. */
const MARGIN = { ours: 10, withOwnSteps: 60 };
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
  const redact = ['github.token', ...secrets.map((name) => `secrets.${name}`), ...mintedToken(build)]
    .map(expression)
    .join('\n');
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

/** The agent's step has the limit that counts, since GitHub reports a job that times out as cancelled. */
function timeLimit({ frontmatter }: Build): number | undefined {
  const minutes = frontmatter['timeout-minutes'] ?? frontmatter.timeout_minutes ?? DEFAULT_TIMEOUT_MINUTES;
  const hasOwnSteps = [...STEPS_BEFORE_AGENT, 'post-steps' as const].some((key) => frontmatter[key]?.length);
  // An expression cannot add, so the job then keeps GitHub's own limit.
  return typeof minutes === 'number' ? minutes + (hasOwnSteps ? MARGIN.withOwnSteps : MARGIN.ours) : undefined;
}

function workSteps(build: Build): Step[] {
  const { frontmatter, additions, useSamples } = build;
  return [
    ...withoutCredentials(firstSteps(additions.agent)),
    ...withoutCredentials(frontmatter['pre-steps']),
    ...(useSamples ? [] : [...installSteps(build), ...browserSteps(build)]),
    ...checkoutSteps(build),
    ...runtimeSteps(build),
    ...restoreMemorySteps(build),
    setupStep(build),
    ...afterCheckout(withoutCredentials(frontmatter.steps), cacheSteps(build)),
    ...withoutCredentials(frontmatter['pre-agent-steps']),
    ...(useSamples ? [] : [...readerTokenSteps(build), ...engineSteps(build)]),
    ...withoutCredentials(frontmatter['post-steps']),
    ...filterMemorySteps(build),
  ];
}

function warnOfRunner({ frontmatter, servers, problems }: Build): void {
  const [system] = /\b(macos|windows)\b/.exec(JSON.stringify(frontmatter['runs-on'] ?? '').toLowerCase()) ?? [];
  const inDocker = Object.keys(servers).filter((name) => dig(servers, name, 'command') === 'docker');
  if (system === 'windows')
    problems.warn(['runs-on'], 'The sandbox and the MCP servers in Docker do not run on Windows. Use a Linux runner.');
  else if (system && inDocker.length > 0) {
    const message = `GitHub's macOS runners have no Docker for these MCP servers: ${inDocker.join(', ')}. Turn them off, or use a Linux runner.`;
    problems.warn(['runs-on'], message);
  }
}

export function agentJob(build: Build): Job {
  const { frontmatter } = build;
  const { agent: added = {} } = build.additions;
  warnOfRunner(build);
  const work = workSteps(build);
  const secrets = secretsIn([work, added.env, frontmatter.env, frontmatter.services]).filter(
    (name) => name !== 'GITHUB_TOKEN' && name !== ANY_NAME,
  );
  return {
    needs: [...new Set([...build.earlierJobs, ...(added.needs ?? [])])],
    if: allOf(ACTIVATED, conditionFor('agent', build), added.if),
    'runs-on': added['runs-on'] ?? frontmatter['runs-on'] ?? DEFAULT_RUNNER,
    'timeout-minutes': added['timeout-minutes'] ?? timeLimit(build),
    environment: frontmatter.environment,
    concurrency: dig(frontmatter.engine, 'concurrency'),
    'cache-mode': cacheMode(build),
    permissions: build.permissions,
    services: frontmatter.services,
    env: unlessEmpty({ ...added.env, ...build.embedded.jobEnv }),
    outputs: {
      ...added.outputs,
      recorded: expression("steps.upload.outcome == 'success'"),
      types: `,${expression('steps.ingest.outputs.output_types')},`,
      output_types: expression('steps.ingest.outputs.output_types'),
      has_patch: expression('steps.ingest.outputs.has_patch'),
      citations: expression('steps.ingest.outputs.citations'),
      'timed-out': work.some(({ id }) => id === RUN_STEP)
        ? expression(`steps.${RUN_STEP}.outputs.timed-out`)
        : undefined,
      ...movedOutputs(planWrites(build.policy)),
    },
    steps: [...work, ...closingSteps(build, secrets)],
  };
}
