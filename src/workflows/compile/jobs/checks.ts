import { mergePermissions, type Permissions } from '../../../lib/github/permissions.js';
import type { JsonObject } from '../../../lib/util/json.js';
import { expression } from '../../parse/syntax.js';
import type { Build } from './build.js';
import { commandInput } from './event-conditions.js';

interface Search {
  readonly query: string;
  readonly scope?: string;
  readonly max?: number;
  readonly min?: number;
}

function searchOf(given: string | Search | undefined): Search | undefined {
  const search = typeof given === 'string' ? { query: given } : given;
  if (!search || search.scope === 'none') return search;
  // Without the parentheses, the repository would limit only the first alternative.
  const query = /\bOR\b/.test(search.query) ? `(${search.query})` : search.query;
  return { ...search, query: `repo:${expression('github.repository')} ${query}` };
}

/** The inputs with which the activate action decides whether the agent runs, and the permissions that they take. */
export function checksOf({ triggers, frontmatter, deadline }: Build): { inputs: JsonObject; permissions: Permissions } {
  const { on } = triggers;
  const roles = on.roles ?? frontmatter.roles;
  const [match, noMatch] = [searchOf(on['skip-if-match']), searchOf(on['skip-if-no-match'])];
  const checks = on['skip-if-check-failing'] === true ? {} : on['skip-if-check-failing'] || undefined;
  return {
    inputs: {
      roles: roles?.includes('all') ? 'all' : roles?.join(','),
      bots: on.bots?.join(','),
      'skip-roles': on['skip-roles']?.join(','),
      'skip-bots': on['skip-bots']?.join(','),
      command: commandInput(triggers),
      'stop-after': deadline,
      'skip-if-match': match?.query,
      'max-matches': match?.max,
      'skip-if-no-match': noMatch?.query,
      'min-matches': noMatch?.min,
      'skip-if-check-failing': checks && (checks.branch ?? expression('github.base_ref || github.ref_name')),
      'include-checks': checks?.include?.join('\n'),
      'exclude-checks': checks?.exclude?.join('\n'),
      'allow-pending-checks': checks?.['allow-pending'],
    },
    permissions: mergePermissions([
      match || noMatch ? { issues: 'read', 'pull-requests': 'read' } : {},
      checks ? { checks: 'read' } : {},
    ]),
  };
}
