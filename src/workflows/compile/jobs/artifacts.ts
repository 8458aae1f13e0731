import { dig, isObject } from '../../../lib/util/json.js';
import { NAME } from '../../../lib/util/product.js';
import { SCREENING_ARTIFACT } from '../../../operations/run-status/usage.js';
import { needsOf } from '../../parse/job-graph.js';
import { expression, type Job, type Jobs, type Step } from '../../parse/syntax.js';
import { SCREENING } from './screening.js';

function movesRecording(step: Step, direction: 'upload' | 'download'): boolean {
  return String(step.uses).startsWith(`actions/${direction}-artifact@`) && dig(step, 'with', 'name') === NAME;
}

function withInputs(job: Job, direction: 'upload' | 'download', inputs: object): Job {
  const steps: Step[] = Array.isArray(job.steps) ? job.steps : [];
  if (!steps.some((step) => movesRecording(step, direction))) return job;
  const changed = steps.map((step) =>
    isObject(step.with) && movesRecording(step, direction) ? { ...step, with: { ...step.with, ...inputs } } : step,
  );
  // A job reads the outputs only of the jobs that it names.
  const needs = direction === 'download' ? [...new Set([...needsOf(job), 'agent'])] : job.needs;
  return { ...job, needs, steps: changed };
}

/** `logs` pairs the cost of a screening with the recording whose id ends its name. */
function withUsagePerCall(job: Job, id: string): Job {
  if (!Array.isArray(job.steps)) return job;
  const steps = job.steps.map((step: Step) =>
    isObject(step.with) && step.with.name === SCREENING_ARTIFACT
      ? { ...step, with: { ...step.with, name: `${SCREENING_ARTIFACT}-${id}` } }
      : step,
  );
  return { ...job, steps };
}

/**
 * One run may call a reusable workflow many times, and the calls share the names of its artifacts. So each call
 * uploads its recording under a name of its own, and its jobs download that by id.
 */
export function withRecordingPerCall(jobs: Jobs): Jobs {
  const entries = Object.entries(jobs).map(([name, job]) => {
    if (name !== 'agent') {
      // The runner drops an output that looks like a secret, and an empty input would download every artifact.
      const id = expression("needs.agent.outputs.artifact-id || 'missing'");
      const own = name === SCREENING ? withUsagePerCall(job, id) : job;
      return [name, withInputs(own, 'download', { name: undefined, 'artifact-ids': id })];
    }
    const outputs = { ...(job.outputs as object), 'artifact-id': expression('steps.upload.outputs.artifact-id') };
    const inputs = { name: expression('steps.ingest.outputs.artifact-name'), overwrite: undefined };
    return [name, { ...withInputs(job, 'upload', inputs), outputs }];
  });
  return Object.fromEntries(entries);
}
