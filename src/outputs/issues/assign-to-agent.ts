import { list } from '../../lib/fields/composite.js';
import { withDefault } from '../../lib/fields/field.js';
import { boolean, branch, choice, text } from '../../lib/fields/scalars.js';
import { isForbidden, isStatus } from '../../lib/github/errors.js';
import { Refusal } from '../../lib/util/errors.js';
import { matchesAny } from '../../lib/util/names.js';
import { fullName, parseRepo } from '../../lib/util/repo.js';
import { joinWithOr } from '../../lib/util/text.js';
import { defineType } from '../definition.js';
import { repository } from '../options.js';
import { hasLanded, type Receipt } from '../receipt.js';
import {
  checkIntent,
  INTENT_FIELDS,
  INTENT_OPTION,
  intentFacts,
  intentOf,
  intentOmits,
  intentRequires,
  suggested,
} from '../shared/intent.js';
import { AgentUnavailable, assignCodingAgent } from './coding-agent.js';

const AGENTS = ['copilot'] as const;

function failedAssignments(receipts: readonly Receipt[]): Receipt[] {
  return receipts.filter(({ status, data }) => status === 'failed' || data?.ignoredError === true);
}

function targetName({ repo, number, line }: Receipt): string {
  return number ? `${repo}#${number}` : `line ${line}`;
}

export const assignToAgent = defineType({
  name: 'assign-to-agent',
  description: 'Assign the Copilot coding agent.',
  action: 'Assign the coding agent to',
  max: 1,
  target: {
    kinds: ['issue', 'pull-request'],
    field: 'issue_number',
    aliases: ['pull_number', 'pull_request_number', 'item_number'],
  },
  resumable: true,
  fields: {
    agent: choice(AGENTS, 'The coding agent to assign.', { hidden: true }),
    pull_request_repo: repository('Where its pull request opens'),
    ...INTENT_FIELDS,
  },
  options: {
    name: withDefault(
      choice(AGENTS, 'The coding agent to assign if the item names none.', { aliases: ['default-agent'] }),
      'copilot',
    ),
    allowed: list(
      text(),
      'The only coding agents that may be assigned. The list must include `copilot`, because no other is supported.',
    ),
    'ignore-if-error': boolean(
      'If the token is not allowed to assign Copilot, skip the item with a warning. Without this option, the item fails.',
    ),
    'custom-agent': text('The Copilot custom agent that does the work.'),
    model: text('The model that Copilot uses.'),
    'custom-instructions': text('Extra instructions for Copilot.'),
    'base-branch': branch('The branch that Copilot starts from.'),
    'pull-request-repo': repository(
      'The repository in which Copilot opens its pull request. Default: the repository of the target.',
    ),
    'allowed-pull-request-repos': list(
      text(),
      'Other repositories that the agent may choose with the field `pull_request_repo`. `*` is a wildcard.',
    ),
    ...INTENT_OPTION,
  },
  example: { item: { issue_number: 1 } },
  outputs: {
    assign_to_agent_assigned: {
      description: 'The issues and pull requests that Copilot was assigned to, as `OWNER/NAME#NUMBER`, one per line.',
      value: (receipts) =>
        receipts
          .filter((one) => hasLanded(one) && !one.data?.suggested)
          .map(targetName)
          .join('\n'),
    },
    assign_to_agent_assignment_errors: {
      description:
        'The assignments that failed and their reasons, one per line. It includes those that `ignore-if-error` skipped.',
      value: (receipts) =>
        failedAssignments(receipts)
          .map((receipt) => `${targetName(receipt)}: ${receipt.reason?.replace(/\s+/g, ' ')}`)
          .join('\n'),
    },
    assign_to_agent_assignment_error_count: {
      description: 'How many assignments failed.',
      value: (receipts) => failedAssignments(receipts).length,
    },
  },
  permissions: () => ({ issues: 'write', 'pull-requests': 'write' }),
  assignsCopilot: () => true,
  checkOptions: ({ name, allowed = [] }) =>
    allowed.length === 0 || matchesAny(name, allowed)
      ? undefined
      : `only ${name} can be assigned. Add it to "allowed".`,
  omits: (options) => [
    ...intentOmits(options),
    ...(options['allowed-pull-request-repos']?.length ? [] : ['pull_request_repo']),
  ],
  requires: intentRequires,
  limits: ({ 'allowed-pull-request-repos': repos = [] }) => [
    repos.length > 0 && `pull_request_repo: ${joinWithOr(repos)}.`,
  ],

  check(given, options, context) {
    const { repo } = context;
    const item = checkIntent(given, options, context);
    const pullRepo = options['pull-request-repo'] ?? (repo && fullName(repo));
    if (!item.pull_request_repo || !pullRepo) return item;
    const withOwner = (name: string): string =>
      name.includes('/') || name === '*' ? name : `${pullRepo.split('/')[0]}/${name}`;
    const allowed = [pullRepo, ...(options['allowed-pull-request-repos'] ?? []).map(withOwner)];
    if (matchesAny(item.pull_request_repo, allowed)) return item;
    throw new Refusal(
      `The repository ${item.pull_request_repo} is not allowed ("allowed-pull-request-repos"). Use ${joinWithOr(allowed)}.`,
    );
  },

  async apply(item, options, context) {
    const pullRepo = item.pull_request_repo ?? options['pull-request-repo'];
    const { 'custom-agent': customAgent, 'custom-instructions': customInstructions, 'base-branch': baseRef } = options;
    context.preview({
      facts: { Agent: customAgent ?? options.name, 'Pull request in': pullRepo, Base: baseRef, ...intentFacts(item) },
    });
    try {
      const target = await context.subject();
      const settings = {
        customAgent,
        customInstructions,
        baseRef,
        model: options.model,
        intent: intentOf(item),
        pullRequestRepo: parseRepo(pullRepo ?? ''),
      };
      const { alreadyAssigned, isSuggested } = await assignCodingAgent(context, target, settings);
      const { url } = target;
      if (isSuggested) return suggested('assigning the agent', url);
      return alreadyAssigned ? { status: 'unchanged', reason: 'The agent is assigned already.', url } : { url };
    } catch (error) {
      const isAboutAccess = error instanceof AgentUnavailable || isForbidden(error) || isStatus(error, 401);
      if (!options['ignore-if-error'] || !isAboutAccess) throw error;
      context.warn('The agent was not assigned, and "ignore-if-error" lets the run pass.');
      return { status: 'skipped', reason: error.message, data: { ignoredError: true } };
    }
  },
});
