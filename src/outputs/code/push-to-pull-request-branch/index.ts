import { defineType, fromFirst } from '../../definition.js';
import { describeCapturedFiles } from '../captured-files.js';
import { changeLimits, protectionOf } from '../change-options.js';
import { PUSH_FIELDS, PUSH_OPTIONS } from './options.js';

export const pushToPullRequestBranch = defineType({
  name: 'push-to-pull-request-branch',
  description: "Add your new commits and uncommitted edits to a pull request's branch. Check that branch out first.",
  action: 'Push to',
  max: 1,
  target: { kinds: ['pull-request'], field: 'pull_request_number', aliases: ['pull_number', 'pr_number', 'pr'] },
  pushes: true,
  resumable: true,
  fields: PUSH_FIELDS,
  options: PUSH_OPTIONS,
  example: {
    item: { pull_request_number: 2, message: 'Name the currency' },
  },
  outputs: {
    push_commit_sha: fromFirst('The SHA of the last commit of the first push.', (receipt) => receipt.data?.commit),
    push_commit_url: fromFirst('The URL of the last commit of the first push.', (receipt) => receipt.url),
  },
  permissions: (options) => ({
    contents: 'write',
    'pull-requests':
      options['fallback-as-pull-request'] || protectionOf(options).policy === 'request-review' ? 'write' : 'read',
    ...(protectionOf(options).policy === 'fallback-to-issue' && { issues: 'write' }),
  }),
  appPermissions: (options) => (options['allow-workflows'] ? { workflows: 'write' } : {}),
  limits: changeLimits,

  async capture(item, options, context) {
    const { withCapturedChange } = await import('../capture-change.js');
    return withCapturedChange(item, options, context, { kind: 'push', message: item.message });
  },

  async check(item, options, context) {
    const { withCheckedChange } = await import('../check-change.js');
    return withCheckedChange(item, options, context, item.message);
  },

  reply: (item, _options, _run, payloads) => describeCapturedFiles(item, payloads),

  async apply(item, options, context) {
    const { deliverPush } = await import('./apply.js');
    return deliverPush(item, options, context);
  },
});
