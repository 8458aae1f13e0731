import { isNotFound, orUndefined } from '../../lib/github/errors.js';
import type { GitHubReader } from '../../lib/github/port.js';
import type { Run } from '../../lib/run-context/run.js';
import { messageOf } from '../../lib/util/errors.js';
import { fullName, type Repo } from '../../lib/util/repo.js';
import type { Policy } from '../../policy/policy.js';
import { type Accepted, Gate, itemOf } from '../gate/gate.js';

/** So that a text full of names cannot use up the token's rate limit. */
const MAX_LOOK_UPS = 100;

/** Decides the mentions that the earlier gates left open, since only a token can tell who is a collaborator. */
export class MentionResolver {
  private readonly known = new Map<string, boolean>();

  constructor(
    private readonly github: GitHubReader,
    private readonly policy: Policy,
    private readonly run: Run,
  ) {}

  /** Whether a look-up has shown that a login is a collaborator. */
  knows(repo: Repo, login: string): boolean {
    return this.known.get(`${fullName(repo)} ${login}`) ?? false;
  }

  /** Looks up the mentioned users, and validates the item again. A mention is disabled if its look-up fails. */
  async decide(item: Accepted, repo: Repo, warn: (message: string) => void): Promise<Accepted> {
    const key = (login: string): string => `${fullName(repo)} ${login}`;
    const mentioned = new Set<string>();
    const isCollaborator = (login: string): boolean => {
      mentioned.add(login);
      return this.knows(repo, login);
    };
    const revalidate = (): Promise<Accepted> =>
      new Gate(this.policy, { run: this.run, payloads: item.payloads, isCollaborator, trial: true }).validate(
        itemOf(item),
      );

    const first = await revalidate();
    const unknown = [...mentioned]
      .filter((login) => !this.known.has(key(login)))
      .slice(0, MAX_LOOK_UPS - this.known.size);
    for (const login of unknown) {
      const found = await this.fetchIsCollaborator(repo, login).catch((error: unknown) => {
        warn(
          `Could not look up whether ${login} is a collaborator (${messageOf(error)}), so that mention is not live.`,
        );
        return false;
      });
      this.known.set(key(login), found);
    }
    return unknown.length > 0 ? revalidate() : first;
  }

  private async fetchIsCollaborator(repo: Repo, username: string): Promise<boolean> {
    const route = 'GET /repos/{owner}/{repo}/collaborators/{username}/permission';
    const reply = await orUndefined(
      this.github.read<{ permission: string; role_name?: string }>(route, { ...repo, username }),
      isNotFound,
    );
    // Every user has `read` on a public repository.
    return reply !== undefined && (['admin', 'write'].includes(reply.permission) || reply.role_name === 'triage');
  }
}
