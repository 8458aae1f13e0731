import { Refusal } from '../../../lib/util/errors.js';
import { matchesAny } from '../../../lib/util/names.js';
import { joinWithOr, quote } from '../../../lib/util/text.js';
import { defineType, fromFirst } from '../../definition.js';
import { describeCapturedFiles } from '../captured-files.js';
import { changeLimits, protectionOf } from '../change-options.js';
import { defaultBase, issueToClose, PULL_REQUEST_FIELDS, PULL_REQUEST_OPTIONS } from './options.js';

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
    created_pr_url: fromFirst('The address of the first pull request created.', (receipt) => receipt.url),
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
    options['allowed-base-branches'] && `Other bases: ${options['allowed-base-branches'].join(', ')}.`,
  ],
  warnOfOptions: (options) =>
    Boolean(options['auto-merge'] && options.draft) &&
    'GitHub refuses "auto-merge" for a draft, and a pull request is a draft by default. Set "draft: false".',
  closes: issueToClose,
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
    const { draft = options.draft, ...rest } = item;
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
