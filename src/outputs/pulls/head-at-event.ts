import { type Repo, sameRepo } from '../../base/repo.js';
import type { Run } from '../../context/run.js';

/** The head that a pull request had when it triggered the run; `undefined` for any other, or where the event has none. */
export function headAtEvent({ event, repo: home }: Run, repo: Repo | undefined, number: unknown): string | undefined {
  return sameRepo(repo, home) && event?.target?.number === number ? event?.headSha : undefined;
}
