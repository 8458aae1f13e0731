import { isNotFound, orUndefined } from '../../lib/github/errors.js';
import type { GitHubReader } from '../../lib/github/port.js';
import type { Run } from '../../lib/run-context/run.js';
import { messageOf } from '../../lib/util/errors.js';
import { dig } from '../../lib/util/json.js';
import { includesName } from '../../lib/util/names.js';
import { fullName, type Repo } from '../../lib/util/repo.js';
import type { Policy } from '../../policy/policy.js';
import { mentionedTeams } from '../../policy/settings.js';
import { type Accepted, Gate, itemOf } from '../gate/gate.js';

/** So that a text full of names cannot use up the token's rate limit. */
const MAX_LOOK_UPS = 100;

/** Decides the mentions that the earlier gates left open, since only a token can tell who is a collaborator. */
export class MentionResolver {
  private readonly known = new Map<string, boolean>();
  /** The members of each of `allowed-teams`, by `org/name`. */
  private readonly teams = new Map<string, string[]>();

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
      const found =
        (await this.fetchIsInTeam(repo, login, warn)) ||
        (await this.fetchIsCollaborator(repo, login).catch((error: unknown) => {
          warn(
            `Could not look up whether ${login} is a collaborator (${messageOf(error)}), so that mention is not live.`,
          );
          return false;
        }));
      this.known.set(key(login), found);
    }
    return unknown.length > 0 ? revalidate() : first;
  }

  private async fetchIsInTeam(repo: Repo, login: string, warn: (message: string) => void): Promise<boolean> {
    for (const team of mentionedTeams(this.policy.settings)) {
      const [name = '', org = repo.owner] = team.replace(/^@/, '').split('/').reverse();
      const members = this.teams.get(`${org}/${name}`) ?? (await this.fetchMembers(org, name, warn));
      this.teams.set(`${org}/${name}`, members);
      if (includesName(members, login)) return true;
    }
    return false;
  }

  private async fetchMembers(org: string, name: string, warn: (message: string) => void): Promise<string[]> {
    const route = 'GET /orgs/{org}/teams/{team_slug}/members';
    const members: string[] = [];
    try {
      for await (const { login } of this.github.list<{ login: string }>(route, { org, team_slug: name }))
        members.push(login);
    } catch (error) {
      warn(
        `Could not list the team ${org}/${name} (${messageOf(error)}), so it makes no mention live. "allowed-teams" needs a token with "members: read", which GITHUB_TOKEN cannot have.`,
      );
    }
    return members;
  }

  private async fetchIsCollaborator(repo: Repo, username: string): Promise<boolean> {
    if (!dig(this.policy.settings, 'mentions', 'allow-team-members')) return false;
    const route = 'GET /repos/{owner}/{repo}/collaborators/{username}/permission';
    const reply = await orUndefined(
      this.github.read<{ permission: string; role_name?: string }>(route, { ...repo, username }),
      isNotFound,
    );
    // Every user has `read` on a public repository.
    return reply !== undefined && (['admin', 'write'].includes(reply.permission) || reply.role_name === 'triage');
  }
}
