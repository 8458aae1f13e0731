import { type Place, restPost } from '../../lib/github/markers/post-sources.js';
import type { Comment } from '../../lib/github/models.js';
import { fullName } from '../../lib/util/repo.js';
import type { Target } from '../context.js';

export interface Review extends Comment {
  readonly state: string;
  readonly submitted_at?: string;
}

export interface ReviewComment extends Comment {
  readonly pull_request_url: string;
  readonly pull_request_review_id: number | null;
  /** The first comment of its thread, unless it is that one. */
  readonly in_reply_to_id?: number;
}

/** The first 3,000 reviews of a pull request. GitHub lists them oldest first, and counts each reply as one. */
export function reviewsOn({ repo, number }: Target): Place<Review> {
  const route = 'GET /repos/{owner}/{repo}/pulls/{pull_number}/reviews';
  return {
    id: `reviews ${fullName(repo)}#${number}`,
    async *posts({ github }) {
      for await (const review of github.list<Review>(route, { ...repo, pull_number: number }, { maxPages: 30 })) {
        yield restPost({ ...review, created_at: review.submitted_at });
      }
    },
  };
}

/** The newest 1,000 inline comments and replies on a pull request. */
export function reviewCommentsOn({ repo, number }: Target): Place<ReviewComment> {
  const route = 'GET /repos/{owner}/{repo}/pulls/{pull_number}/comments';
  return {
    id: `review comments ${fullName(repo)}#${number}`,
    async *posts({ github }) {
      const params = { ...repo, pull_number: number, sort: 'created', direction: 'desc' };
      for await (const comment of github.list<ReviewComment>(route, params)) yield restPost(comment);
    },
  };
}
