import { UsageError } from '../../lib/util/errors.js';
import { isObject } from '../../lib/util/json.js';
import { isRepoName } from '../../lib/util/repo.js';
import { quote } from '../../lib/util/text.js';
import { samplesOf } from '../../pipeline/gate/samples.js';
import { resolveDeadline } from '../parse/deadline.js';
import { unlessEmpty } from '../parse/syntax.js';
import { startsOn } from '../parse/triggers.js';
import { loadWorkflow, type Workflow } from '../parse/workflow.js';
import { withDeclaredSecrets } from './called-secrets.js';
import { readCallees, withCalleeInputs } from './callees.js';
import { checkLock } from './check-lock.js';
import { embedPolicy } from './embedded-policy.js';
import { warnOfUncoveredExpiry } from './expiry.js';
import type { Build } from './jobs/build.js';
import { buildJobs } from './jobs/index.js';
import { type LockFacts, lockHeader } from './lock.js';
import { pinActions, readRepositoryPins } from './pin-actions.js';
import { toYaml } from './yaml.js';

export interface CompileOptions {
  /** `OWNER/REPO@REF`: where the lock finds our actions. */
  readonly runtime: string;
  /** Record the policy's samples instead of running the agent. */
  readonly useSamples?: boolean;
  /** The previous lock's deadline, which is kept as long as `stop-after` is unchanged. */
  readonly stopAfter?: LockFacts['stopAfter'];
  /** The previous lock has no sandbox, so this one gets it only if the workflow asks for it. */
  readonly unconfined?: boolean;
  /** Takes the place of the file's content, which is not saved yet. */
  readonly text?: string;
  readonly now?: Date;
  /** The files that are being compiled and call this one. */
  readonly callers?: readonly string[];
}

export function checkRuntime(runtime: string): void {
  const [, repo = ''] = /^(.*)@\w[\w./+-]*$/.exec(runtime) ?? [];
  if (isRepoName(repo)) return;
  throw new UsageError(`--runtime takes OWNER/REPO@REF, such as acme/safe-outputs@v1, not ${quote(runtime)}.`);
}

/** The manual writes OWNER for an account that it cannot know, and GitHub cannot start a lock that names it. */
export function placeholderProblem(runtime: string): string | undefined {
  if (!/^OWNER\//i.test(runtime)) return undefined;
  return `In the runtime ${runtime}, OWNER is a placeholder, so GitHub would not find the actions. Give --runtime the repository that holds safe-outputs, such as your fork, with a tag or a commit.`;
}

function stopAfterOf({ triggers, problems }: Workflow, options: CompileOptions): LockFacts['stopAfter'] {
  const { stopAfter: kept, now = new Date() } = options;
  const given = triggers.stopAfter;
  if (!given) return undefined;
  const deadline = (kept?.given === given && resolveDeadline(kept.deadline, now)) || resolveDeadline(given, now);
  if (!deadline) return undefined;
  if (new Date(deadline) < now) {
    problems.warn(['on', 'stop-after'], `The deadline ${deadline} has passed. Change "stop-after" to run again.`);
  }
  return { given, deadline };
}

/** The sandbox could cut a working agent off from a host or a variable, so a new compile does not turn it on unasked. */
function keepSandboxOff(workflow: Workflow, { unconfined }: CompileOptions): Workflow {
  const { sandbox, engineOptions, problems } = workflow;
  if (!unconfined || sandbox.enabled !== undefined || engineOptions.steps) return workflow;
  problems.warn(
    [],
    'The sandbox stays off, as in the existing lock file, so the agent can read its key and reach any host. Add "sandbox: true" to turn it on, or "sandbox: false" to leave it off.',
  );
  return { ...workflow, sandbox: { ...sandbox, enabled: false } };
}

function checkVariableNames({ frontmatter, problems }: Workflow): void {
  for (const name of Object.keys(frontmatter.env ?? {}).filter((key) => /^SAFE_OUTPUTS_(CONFIG$|VAR_)/.test(key))) {
    problems.error(['env', name], `The lock file sets ${name} itself. Write the policy under "safe-outputs".`);
  }
}

/** A workflow, with all else that its jobs are built from. */
export function loadBuild(file: string, options: CompileOptions): Build {
  const { runtime, useSamples = false } = options;
  checkRuntime(runtime);
  const workflow = keepSandboxOff(loadWorkflow(file, options.text), options);
  const { policy, problems } = workflow;
  if (useSamples && samplesOf(policy).length === 0) {
    problems.error(['safe-outputs'], '--use-samples found none. Give a type "samples": a list of tool arguments.');
  }
  checkVariableNames(workflow);
  const files = [...(options.callers ?? []), file];
  const callees = readCallees(workflow, {
    files,
    compile: (called) => compileWorkflow(called, { runtime, callers: files }).lock,
  });
  const embedded = embedPolicy({ ...workflow, policy: withCalleeInputs(policy, callees) }, useSamples);
  return { ...workflow, runtime, embedded, callees, useSamples, pins: readRepositoryPins(file) };
}

/** The lock of a Markdown workflow. Throws a `UsageError` that gives the file, line and column of each problem. */
export function compileWorkflow(
  file: string,
  options: CompileOptions,
): { lock: string; warnings: string[]; workflow: Workflow } {
  const workflow = loadBuild(file, options);
  const { frontmatter, policy, problems, runtime, useSamples, embedded } = workflow;
  const stopAfter = stopAfterOf(workflow, options);
  const { jobs, events } = buildJobs({ ...workflow, deadline: stopAfter?.deadline });
  warnOfUncoveredExpiry(workflow);
  problems.throwIfAny();

  const { emoji = '', description = '', source } = frontmatter;
  const about = [`${emoji} ${description}`, source ? `Source: ${source}` : ''].filter((text) => text.trim());
  const lock = {
    name: workflow.name,
    'run-name': frontmatter['run-name'],
    on: withDeclaredSecrets(events, [jobs, frontmatter.env]),
    permissions: {},
    concurrency: isObject(frontmatter.concurrency) ? unlessEmpty(frontmatter.concurrency) : frontmatter.concurrency,
    env: {
      ...frontmatter.env,
      ...(frontmatter['tracker-id'] && { SAFE_OUTPUTS_TRACKER_ID: frontmatter['tracker-id'] }),
      ...(startsOn(workflow.triggers, 'workflow_call') && { SAFE_OUTPUTS_REUSABLE_ID: workflow.id }),
      ...embedded.env,
    },
    jobs: pinActions(jobs, workflow.pins),
  };
  const text = toYaml(lock, true);
  checkLock(text, workflow);
  problems.throwIfAny();
  return {
    lock: `${lockHeader(workflow.id, { runtime, stopAfter, useSamples, unconfined: workflow.sandbox.enabled === false }, about)}\n${text}`,
    warnings: [...policy.warnings, ...problems.warnings, ...workflow.prompt.warnings],
    workflow,
  };
}
