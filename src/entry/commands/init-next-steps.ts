import { basename, join } from 'node:path';
import { NAME } from '../../lib/util/product.js';
import { shellCommand } from '../../lib/util/shell.js';
import { joinWithOr } from '../../lib/util/text.js';
import { engineSecrets } from '../../workflows/compile/secrets-needed.js';
import { VERSIONS } from '../../workflows/engines/versions.js';
import type { PackagedEngine, Template } from '../../workflows/init/templates.js';
import { WORKFLOWS_DIR } from '../../workflows/parse/folder.js';

export interface NewWorkflow {
  readonly template: Template;
  readonly engine: PackagedEngine;
  /** Its path from the working directory. */
  readonly file: string;
  readonly text: string;
  /** The lock's path. A hand-written workflow has none. */
  readonly lock?: string;
}

export interface Machine {
  /** The words that start this program. */
  readonly cli: readonly string[];
  /** The folder of the templates. */
  readonly templates: string;
  readonly hasEngine: boolean;
}

/** Lines of text, and commands as lists of words. */
type Step = readonly (string | readonly string[])[];

/** What `run` and `compile` take. They find a workflow by its name only from the repository's root. */
function argumentFor({ template, file }: NewWorkflow): string {
  return file === join(WORKFLOWS_DIR, template.file) ? template.name : file;
}

function tryStep(workflow: NewWorkflow, { cli, templates, hasEngine }: Machine, secret: string): Step {
  const { template, engine, file, lock } = workflow;
  const event = template.event ? ['--event', join(templates, 'events', template.event)] : [];
  if (!lock) {
    const emit = [NAME, 'emit', 'add-comment', '--body', 'A first try.'];
    return [
      'Try the policy and the sandbox now. A command takes the place of the agent, and nothing is written to GitHub:',
      ['env', 'SAFE_OUTPUTS_VAR_ISSUE=1', ...cli, 'run', '--config', file, '--', ...emit],
    ];
  }
  return [
    `Try it now${template.event ? ', on a sample event' : ''}. Nothing is written to GitHub. Set ${secret} in your shell, then run:`,
    ...(hasEngine ? [] : [['npm', 'install', '--global', `${engine.package}@${VERSIONS[engine.package]}`]]),
    [...cli, 'run', argumentFor(workflow), ...event],
  ];
}

/** What is left to do after `init`, as a numbered list. Each command has a line of its own, and needs no editing. */
export function nextSteps(workflow: NewWorkflow, machine: Machine): string {
  const { template, engine, file, text, lock } = workflow;
  const [secret = '', ...others] = engineSecrets(engine, {});
  const alternative = lock && others.length > 0 ? ` (or ${joinWithOr(others)})` : '';
  const stagedLine = text.split('\n').findIndex((line) => line.trimStart().startsWith('staged: true')) + 1;
  const goLive = `To go live, remove line ${stagedLine} of ${file} ("staged: true")`;
  const steps: Step[] = [
    tryStep(workflow, machine, secret),
    [
      `Add the secret ${secret}${alternative} to the repository, under Settings > Secrets and variables > Actions, or with:`,
      ['gh', 'secret', 'set', secret],
    ],
    ...(template.setting ? [[`Turn on "${template.setting}", under Settings > Actions > General.`]] : []),
    [
      `Commit ${lock ? `${basename(file)} and ${basename(lock)}` : basename(file)}, and push to the default branch.`,
      `Then start the workflow from the Actions tab${template.input ? `, with ${template.input}` : ''}. The run's summary shows what it would write.`,
    ],
    lock
      ? [`${goLive}, compile it, and push:`, [...machine.cli, 'compile', argumentFor(workflow)]]
      : [`${goLive}, and push.`],
  ];
  const numbered = steps.map((step, index) => {
    const lines = step.map((line) => (typeof line === 'string' ? line : `  ${shellCommand(line)}`));
    return `${index + 1}. ${lines.join('\n   ')}`;
  });
  return ['What is left to do:', ...numbered].join('\n\n');
}
