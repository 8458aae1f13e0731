/** How gh-aw reads a policy differently, for `migrate`. */

import { dig, isObject } from '../lib/util/json.js';
import { type Policy, ruleFor } from './policy.js';
import { screeningOf } from './threat-detection.js';

/** `reason` says what gh-aw does, as the end of a sentence. */
export type DefaultRow = [applies: unknown, path: string, value: unknown, reason: string];

/** The keys whose default differs, each with the value that gives gh-aw's behaviour. */
export function policyDefaults(policy: Policy, engine: string): DefaultRow[] {
  const { rules, block } = policy;
  const writes = rules.some(({ type }) => !type.reporting);
  const detection = policy.settings['threat-detection'];
  const hasOwnSteps = typeof detection === 'object' && detection.enabled !== false && !screeningOf(policy.settings);
  const protectedFiles = rules.map(({ type, path }): DefaultRow => {
    const given = dig(block, path?.[1] ?? '');
    return [
      'protected-files' in type.options && dig(given, 'protected-files-policy') === undefined,
      `${type.name}.protected-files${isObject(dig(given, 'protected-files')) ? '.policy' : ''}`,
      'request-review',
      'asks for a review of a change to a protected file, instead of refusing it',
    ];
  });
  const anyTarget = ['assign-milestone', 'hide-comment'].map(
    (name): DefaultRow => [ruleFor(policy, name), `${name}.target`, '*', 'allows any target for this type'],
  );
  return [
    ...protectedFiles,
    ...anyTarget,
    [writes, 'mentions', {}, 'lets a mention notify collaborators and the people in the event'],
    [writes, 'max-closing-keywords', 10, 'lets a phrase such as "Fixes #1" close an issue'],
    [
      writes && engine !== 'custom',
      'threat-detection',
      { enabled: true, 'continue-on-error': true },
      'has a model screen each run, and writes even if that fails',
    ],
    [
      writes && hasOwnSteps && engine !== 'custom',
      'threat-detection.engine',
      engine,
      'has a model screen the items as well as your steps',
    ],
    [
      // The key would also let a write past the author's own steps.
      writes && screeningOf(policy.settings) && !dig(detection, 'steps') && !dig(detection, 'post-steps'),
      'threat-detection.continue-on-error',
      true,
      'writes even if screening fails',
    ],
    [true, 'report-failure-as-issue', true, 'opens an issue when a run fails'],
    [true, 'noop.report-as-issue', true, 'notes the runs that had nothing to do in an issue'],
  ];
}

/** What no key can make the same. */
export function policyDifferences(policy: Policy): string[] {
  const { rules, settings, block } = policy;
  const bound = rules.filter(({ options }) => options.target === 'triggering').map(({ type }) => type.name);
  const notes = [
    bound.length > 0 &&
      `The agent can use ${bound.join(', ')} only on the issue, pull request or discussion that started the run. To let it name another, set target: "*".`,
    ruleFor(policy, 'update-issue') &&
      'update-issue may change only the fields that the policy names. If it names none, those are title, body and status.',
    Object.keys(block).length > 0 &&
      rules.every(({ type }) => type.reporting) &&
      'gh-aw adds create-issue to a policy that writes nothing. Add it yourself if the agent needs it.',
    screeningOf(settings) &&
      'Screening holds back each item that it flags, and writes the others. gh-aw has one verdict for a whole run.',
  ];
  return notes.filter((note) => typeof note === 'string');
}
