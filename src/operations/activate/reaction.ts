import type { GitHub } from '../../lib/github/port.js';
import { UsageError } from '../../lib/util/errors.js';
import type { Repo } from '../../lib/util/repo.js';
import { joinWithOr, quote } from '../../lib/util/text.js';
import type { Trigger } from './trigger.js';

export const REACTIONS = ['eyes', '+1', '-1', 'laugh', 'confused', 'heart', 'hooray', 'rocket'];
const GRAPHQL_NAMES: Readonly<Record<string, string>> = { '+1': 'THUMBS_UP', '-1': 'THUMBS_DOWN' };
const ADD_REACTION = 'mutation ($input: AddReactionInput!) { addReaction(input: $input) { clientMutationId } }';

export function parseReaction(given: string): string | undefined {
  // YAML reads a bare +1 as the number 1.
  const reaction = given === '1' ? '+1' : given;
  if (reaction === '' || reaction === 'none') return undefined;
  if (REACTIONS.includes(reaction)) return reaction;
  throw new UsageError(`"reaction" must be ${joinWithOr([...REACTIONS, 'none'])}, not ${quote(given)}.`);
}

/** Reacts to what started the run. GitHub keeps one reaction of a kind for each account, so it is safe to repeat. */
export function react(github: GitHub, repo: Repo, trigger: Trigger, content: string): Promise<unknown> {
  const { event, id, nodeId, number } = trigger;
  const options = { repeatable: true };
  const onComment = { ...repo, comment_id: id, content };
  switch (event) {
    case 'issues':
    case 'pull_request':
    case 'pull_request_target': {
      const onIssue = { ...repo, issue_number: number, content };
      return github.write('POST /repos/{owner}/{repo}/issues/{issue_number}/reactions', onIssue, options);
    }
    case 'issue_comment':
      return github.write('POST /repos/{owner}/{repo}/issues/comments/{comment_id}/reactions', onComment, options);
    case 'pull_request_review_comment':
      return github.write('POST /repos/{owner}/{repo}/pulls/comments/{comment_id}/reactions', onComment, options);
    default: {
      const input = { subjectId: nodeId, content: GRAPHQL_NAMES[content] ?? content.toUpperCase() };
      return github.mutate(ADD_REACTION, { input }, options);
    }
  }
}
