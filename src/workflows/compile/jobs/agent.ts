import { NAME } from '../../../lib/util/product.js';
import { keptFolderNotes } from '../../../pipeline/kept-folders.js';
import type { EngineRequest } from '../../engines/engine.js';
import { LOG_FILE } from '../../engines/launch.js';
import { ANY_NAME, secretsIn } from '../../parse/expression-tree.js';
import { hostsOf } from '../../parse/network.js';
import { canReadContents } from '../../parse/permissions.js';
import { promptNotes } from '../../parse/prompt.js';
import { allOf, DEFAULT_RUNNER, expression, type Job, type Step, unlessEmpty, withEnv } from '../../parse/syntax.js';
import { codeTypes, grantsOf } from '../../parse/tools.js';
import { INPUT_PREFIX, Variables } from '../../parse/variables.js';
import { toYaml } from '../yaml.js';
import { conditionFor } from './activation.js';
import { ACTIVATED, action, type Build } from './build.js';
import { orderOfTools, planWrites } from './plan.js';
import { cacheSteps, checkoutSteps, withoutCredentials } from './workspace.js';
import { movedOutputs } from './writes.js';

const OWN_STEP_IDS = ['setup', 'prepare', 'ingest', 'upload'];
const CLEAN_RECORDING = expression('steps.ingest.outputs.path');

function prepareStep(build: Build, { grants }: EngineRequest): Step {
  const { engine, prompt, servers, policy, frontmatter, problems } = build;
  const variables = new Variables(INPUT_PREFIX);
  const asYaml = (value: object): string | undefined => unlessEmpty(value) && toYaml(variables.extract(value));
  const limitsNetwork = engine.capabilities.includes('network') && (grants.webFetch || grants.webSearch);
  const inputs = {
    engine: engine.id,
    'mcp-config': expression('steps.setup.outputs.mcp-config'),
    'mcp-servers': asYaml(servers),
    network: limitsNetwork ? JSON.stringify(hostsOf(frontmatter.network)) : undefined,
    agents: asYaml(prompt.agents),
    prompt:
      variables.extract(prompt.text) +
      promptNotes(grants.memory, codeTypes(policy).length > 0, orderOfTools(policy), keptFolderNotes(policy)),
  };
  const advice = 'Move a part into a file of the repository, and tell the agent to read it.';
  problems.limitSize([], 'The prompt', inputs.prompt, advice);
  problems.limitSize([], 'The text of the sub-agents', inputs.agents ?? '', advice);
  return { id: 'prepare', uses: action(build, 'prepare'), env: unlessEmpty(variables.env()), with: inputs };
}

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

function engineSteps(build: Build): Step[] {
  const { engine, engineOptions: options, tools, policy, servers, permissions } = build;
  const request = { options, permissions, grants: grantsOf(tools, policy), servers: { [NAME]: {}, ...servers } };
  const steps = withEnv(withoutCredentials(engine.runSteps(request)), { ...engine.secrets(request), ...options.env });
  return [prepareStep(build, request), ...steps];
}

/** These run even after a failure or a time-out, so that what the agent did record is not lost. */
function closingSteps(build: Build, secrets: readonly string[]): Step[] {
  const redact = ['github.token', ...secrets.map((name) => `secrets.${name}`)].map(expression).join('\n');
  const after = (...outputs: string[]): string | undefined =>
    allOf('always()', ...outputs.map((output) => `steps.${output} != ''`));
  const report = {
    if: after('prepare.outputs.dir', 'ingest.outputs.path'),
    uses: action(build, 'report'),
    with: {
      engine: build.engine.id,
      log: `${expression('steps.prepare.outputs.dir')}/${LOG_FILE}`,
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
  const { frontmatter, engine, engineOptions, useSamples } = build;
  checkStepIds(build);
  const work = [
    ...(useSamples ? [] : engine.installSteps(engineOptions)),
    ...checkoutSteps(build),
    ...cacheSteps(build),
    setupStep(build),
    ...withoutCredentials(frontmatter.steps),
    ...(useSamples ? [] : engineSteps(build)),
    ...withoutCredentials(frontmatter['post-steps']),
  ];
  const secrets = secretsIn([work, frontmatter.env]).filter((name) => name !== 'GITHUB_TOKEN' && name !== ANY_NAME);
  return {
    needs: build.earlierJobs,
    if: allOf(ACTIVATED, conditionFor('agent', build)),
    'runs-on': frontmatter['runs-on'] ?? DEFAULT_RUNNER,
    'timeout-minutes': frontmatter['timeout-minutes'] ?? frontmatter.timeout_minutes ?? 20,
    permissions: build.permissions,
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
