import { basename } from 'node:path';
import { object } from '../../lib/fields/composite.js';
import { UsageError } from '../../lib/util/errors.js';
import { dig, isObject } from '../../lib/util/json.js';
import { policyInFrontmatter } from '../../policy/frontmatter.js';
import { readDocument } from '../../policy/markdown/document.js';
import { withImports } from '../../policy/markdown/imports.js';
import { headingOf, type Line } from '../../policy/markdown/lines.js';
import type { Policy } from '../../policy/policy.js';
import { readPolicy } from '../../policy/read-policy.js';
import { located } from '../../policy/source.js';
import type { Engine, EngineOptions } from '../engines/engine.js';
import { STEPS_BEFORE_AGENT } from './agent-job.js';
import { assembleBody } from './body.js';
import { chooseEngine } from './engine-choice.js';
import type { JobPermissions } from './fields.js';
import { FRONTMATTER, type Frontmatter } from './frontmatter.js';
import { withFeatures } from './gh-aw-keys.js';
import { type Additions, addedStepIds, splitJobs } from './job-additions.js';
import { type JobOrder, jobsBeforeAgent, orderJobs, PRE_ACTIVATION } from './job-graph.js';
import { checkImportedPermissions, mergeImports } from './merge-imports.js';
import { checkPermissions, DEFAULT_PERMISSIONS, writeScopes } from './permissions.js';
import { WorkflowProblems } from './problems.js';
import { type Prompt, readPrompt } from './prompt.js';
import type { SandboxChoice } from './sandbox-choice.js';
import { type AnyServers, checkToolsOfSteps, readServers } from './servers.js';
import type { Tools } from './tools.js';
import { readTriggers, type Triggers } from './triggers.js';

/** A Markdown workflow, read and checked, with all that it includes. */
export interface Workflow {
  /** The file's name, without `.md`. */
  readonly id: string;
  readonly name: string;
  readonly frontmatter: Frontmatter;
  readonly triggers: Triggers;
  /** The permissions of the agent's job. */
  readonly permissions: JobPermissions;
  readonly engine: Engine;
  readonly engineOptions: EngineOptions;
  readonly sandbox: SandboxChoice;
  readonly tools: Tools;
  readonly servers: AnyServers;
  readonly prompt: Prompt;
  readonly policy: Policy;
  /** The jobs that the agent's job waits for. */
  readonly earlierJobs: readonly string[];
  readonly jobOrder: JobOrder;
  /** What `jobs` adds to our jobs. `frontmatter.jobs` holds only the workflow's own. */
  readonly additions: Additions;
  /** Collects the problems found while the jobs are built. */
  readonly problems: WorkflowProblems;
}

function firstTitle(lines: readonly Line[]): string | undefined {
  const title = lines.map(headingOf).find((heading) => heading?.level === 1)?.title;
  return title && !title.includes('${{') ? title : undefined;
}

/** Throws a `UsageError` that gives the file, line and column of each problem. */
export function loadWorkflow(file: string, unsaved?: string): Workflow {
  const document = readDocument(file, unsaved);
  const refuse = (message: string): UsageError => new UsageError(located(file, { line: 1, column: 1 }, message));
  const own = document.source.value;
  if (!isObject(own)) throw refuse('It has no frontmatter. Start it with "---", an "on:" key and "---".');
  if (own.on == null) throw refuse('It has no "on" key. Say what starts it, such as "on: issues".');
  const files = withImports(document);
  const { source, warnings } = mergeImports(files);
  const problems = new WorkflowProblems(source);
  problems.warnings.push(...warnings);
  const read = object(FRONTMATTER).read(source.value, [], problems);
  problems.throwIfAny();
  if (!read?.on) throw refuse('"on" names no event. Add one, such as "issues".');
  const { jobs, additions } = splitJobs(read.jobs ?? {}, problems);
  const frontmatter = { ...read, jobs };

  const id = basename(file, '.md');
  const name = frontmatter.name ?? firstTitle(document.lines) ?? id;
  const body = assembleBody(files);
  const { strict = true, tools: given = {}, 'mcp-servers': declared = {} } = frontmatter;
  const permissions = withFeatures(frontmatter.permissions ?? DEFAULT_PERMISSIONS, frontmatter.features);
  checkImportedPermissions(files, permissions);
  const bots = frontmatter.bots && { bots: [...(frontmatter.on.bots ?? []), ...frontmatter.bots] };
  const triggers = readTriggers({ ...frontmatter.on, ...bots }, { id, name }, problems);
  const { engine, engineOptions, sandbox } = chooseEngine(frontmatter, given, problems);
  const tools = { ...given, github: given.github ?? (Boolean(engine.package) && !declared.github && {}) };
  const servers = readServers(tools, frontmatter, writeScopes(permissions).length > 0, problems);
  if (engineOptions.steps) checkToolsOfSteps(tools, frontmatter, problems);
  checkPermissions(permissions, strict, problems);
  if (frontmatter.roles && triggers.on.roles) problems.error(['roles'], '"roles" is also set under "on". Keep one.');
  if (frontmatter['github-app'] && dig(frontmatter, 'safe-outputs', 'github-app')) {
    problems.error(['github-app'], '"github-app" is also set under "safe-outputs". Keep one.');
  }
  if (frontmatter.timeout_minutes && frontmatter['timeout-minutes']) {
    problems.error(['timeout_minutes'], '"timeout_minutes" is another name for "timeout-minutes". Keep one.');
  }
  problems.throwIfAny();

  const earlierJobs = ['activation', ...jobsBeforeAgent(jobs)];
  const block = policyInFrontmatter(source, { withTopLevelApp: true });
  const written = readPolicy(block.source, block.root, {}, Object.keys(triggers.events));
  const policy = { ...written, settings: { 'runs-on': frontmatter['runs-on-slim'], ...written.settings } };
  const prompt = readPrompt(body, {
    jobs: [PRE_ACTIVATION, ...earlierJobs],
    env: frontmatter.env,
    steps: [
      'setup',
      ...[additions.activation, additions.agent].flatMap(addedStepIds),
      ...STEPS_BEFORE_AGENT.flatMap((key) => frontmatter[key] ?? []).map(({ id }) => id),
    ],
  });
  if (!prompt.text.trim() && engine.package) throw refuse('It has no prompt. Write one below the frontmatter.');
  const jobOrder = orderJobs(triggers.on, jobs, additions, [read, prompt], problems);
  problems.throwIfAny();
  if (jobOrder.hasPreActivation) earlierJobs.unshift(PRE_ACTIVATION);
  const chosen = { engine, engineOptions, sandbox, tools, servers };
  return {
    id,
    name,
    frontmatter,
    triggers,
    permissions,
    ...chosen,
    prompt,
    policy,
    earlierJobs,
    jobOrder,
    additions,
    problems,
  };
}
