/** The steps of a hand-written Actions workflow that run the apply action. */

import { toBoolean } from '../lib/fields/scalars.js';
import { type Permissions, permissionsYaml } from '../lib/github/permissions.js';
import { asArray, asString, dig, isObject } from '../lib/util/json.js';
import { splitList } from '../lib/util/names.js';
import { NAME } from '../lib/util/product.js';
import { type Policy, permissionsFor, ruleFor } from './policy.js';
import { holdsExpression } from './problems.js';
import { located, type Source } from './source.js';

export interface ApplyStep {
  readonly jobId: string;
  readonly job: unknown;
  /** Its position among the job's steps. */
  readonly index: number;
  readonly step: unknown;
}

export function applySteps(workflow: unknown): ApplyStep[] {
  const jobs = dig(workflow, 'jobs');
  const steps = Object.entries(isObject(jobs) ? jobs : {}).flatMap(([jobId, job]) =>
    asArray(dig(job, 'steps')).map((step, index) => ({ jobId, job, index, step })),
  );
  const actionOf = ({ step }: ApplyStep): string | undefined => asString(dig(step, 'uses'))?.split('@')[0];
  const used = new Set(steps.map(actionOf));
  // A fork of the actions may have another name, so it is recognized by its ingest step.
  return steps.filter((step) => actionOf(step)?.endsWith(`/${NAME}`) || used.has(`${actionOf(step)}/actions/ingest`));
}

function missingPermissions(granted: unknown, needed: Permissions): Permissions {
  const levelOf = (scope: string): unknown => (isObject(granted) ? granted[scope] : String(granted).split('-')[0]);
  return Object.fromEntries(
    Object.entries(needed).filter(([scope, level]) => levelOf(scope) !== 'write' && levelOf(scope) !== level),
  );
}

/** A warning for each job that applies the policy with its own token, and lacks a permission for that. */
export function permissionWarnings(workflow: Source, policy: Policy): string[] {
  return applySteps(workflow.value).flatMap(({ jobId, job, step }) => {
    const input = (name: string): unknown => dig(step, 'with', name) ?? '';
    const hasJobToken = /^(\$\{\{\s*(github\.token|secrets\.GITHUB_TOKEN)\s*\}\})?$/.test(
      String(input('github-token')),
    );
    const granted = dig(job, 'permissions') ?? dig(workflow.value, 'permissions');
    if (!hasJobToken || granted === undefined || toBoolean(input('staged')) || holdsExpression(input('types')))
      return [];
    const types = splitList(String(input('types')));
    const rules = types.length > 0 ? types.flatMap((name) => ruleFor(policy, name) ?? []) : policy.rules;
    const missing = missingPermissions(granted, permissionsFor(rules));
    if (Object.keys(missing).length === 0) return [];
    const message = `The job "${jobId}" lacks permissions that the policy needs. Add ${permissionsYaml(missing)}.`;
    return located(workflow.file, workflow.locate(['jobs', jobId, 'permissions']), message);
  });
}
