import { isKnownError } from '../../lib/github/known-errors.js';
import { Failure } from '../../lib/util/errors.js';
import { paragraphs } from '../../lib/util/markdown.js';
import type { Draft, Remark } from './draft.js';

function allInBody(remarks: readonly Remark[], misfit: string): Remark[] {
  return remarks.map((remark) => ({ ...remark, misfit: remark.misfit ?? misfit }));
}

/** The remarks go ahead. The verdict is then tried in a review of its own, where it fails with this reason. */
function withoutVerdict(draft: Draft, reason: string): Draft {
  if (draft.remarks.length === 0) throw new Failure(reason);
  return { ...draft, verdict: undefined };
}

/**
 * GitHub takes a review whole or not at all. This is the draft without the part that it refused; any other error is
 * thrown again. Each amendment applies once at most.
 */
export function amend(draft: Draft, error: unknown): Draft {
  const { verdict, remarks, commit } = draft;
  if (isKnownError(error, 'reviewPending')) {
    throw new Failure(
      "The token's user has a pending review on this pull request, and GitHub allows no second one. Submit or discard it, then apply the recording again.",
    );
  }
  if (verdict && verdict.event !== 'COMMENT' && isKnownError(error, 'ownPullRequest')) {
    const warning = `Posted as COMMENT: GitHub takes no ${verdict.event} from the pull request's own author.`;
    const wish = verdict.event === 'APPROVE' ? 'approve' : 'request changes';
    const note = `_This review would ${wish}, which GitHub does not let the pull request's author do._`;
    return { ...draft, note: paragraphs(draft.note, note), verdict: { ...verdict, event: 'COMMENT', warning } };
  }
  if (verdict?.event === 'APPROVE' && isKnownError(error, 'actionsMayNotApprove')) {
    return withoutVerdict(
      draft,
      'GitHub Actions may not approve pull requests here. Turn on "Allow GitHub Actions to create and approve pull requests" under Settings > Actions > General.',
    );
  }
  if (commit && isKnownError(error, 'reviewCommitGone')) {
    const gone = `commit ${commit.slice(0, 7)}, which is no longer in the pull request`;
    if (verdict?.event === 'APPROVE')
      return withoutVerdict(draft, `Not approved: the agent read ${gone}. Run the workflow on the new head.`);
    return {
      verdict: verdict && { ...verdict, warning: verdict.warning ?? `The agent read ${gone}.` },
      remarks: allInBody(remarks, `it is about ${gone}`),
      note: paragraphs(draft.note, `_This review is of ${gone}._`),
    };
  }
  if (remarks.some(({ misfit }) => !misfit) && isKnownError(error, 'reviewAnchorInvalid')) {
    return { ...draft, remarks: allInBody(remarks, 'GitHub refused one of the anchors, and does not say which') };
  }
  throw error;
}
