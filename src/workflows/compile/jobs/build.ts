import { NAME } from '../../../lib/util/product.js';
import { expression, type Step } from '../../parse/syntax.js';
import type { Workflow } from '../../parse/workflow.js';
import type { Callee } from '../callees.js';
import type { EmbeddedPolicy } from '../embedded-policy.js';
import type { RepositoryPins } from '../pin-actions.js';

/** What every job is built from. */
export interface Build extends Workflow {
  /** `OWNER/REPO@REF`: where our actions are. */
  readonly runtime: string;
  readonly embedded: EmbeddedPolicy;
  /** The reusable workflows that the agent may call. */
  readonly callees: readonly Callee[];
  readonly deadline?: string;
  readonly useSamples: boolean;
  readonly pins: RepositoryPins;
}

/** The `uses` of one of our actions. With no name, it is the one that applies a recording. */
export function action({ runtime }: Build, name?: string): string {
  return name ? runtime.replace('@', `/actions/${name}@`) : runtime;
}

export const ACTIVATED = "needs.activation.outputs.activated == 'true'";

export const PRE_ACTIVATED = "needs.pre_activation.outputs.activated == 'true'";

/** The events on which the issue is locked while the agent works. */
export function lockingEvents({ triggers: { filters }, policy }: Build): string[] {
  return policy.settings.staged ? [] : Object.keys(filters).filter((name) => filters[name]?.['lock-for-agent']);
}

/** Without a status function, a job is skipped whenever one before it was. */
export const NOT_CANCELLED = '!cancelled()';

/** The agent's job left a recording, whether or not it succeeded. */
export const RECORDED = "needs.agent.outputs.recorded == 'true'";

export function anyRecorded(types: readonly string[]): string {
  return types.map((type) => `contains(needs.agent.outputs.types, ',${type},')`).join(' || ');
}

export function succeeded(job: string): string {
  return `needs.${job}.result == 'success'`;
}

/** It succeeded, or had nothing to do. */
export function notFailed(job: string): string {
  return `needs.${job}.result != 'failure'`;
}

/** Outside the workspace, because a user's checkout step would delete it there. */
export const RECORDING = `${expression('runner.temp')}/recording`;

export const DOWNLOAD: Step = { uses: 'actions/download-artifact@v8', with: { name: NAME, path: RECORDING } };
