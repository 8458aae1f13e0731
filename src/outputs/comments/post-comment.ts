import type { Comment } from '../../github/models.js';
import { commentsOn } from '../../markers/places.js';
import type { ApplyContext, Outcome, Target } from '../context.js';

/** Comments on a target, unless an earlier attempt did. `body` comes from `context.body`, with the same `key`. */
export async function postComment(
  context: ApplyContext,
  target: Target,
  body: string,
  key = context.key,
): Promise<Outcome> {
  const { repo, number } = target;
  const earlier = await context.history.find(commentsOn(repo, number), key);
  const comment =
    earlier?.raw ??
    (await context.github.write<Comment>('POST /repos/{owner}/{repo}/issues/{issue_number}/comments', {
      ...repo,
      issue_number: number,
      body,
    }));
  return { status: earlier && 'already-applied', number, id: comment.id, url: comment.html_url };
}
