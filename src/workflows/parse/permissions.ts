import { didYouMean, joinWithOr } from '../../lib/util/text.js';
import { previewPolicy } from '../../policy/load.js';
import type { JobPermissions } from './fields.js';
import type { WorkflowProblems } from './problems.js';

/** The scopes that a job's own token can have. */
export const SCOPES: readonly string[] =
  `actions artifact-metadata attestations checks code-quality contents copilot-requests
  deployments discussions id-token issues models packages pages pull-requests repository-projects security-events
  statuses vulnerability-alerts`.split(/\s+/);

export const DEFAULT_PERMISSIONS: JobPermissions = { contents: 'read', issues: 'read', 'pull-requests': 'read' };

/** The scopes with which the job could change something on GitHub. */
export function writeScopes(permissions: JobPermissions): string[] {
  if (typeof permissions === 'string') return permissions === 'write-all' ? [permissions] : [];
  const harmless = ['copilot-requests', 'id-token'];
  return Object.keys(permissions).filter((scope) => permissions[scope] === 'write' && !harmless.includes(scope));
}

export function canReadContents(permissions: JobPermissions): boolean {
  return typeof permissions === 'string' || (permissions.contents ?? 'none') !== 'none';
}

/** A few of the types that write with this scope, to suggest in its place. */
function typesFor(scope: string): string[] {
  return previewPolicy()
    .rules.map(({ type, options }) => ({ name: type.name, needs: type.permissions(options) }))
    .filter(({ needs }) => scope === 'write-all' || needs[scope] === 'write')
    .filter(({ needs }) => scope === 'contents' || !needs.contents || needs.contents === 'read')
    .map(({ name }) => name)
    .slice(0, 4);
}

export function checkPermissions(permissions: JobPermissions, strict: boolean, problems: WorkflowProblems): void {
  for (const scope of typeof permissions === 'string' ? [] : Object.keys(permissions)) {
    if (!SCOPES.includes(scope)) {
      problems.error(['permissions', scope], `Unknown permission "${scope}".${didYouMean(scope, SCOPES)}`);
    }
  }
  if (typeof permissions !== 'string' && permissions['id-token'] === 'write') {
    const risk = "lets the agent's job publish packages or enter a cloud that trusts this repository";
    problems.warn(['permissions', 'id-token'], `"id-token: write" ${risk}. Remove it unless a step needs it.`);
  }
  for (const scope of writeScopes(permissions)) {
    const given = scope === 'write-all' ? scope : `${scope}: write`;
    const instead = joinWithOr(typesFor(scope)) || 'a job of your own';
    const message = `"${given}" lets the agent write without the policy check. Make it read, and use ${instead} under "safe-outputs"`;
    if (strict) problems.error(['permissions', scope], `${message}, or set "strict: false".`);
    else problems.warn(['permissions', scope], `${message}.`);
  }
}
