import { nameIn } from '../lib/fields/composite.js';
import { isObject } from '../lib/util/json.js';
import { didYouMean, joinWithOr, nearestName, normalizeName } from '../lib/util/text.js';
import { REGISTRY } from '../outputs/registry.js';
import { SETTINGS } from './settings.js';

/** Common wrong keys, each with the keys it may mean. The first one that is valid at that level is suggested. */
const SYNONYMS: Readonly<Record<string, readonly string[]>> = {
  labels: ['allowed', 'allowed-labels'],
  'allowed-labels': ['allowed'],
  assignees: ['allowed'],
  'allowed-assignees': ['allowed'],
  allowed: ['allowed-labels'],
  allowlist: ['allowed', 'allowed-labels', 'allowed-domains'],
  blocklist: ['blocked'],
  denied: ['blocked'],
  domains: ['allowed-domains'],
  'allowed-hosts': ['allowed-domains'],
  'dry-run': ['staged'],
  preview: ['staged'],
  limit: ['max'],
  maximum: ['max'],
  'max-items': ['max'],
  minimum: ['min'],
  prefix: ['title-prefix'],
  repo: ['target-repo'],
  repository: ['target-repo'],
  base: ['base-branch'],
  comment: ['add-comment'],
  'create-comment': ['add-comment'],
  'add-issue-comment': ['add-comment'],
  'add-issue-labels': ['add-labels'],
  'open-issue': ['create-issue'],
  'push-to-branch': ['push-to-pull-request-branch'],
};

function findSynonym(key: string, known: readonly string[]): string | undefined {
  const listed = Object.entries(SYNONYMS).find(([name]) => normalizeName(name) === normalizeName(key))?.[1] ?? [];
  const expanded = key.replace(/(?<![a-z])pr(?![a-z])/i, 'pull-request');
  return (
    listed.find((name) => known.includes(name)) ?? known.find((name) => normalizeName(name) === normalizeName(expanded))
  );
}

/** The maps at the top of a policy, such as `messages`, that have this key. */
function settingsWith(key: string): string[] {
  const hasKey = (schema: unknown): boolean =>
    isObject(schema) &&
    (Object.keys(isObject(schema.properties) ? schema.properties : {}).some(
      (name) => normalizeName(name) === normalizeName(key),
    ) ||
      (Array.isArray(schema.anyOf) && schema.anyOf.some(hasKey)));
  return Object.entries(SETTINGS).flatMap(([name, { schema }]) => (hasKey(schema) ? name : []));
}

function wrongLevelHint(key: string, atTop: boolean): string | undefined {
  if (!atTop) {
    const isTopKey = nameIn(SETTINGS, key) || REGISTRY.some(({ name }) => normalizeName(name) === normalizeName(key));
    return isTopKey ? ' It belongs at the top of the policy. Move it up.' : undefined;
  }
  if (REGISTRY.some(({ options }) => nameIn(options, key)))
    return ' It is an option of a type. Indent it under the type that it is for.';
  const parents = settingsWith(key).map((name) => `"${name}"`);
  return parents.length > 0 ? ` Indent it under ${joinWithOr(parents)}.` : undefined;
}

/**
 * The hint that follows the error about an unknown key. A wrong guess can lead to a valid
 * policy that allows more than was meant, so only a synonym or a near spelling is suggested.
 */
export function hintForKey(key: string, known: readonly string[], atTop: boolean): string {
  const synonym = findSynonym(key, known);
  if (synonym) return ` Did you mean "${synonym}"?`;
  const hint = wrongLevelHint(key, atTop);
  // A key such as "label" is an option elsewhere, but here it is more likely a typo for "labels".
  return hint && (atTop || !nearestName(key, known)) ? hint : didYouMean(key, known);
}
