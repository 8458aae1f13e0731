import { Failure, messageOf } from '../../util/errors.js';
import { GitHubError } from '../errors.js';
import type { GitHubReader } from '../port.js';

/** The login under which a token writes, as REST spells it: `github-actions[bot]`. */
export async function whoAmI(github: GitHubReader, installationToken: boolean): Promise<string> {
  const byRest = async (): Promise<string> => (await github.read<{ login: string }>('GET /user')).login;
  const byGraphql = async (): Promise<string> =>
    (await github.query<{ viewer: { login: string } }>('query { viewer { login } }')).viewer.login;
  // `GET /user` refuses an installation token, so asking it first would waste a request.
  const [first, second] = installationToken ? [byGraphql, byRest] : [byRest, byGraphql];
  try {
    return await first().catch(second);
  } catch (error) {
    if (!(error instanceof GitHubError)) throw error;
    throw new Failure(
      `Could not tell whose token this is, so earlier writes cannot be recognised: ${messageOf(error)}`,
    );
  }
}
