import { runFrom } from '../../lib/run-context/environment.js';
import { workspaceAt } from '../../lib/run-context/workspace.js';
import { refusedSamples } from '../../pipeline/gate/samples.js';
import type { Policy } from '../../policy/policy.js';
import { located, type Source } from '../../policy/source.js';
import type { Io } from './io.js';

/** A message for each sample that the gate would refuse. */
export async function sampleProblems(policy: Policy, source: Source, io: Io): Promise<string[]> {
  // The environment is left out, so that the result does not depend on the event of the job that runs the command.
  const refused = await refusedSamples(policy, runFrom({}), workspaceAt(io.cwd, io.env));
  return refused.map(({ path, reason }) =>
    located(source.file, source.locate(path), `This sample would be refused: ${reason}`),
  );
}
