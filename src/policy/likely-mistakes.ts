/** Warnings about a policy that is valid but probably does not do what its author expects. */

import { nameIn } from '../lib/fields/composite.js';
import type { Path, Shape } from '../lib/fields/field.js';
import { eventTargetKinds, kindName } from '../lib/run-context/event.js';
import { dig, isObject } from '../lib/util/json.js';
import { splitList } from '../lib/util/names.js';
import { joinWithOr, quote } from '../lib/util/text.js';
import { FAILURE_KINDS } from './failure-kinds.js';
import type { Rule } from './policy.js';
import type { Problems } from './problems.js';
import { MESSAGE_PLACEHOLDERS, SETTINGS, type Settings } from './settings.js';

function warnAboutLists(shape: Shape, given: unknown, path: Path, problems: Problems): void {
  for (const [key, value] of Object.entries(isObject(given) ? given : {})) {
    const field = shape[nameIn(shape, key) ?? ''];
    if (field?.schema.type !== 'array') continue;
    const keyPath = [...path, key];
    const name = problems.nameOf(keyPath);
    if (typeof value === 'string' && value.includes(',') && !/[{[]/.test(value)) {
      const list = splitList(value).map((entry) => JSON.stringify(entry));
      problems.warn(
        keyPath,
        `"${name}" is read as one entry, ${quote(value)}. For several, write [${list.join(', ')}].`,
      );
    }
    if (field.emptyAllowsAll && [value].flat().every((entry) => (entry ?? '') === ''))
      problems.warn(keyPath, `"${name}" is empty, so it sets no limit. List what is allowed, or remove the key.`);
  }
}

function warnAboutPlaceholders({ messages = {} }: Settings, root: Path, problems: Problems): void {
  for (const [key, known] of Object.entries(MESSAGE_PLACEHOLDERS)) {
    const used = String(dig(messages, key) ?? '').match(/(?<=(?<![${])\{)\w+(?=\})/g) ?? [];
    for (const name of new Set(used.filter((placeholder) => !known.includes(placeholder)))) {
      problems.warn(
        [...root, 'messages', key],
        `"messages.${key}" has no placeholder {${name}}, so the braces stay in the text. Use ${joinWithOr(known.map((valid) => `{${valid}}`))}.`,
      );
    }
  }
}

/** If no event supplies a target, the type can only act on something that the run itself creates. */
function warnAboutMissingTarget(rule: Rule, events: readonly string[], problems: Problems): void {
  const { type, options, path } = rule;
  const kinds = type.target?.kinds;
  if (!kinds || !path || options.target !== 'triggering' || rule.unevaluated.length > 0) return;
  if (events.some((event) => eventTargetKinds(event).some((kind) => kinds.includes(kind)))) return;
  problems.warn(
    path,
    `${type.name} acts on the ${joinWithOr(kinds.map(kindName))} that started the run, and no event of this workflow (${events.join(', ')}) has one. To let the agent name one, set target: "*".`,
  );
}

function warnAboutFailureKinds({ 'report-failure-as-issue': given }: Settings, root: Path, problems: Problems): void {
  for (const [index, entry] of (Array.isArray(given) ? given : []).entries()) {
    const kind = entry.replace(/^!/, '');
    if (FAILURE_KINDS.some((known) => known === kind)) continue;
    problems.warn(
      [...root, 'report-failure-as-issue', index],
      `"${kind}" has no effect here, since no failure is of that kind. An engine's error is an agent_failure. The kinds are ${FAILURE_KINDS.join(', ')}.`,
    );
  }
}

interface ParsedPolicy {
  readonly block: unknown;
  readonly root: Path;
  readonly rules: readonly Rule[];
  readonly settings: Settings;
  /** The events that start the policy's workflow, where they are known. */
  readonly events?: readonly string[];
}

export function warnAboutLikelyMistakes(
  { block, root, rules, settings, events }: ParsedPolicy,
  problems: Problems,
): void {
  warnAboutLists(SETTINGS, block, root, problems);
  warnAboutPlaceholders(settings, root, problems);
  warnAboutFailureKinds(settings, root, problems);
  if (settings['max-closing-keywords'] !== undefined && dig(block, 'max-bot-mentions') !== undefined) {
    problems.warn(
      [...root, 'max-bot-mentions'],
      '"max-bot-mentions" is another name for "max-closing-keywords", which overrides it. Remove "max-bot-mentions".',
    );
  }
  for (const rule of rules) {
    const { type, options, path } = rule;
    if (!path) continue;
    warnAboutLists(type.options, dig(block, ...path.slice(root.length)), path, problems);
    const warning = rule.unevaluated.length === 0 && type.warnOfOptions?.(options);
    if (warning) problems.warn(path, `${type.name}: ${warning}`);
    if (events?.length) warnAboutMissingTarget(rule, events, problems);
  }
}
