import { canSee } from '../access.js';
import { refuse } from '../errors.js';
import type { Json } from '../route.js';
import { discussionMutations } from './discussions.js';
import { issueFieldMutations } from './issue-fields.js';
import { issueMutations } from './issues.js';
import { findRepo, type Viewer } from './lookup.js';
import { projectMutations, projectNode, projectOwner } from './projects.js';
import { pullMutations } from './pulls.js';
import { showActor, showNode, View } from './views.js';

/** The fields of both Query and Mutation. */
export function root(viewer: Viewer): Json {
  const node = ({ id }: { id: string }): Json => {
    const repo = findRepo(viewer, id);
    return repo ? new View(viewer, repo).repository() : (projectNode(viewer, id) ?? showNode(viewer, id));
  };
  const mutations = Object.entries({
    ...discussionMutations,
    ...issueFieldMutations,
    ...issueMutations,
    ...projectMutations,
    ...pullMutations,
  });
  return {
    // Unlike an author's, the viewer's login keeps its `[bot]`.
    viewer: { ...showActor(viewer.caller.login), login: viewer.caller.login },
    user: ({ login }: { login: string }) => showActor(login),
    repositoryOwner: ({ login }: { login: string }) => projectOwner(viewer, login),
    node,
    nodes: ({ ids }: { ids: string[] }) => ids.map(async (id) => node({ id })),
    repository({ owner, name }: { owner: string; name: string }) {
      const named = viewer.site.repo(`${owner}/${name}`);
      const repo = named?.settings.movedTo ? viewer.site.repo(named.settings.movedTo) : named;
      if (repo && canSee(viewer.caller, repo)) return new View(viewer, repo).repository();
      return refuse(404, `Could not resolve to a Repository with the name '${owner}/${name}'.`);
    },
    ...Object.fromEntries(
      mutations.map(([name, mutate]) => [
        name,
        ({ input }: { input: Json }) => ({
          ...mutate(viewer, input as never),
          clientMutationId: input.clientMutationId,
        }),
      ]),
    ),
  };
}
