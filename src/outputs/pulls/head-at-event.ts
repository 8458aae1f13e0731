import type { Run } from '../../lib/run-context/run.js';
import { type Repo, sameRepo } from '../../lib/util/repo.js';

/** The head that a pull request had when it triggered the run; `undefined` for any other, or where none was noted. */
export function headAtEvent(run: Run, repo: Repo | undefined, number: unknown): string | undefined {
  return isTriggering(run, repo, number) ? (run.event?.headSha ?? run.headAtStart) : undefined;
}

export function isTriggering({ event, repo: home }: Run, repo: Repo | undefined, number: unknown): boolean {
  return sameRepo(repo, home) && event?.target?.number === number;
}
