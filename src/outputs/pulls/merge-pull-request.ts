import type { Values } from '../../lib/fields/field.js';
import { choice, commitMessage, text } from '../../lib/fields/scalars.js';
import { isKnownError } from '../../lib/github/known-errors.js';
import { Failure, Refusal } from '../../lib/util/errors.js';
import { matchesAny } from '../../lib/util/names.js';
import { either } from '../../lib/util/text.js';
import type { ApplyContext, Subject } from '../context.js';
import { defineType } from '../definition.js';
import { allowList } from '../options.js';
import { nameOf } from '../shared/targets.js';
import { headAtEvent } from './head-at-event.js';
import { fetchMergeMethod, MERGE_METHODS } from './merge-method.js';
import { type Mergeable, mergeObstacles } from './merge-obstacles.js';
import { PULL_TARGET } from './pull-target.js';

const WAITS_MS = [1000, 2000, 4000, 8000];

const OPTIONS = {
  'allowed-labels': allowList(text(), 'The pull request must have one of these labels. `*` is a wildcard.'),
  'allowed-branches': allowList(
    text(),
    'Its head must be one of these branches, and not in a fork. `*` is a wildcard.',
  ),
};

/** GitHub starts to look for conflicts when it is first asked. */
async function withMergeability(context: ApplyContext): Promise<Subject> {
  for (const wait of WAITS_MS) {
    const subject = await context.subject();
    if (!subject.open || (subject.raw as Mergeable).mergeable !== null) return subject;
    await context.sleep(wait);
  }
  throw new Failure('GitHub has not yet worked out whether it has conflicts. Apply the recording again later.');
}

function policyObstacles(subject: Subject, options: Values<typeof OPTIONS>, { run }: ApplyContext): string[] {
  const { 'allowed-labels': labels = [], 'allowed-branches': branches = [] } = options;
  const { head, base } = subject.raw as Mergeable;
  const read = headAtEvent(run, subject.repo, subject.number) ?? head.sha;
  // Anyone can give a fork's branch any name.
  const isAllowedBranch = head.repo?.id === base.repo.id && matchesAny(head.ref, branches);
  return [
    labels.length > 0 &&
      !subject.labels.some((name) => matchesAny(name, labels)) &&
      `it is not labelled ${either(labels)} ("allowed-labels")`,
    branches.length > 0 &&
      !isAllowedBranch &&
      `its head is not this repository's ${either(branches)} ("allowed-branches")`,
    read !== head.sha && `its head has moved from ${read.slice(0, 7)} since the run was triggered`,
  ].filter((obstacle) => obstacle !== false);
}

export const mergePullRequest = defineType({
  name: 'merge-pull-request',
  description:
    'Merge a pull request. Refused for a draft, a conflict, a default or protected base, checks that have not passed, pending or blocking reviews, and open threads.',
  action: 'Merge',
  max: 1,
  target: PULL_TARGET,
  resumable: true,
  fields: {
    merge_method: choice(MERGE_METHODS, 'Default: the first that the repository allows'),
    commit_title: commitMessage('', { maxLength: 256 }),
    commit_message: commitMessage(),
  },
  options: OPTIONS,
  example: { item: { pull_request_number: 5, merge_method: 'squash', commit_title: 'Explain paying' } },
  afterPush: 'skip',
  permissions: () => ({ contents: 'write', 'pull-requests': 'read', checks: 'read', statuses: 'read' }),
  limits: ({ 'allowed-labels': labels = [], 'allowed-branches': branches = [] }) => [
    labels.length > 0 && `It must be labelled ${either(labels)}.`,
    branches.length > 0 && `Its head must be ${either(branches)}.`,
  ],

  async apply({ merge_method, commit_title, commit_message }, options, context) {
    context.preview({ facts: { Method: merge_method, Title: commit_title, Message: commit_message } });
    const subject = await withMergeability(context);
    const { url } = subject;
    const pull = subject.raw as Mergeable;
    if (pull.merged) return { status: 'unchanged', reason: 'It is merged already.', url };
    if (!subject.open) throw new Failure(`${nameOf(subject)} is closed. Reopen it, then apply the recording again.`);
    const obstacles = [
      ...policyObstacles(await context.beforeRun(subject), options, context),
      ...(await mergeObstacles(context, pull)),
    ];
    if (obstacles.length > 0) throw new Refusal(`${nameOf(subject)} is not merged: ${obstacles.join('; ')}.`);
    try {
      const { sha } = await context.github.write<{ sha: string }>(
        'PUT /repos/{owner}/{repo}/pulls/{pull_number}/merge',
        {
          ...context.repo,
          pull_number: pull.number,
          sha: pull.head.sha,
          merge_method: merge_method ?? (await fetchMergeMethod(context)),
          commit_title,
          commit_message,
        },
      );
      return { url, data: sha ? { sha } : undefined };
    } catch (error) {
      if (!isKnownError(error, 'headModified')) throw error;
      throw new Failure(`${nameOf(subject)} got a new commit after it was checked, so it is not merged.`);
    }
  },
});
