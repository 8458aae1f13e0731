import { type Environment, runFrom } from '../../lib/run-context/environment.js';
import { kindName } from '../../lib/run-context/event.js';
import { runUrl } from '../../lib/run-context/run.js';
import { fullName } from '../../lib/util/repo.js';
import { SHARED_DIR } from '../engines/launch.js';

/** The end of every prompt. GitHub's tools need an owner, a name and a number, which the model would have to guess. */
export function describeRun(env: Environment, workspace: string): string {
  const run = runFrom(env);
  const { repo, event } = run;
  const about = event?.target ? `, about ${kindName(event.target.kind)} #${event.target.number}` : '';
  const facts = [
    repo && `Repository: ${fullName(repo)}`,
    event && `Event: ${event.name}${about}`,
    env.GITHUB_ACTOR && `Started by: ${env.GITHUB_ACTOR}`,
    runUrl(run) && `Run: ${runUrl(run)}`,
    `Workspace: ${workspace}`,
    `Folder for temporary files: ${SHARED_DIR}/agent`,
  ];
  return `About this run:\n${facts.flatMap((fact) => (fact ? `- ${fact}\n` : [])).join('')}`;
}
