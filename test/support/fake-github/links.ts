import type { Comment, Discussion, DiscussionComment, Issue, Pull, Review, ReviewComment } from './model.js';
import type { FakeRepo } from './repo.js';

const FOLDERS = { issue: 'issues', pull: 'pull', discussion: 'discussions' };
const ANCHORS = {
  comment: 'issuecomment-',
  review: 'pullrequestreview-',
  'review-comment': 'discussion_r',
  'discussion-comment': 'discussioncomment-',
};

export type Linked = Issue | Pull | Discussion | Comment | Review | ReviewComment | DiscussionComment;

export function htmlUrl(repo: FakeRepo, node: Linked): string {
  const page = `${repo.htmlUrl}/${FOLDERS[repo.item(node.number)?.kind ?? 'issue']}/${node.number}`;
  return 'minimized' in node ? `${page}#${ANCHORS[node.kind]}${node.id}` : page;
}
