import { basename } from 'node:path';
import { object } from '../../lib/fields/composite.js';
import { UsageError } from '../../lib/util/errors.js';
import { dig, isObject } from '../../lib/util/json.js';
import { policyInFrontmatter } from '../../policy/frontmatter.js';
import type { Policy } from '../../policy/policy.js';
import { readPolicy } from '../../policy/read-policy.js';
import { located } from '../../policy/source.js';
import type { Engine, EngineOptions } from '../engines/engine.js';
import { assembleBody } from './body.js';
import { readDocument } from './document.js';
import { chooseEngine } from './engine-choice.js';
import type { JobPermissions } from './fields.js';
import { FRONTMATTER, type Frontmatter } from './frontmatter.js';
import { jobsBeforeAgent } from './job-graph.js';
import { checkPermissions, DEFAULT_PERMISSIONS, writeScopes } from './permissions.js';
import { WorkflowProblems } from './problems.js';
import { type Prompt, readPrompt } from './prompt.js';
import { readServers, type Servers } from './servers.js';
import { headingOf, type Line } from './source-lines.js';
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
  readonly tools: Tools;
  readonly servers: Servers;
  readonly prompt: Prompt;
  readonly policy: Policy;
  /** The jobs that the agent's job waits for. */
  readonly earlierJobs: readonly string[];
  /** Collects the problems found while the jobs are built. */
  readonly problems: WorkflowProblems;
}

function firstTitle(lines: readonly Line[]): string | undefined {
  const title = lines.map(headingOf).find((heading) => heading?.level === 1)?.title;
  return title && !title.includes('${{') ? title : undefined;
}

/** Throws a `UsageError` that gives the file, line and column of each problem. */
export function loadWorkflow(file: string): Workflow {
  const document = readDocument(file);
  const { source } = document;
  const refuse = (message: string): UsageError => new UsageError(located(file, { line: 1, column: 1 }, message));
  if (!isObject(source.value)) throw refuse('It has no frontmatter. Start it with "---", an "on:" key and "---".');
  if (source.value.on == null) throw refuse('It has no "on" key. Say what starts it, such as "on: issues".');
  const problems = new WorkflowProblems(source);
  const frontmatter = object(FRONTMATTER).read(source.value, [], problems);
  problems.throwIfAny();
  if (!frontmatter?.on) throw refuse('"on" names no event. Add one, such as "issues".');

  const id = basename(file, '.md');
  const name = frontmatter.name ?? firstTitle(document.lines) ?? id;
  const body = assembleBody(document, frontmatter);
  problems.adopt(body.sources);
  problems.warnings.push(...body.warnings);
  const { permissions = DEFAULT_PERMISSIONS, strict = true, jobs = {} } = frontmatter;
  const { tools: given = {}, 'mcp-servers': declared = {} } = body.toolConfig;
  const triggers = readTriggers(frontmatter.on, { id, name }, problems);
  const { engine, engineOptions } = chooseEngine(frontmatter, given, problems);
  const tools = { ...given, github: given.github ?? (!engineOptions.steps && !declared.github && {}) };
  const servers = readServers(tools, declared, writeScopes(permissions).length > 0, problems);
  checkPermissions(permissions, strict, problems);
  if (frontmatter.roles && triggers.roles) problems.error(['roles'], '"roles" is also set under "on". Keep one.');
  if (frontmatter['github-app'] && dig(frontmatter, 'safe-outputs', 'github-app')) {
    problems.error(['github-app'], '"github-app" is also set under "safe-outputs". Keep one.');
  }
  if (frontmatter.timeout_minutes && frontmatter['timeout-minutes']) {
    problems.error(['timeout_minutes'], '"timeout_minutes" is another name for "timeout-minutes". Keep one.');
  }
  problems.throwIfAny();

  const earlierJobs = ['activation', ...jobsBeforeAgent(jobs)];
  const block = policyInFrontmatter(source, { withTopLevelApp: true });
  const policy = readPolicy(block.source, block.root, {}, Object.keys(triggers.events));
  const prompt = readPrompt(body, {
    jobs: earlierJobs,
    steps: ['setup', ...(frontmatter.steps ?? []).map(({ id }) => id)],
  });
  if (!prompt.text.trim() && !engineOptions.steps) throw refuse('It has no prompt. Write one below the frontmatter.');
  const chosen = { engine, engineOptions, tools, servers };
  return { id, name, frontmatter, triggers, permissions, ...chosen, prompt, policy, earlierJobs, problems };
}
