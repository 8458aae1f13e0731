import { refuse } from '../errors.js';
import type { Issue, Pull } from '../model.js';
import type { FakeRepo } from '../repo.js';
import { ok, route } from '../route.js';
import { showIssue } from './shapes.js';

/** A small part of the search syntax. Any other qualifier is refused, so that no test relies on it unawares. */
function fits(term: string, repo: FakeRepo, item: Issue | Pull): boolean {
  const [, qualifier, written = ''] = /^(?:(\w+):)?(.*)$/.exec(term) ?? [];
  const value = written.replaceAll('"', '').toLowerCase();
  if (qualifier === undefined) return item.title.toLowerCase().includes(value);
  if (qualifier === 'is') return [item.kind === 'pull' ? 'pr' : 'issue', item.state].includes(value);
  if (qualifier === 'repo') return repo.fullName === value;
  if (qualifier === 'org') return repo.owner === value;
  if (qualifier === 'label') return item.labels.includes(value);
  return term === 'in:title' || refuse(422, 'Validation Failed');
}

export const searchRoutes = [
  route('GET /search/issues', null, ({ repos, caller, query }) => {
    const terms = query.q?.match(/(?:"[^"]*"|\S)+/g) ?? [];
    const found = repos.flatMap((repo) =>
      [...repo.issues, ...repo.pulls]
        .filter(
          (item) => !repo.settings.private || caller.permissions[item.kind === 'pull' ? 'pull-requests' : 'issues'],
        )
        .filter((item) => terms.every((term) => fits(term, repo, item)))
        .map((item) => ({ ...showIssue(repo, item), body: item.body, score: 1 })),
    );
    const items = found.slice(0, Number(query.per_page ?? 30));
    return ok({ total_count: found.length, incomplete_results: false, items });
  }),
];
