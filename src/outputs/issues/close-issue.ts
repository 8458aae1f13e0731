import { withDefault } from '../../lib/fields/field.js';
import { choice, markdown } from '../../lib/fields/scalars.js';
import { isNotLookedUp } from '../../lib/github/errors.js';
import { messageOf } from '../../lib/util/errors.js';
import type { ApplyContext, FetchedTarget, Outcome } from '../context.js';
import { defineType } from '../definition.js';
import { FOOTER_OPTION } from '../options.js';
import { ALLOW_BODY_OPTION, closeTarget, withAllowedBody } from '../shared/close.js';
import { withoutFields } from '../shared/field-rules.js';
import {
  checkIntent,
  INTENT_FIELDS,
  INTENT_OPTION,
  type Intent,
  intentFacts,
  intentOf,
  intentOmits,
  intentRequires,
  suggested,
} from '../shared/intent.js';
import { allowedIssues, describeIssue, issueReference, resolveIssue } from './other-issues.js';

const REASONS = ['completed', 'not_planned', 'duplicate'] as const;

const CLOSE = 'mutation ($input: CloseIssueInput!) { closeIssue(input: $input) { issue { state } } }';

/** The issue is closed even if its original cannot be found. */
async function fetchOriginal(
  context: ApplyContext,
  reference: number | string,
  { nodeId }: FetchedTarget,
): Promise<FetchedTarget | undefined> {
  const notMarked = (why: string): undefined =>
    void context.warn(`It is not marked as a duplicate of ${describeIssue(reference)}: ${why}`);
  try {
    const original = await context.lookUp(resolveIssue(context, reference), ['issue']);
    return original.nodeId === nodeId ? notMarked('that is the same issue.') : original;
  } catch (error) {
    return isNotLookedUp(error) ? undefined : notMarked(messageOf(error));
  }
}

/** REST takes no intent for a change of state. */
async function closeWithDetails(
  context: ApplyContext,
  target: FetchedTarget,
  item: Intent & { readonly duplicate_of?: number | string },
  reason: string,
): Promise<Outcome> {
  const original = item.duplicate_of ? await fetchOriginal(context, item.duplicate_of, target) : undefined;
  const { suggest: isSuggestion, ...reasons } = intentOf(item) ?? {};
  const reply = await context.github.mutate<{ closeIssue?: { issue?: { state: string } } }>(CLOSE, {
    input: {
      issueId: target.nodeId,
      stateReason: reason.toUpperCase(),
      duplicateIssueId: original?.nodeId,
      isSuggestion,
      ...reasons,
    },
  });
  return reply.closeIssue?.issue?.state === 'OPEN' ? suggested('closing it', target.url) : { url: target.url };
}

export const closeIssue = defineType({
  name: 'close-issue',
  description: 'Close an issue.',
  action: 'Close',
  max: 1,
  target: { kinds: ['issue'], field: 'issue_number', aliases: ['item_number'] },
  resumable: true,
  fields: {
    body: markdown('Closing comment'),
    state_reason: choice(REASONS),
    duplicate_of: issueReference("The original issue's number", { unkeyed: true }),
    ...INTENT_FIELDS,
  },
  options: {
    'state-reason': withDefault(choice(REASONS, 'The reason for closing, if the agent gives none.'), 'completed'),
    ...ALLOW_BODY_OPTION,
    ...INTENT_OPTION,
    ...FOOTER_OPTION,
  },
  example: { item: { issue_number: 4, body: 'The guide now has a section on the cart.' } },
  changes: ({ suggest }) => (suggest ? {} : { state: 'closed' }),
  permissions: () => ({ issues: 'write' }),
  omits: (options) => [...intentOmits(options), ...(options['allow-body'] ? [] : ['body'])],
  requires: intentRequires,

  check(given, options, context) {
    const item = checkIntent(withAllowedBody(given, options, context), options, context);
    const { duplicate_of: original, ...rest } = item;
    if (original && allowedIssues([original], options, context).length === 0) return rest;
    if ((item.state_reason ?? 'duplicate') === 'duplicate') return item;
    return withoutFields(item, ['duplicate_of'], 'Only the "state_reason" duplicate names an original.', context);
  },

  apply(item, options, context) {
    const { duplicate_of: original } = item;
    const reason = item.state_reason ?? (original ? 'duplicate' : options['state-reason']);
    return closeTarget(context, {
      text: item.body,
      reason,
      facts: { 'Duplicate of': original ? describeIssue(original) : undefined, ...intentFacts(item) },
      close: original || intentOf(item) ? (target) => closeWithDetails(context, target, item, reason) : undefined,
    });
  },
});
