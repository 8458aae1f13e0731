import { Refusal } from '../../../lib/util/errors.js';
import { matchesAny } from '../../../lib/util/names.js';
import { joinWithOr, quote } from '../../../lib/util/text.js';
import type { CheckContext } from '../../context.js';
import { defineType, fromFirst } from '../../definition.js';
import { withPlainClosingKeywords } from '../../shared/closing-keywords.js';
import { requiredId, requireFields } from '../../shared/field-rules.js';
import { describeLists } from '../../shared/names.js';
import { describeCapturedFiles } from '../captured-files.js';
import { changeLimits, protectionOf } from '../change-options.js';
import {
  branchName,
  defaultBase,
  issueToClose,
  PULL_REQUEST_FIELDS,
  PULL_REQUEST_OPTIONS,
  type PullRequestItem,
  type PullRequestOptions,
} from './options.js';

function checkBranch(item: PullRequestItem, options: PullRequestOptions, context: CheckContext): void {
  const { 'allowed-branches': allowed = [], 'branch-prefix': prefix = '' } = options;
  if (allowed.length === 0) return;
  const name = context.clean(branchName(item, options, context), 'branch');
  if (matchesAny(name, allowed) || matchesAny(name.slice(prefix.length), allowed)) return;
  throw new Refusal(
    `allowed-branches does not cover the branch ${quote(name)}. Set "branch" to a name like ${joinWithOr(allowed.map(quote))}.`,
  );
}

export const createPullRequest = defineType({
  name: 'create-pull-request',
  description: 'Open a pull request with your commits and uncommitted edits as they are now. Do not push.',
  action: 'Open a pull request in',
  max: 1,
  crossRepo: true,
  creates: 'pull-request',
  resumable: true,
  fields: PULL_REQUEST_FIELDS,
  options: PULL_REQUEST_OPTIONS,
  example: {
    item: {
      title: 'Name the currency',
      body: 'Prices were in euros, but nothing said so.',
    },
  },
  outputs: {
    created_pr_number: fromFirst('The number of the first pull request created.', (receipt) => receipt.number),
    created_pr_url: fromFirst('The URL of the first pull request created.', (receipt) => receipt.url),
  },
  permissions: (options) => ({
    contents: 'write',
    'pull-requests': 'write',
    ...((options['fallback-as-issue'] || protectionOf(options).policy === 'fallback-to-issue') && { issues: 'write' }),
  }),
  appPermissions: (options) => ({
    ...(options['allow-workflows'] && { workflows: 'write' }),
    ...(Boolean(options['team-reviewers']?.length) && { members: 'read' }),
  }),
  limits: (options) => [
    ...changeLimits(options),
    ...describeLists({ allowed: options['allowed-branches'] }, 'Branches'),
    options['allowed-base-branches'] && `Other bases: ${options['allowed-base-branches'].join(', ')}.`,
  ],
  warnOfOptions: (options) =>
    Boolean(options['auto-merge'] && options.draft) &&
    'GitHub refuses "auto-merge" for a draft, and a pull request is a draft by default. Set "draft: false".',
  closes: issueToClose,
  requires: requiredId,
  omits: (options) => (options['allowed-base-branches'] ? [] : ['base']),

  async capture(item, options, context) {
    const { withCapturedChange } = await import('../capture-change.js');
    const base = item.base ?? defaultBase(options, context);
    return withCapturedChange(item, options, context, { kind: 'pull-request', base, message: item.title });
  },

  async check(item, options, context) {
    const base = defaultBase(options, context);
    const others = options['allowed-base-branches'] ?? [];
    if (item.base !== undefined && item.base !== base && !matchesAny(item.base, others)) {
      const choices = others.length > 0 ? `, or name ${joinWithOr(others.map(quote))}` : '';
      throw new Refusal(`allowed-base-branches does not cover ${quote(item.base)}. Leave "base" out${choices}.`);
    }
    requireFields(item, requiredId(options), 'require-temporary-id');
    checkBranch(item, options, context);
    const { draft = options.draft, ...rest } = withPlainClosingKeywords(item, options, context);
    if (draft !== options.draft)
      context.warn(`The policy sets "draft" to ${options.draft}, and the item cannot change that.`);
    const { withCheckedChange } = await import('../check-change.js');
    return withCheckedChange(rest, options, context, item.title);
  },

  reply: (item, _options, _run, payloads) => describeCapturedFiles(item, payloads),

  async apply(item, options, context) {
    const { deliverPullRequest } = await import('./apply.js');
    return deliverPullRequest(item, options, context);
  },
});
