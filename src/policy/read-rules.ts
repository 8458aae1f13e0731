import { nameIn, object } from '../lib/fields/composite.js';
import type { Path } from '../lib/fields/field.js';
import { toBoolean } from '../lib/fields/scalars.js';
import { isObject, type JsonObject } from '../lib/util/json.js';
import { normalizeName, quote } from '../lib/util/text.js';
import { customJobType } from '../outputs/custom/custom-job.js';
import type { OutputType } from '../outputs/definition.js';
import type { Rule } from './policy.js';
import type { Problems } from './problems.js';
import { INHERITED, type Settings } from './settings.js';

/** A type's value as a map of options, whichever short form it was written in. */
function longForm({ shorthand, options }: OutputType, value: unknown): unknown {
  if (value === null || value === '' || toBoolean(value) === true) return {};
  if (Array.isArray(value) && shorthand?.list) return { [shorthand.list]: value };
  if (!isObject(value) || !shorthand?.rest) return value;
  const ownOptions = Object.entries(value).filter(([key]) => nameIn(options, key));
  const rest = Object.entries(value).filter(([key]) => !nameIn(options, key));
  return { ...(rest.length > 0 && { [shorthand.rest]: Object.fromEntries(rest) }), ...Object.fromEntries(ownOptions) };
}

function toRule(type: OutputType, ownOptions: JsonObject, given: unknown, settings: Settings): Rule {
  const keys = Object.keys(isObject(given) ? given : {}).filter((key) => isObject(given) && (given[key] ?? '') !== '');
  const inherited = INHERITED.filter(
    (name) =>
      name in type.options && settings[name] !== undefined && !keys.some((key) => nameIn(type.options, key) === name),
  );
  const options: Rule['options'] = {
    ...ownOptions,
    ...Object.fromEntries(inherited.map((name) => [name, settings[name]])),
    ...(settings.staged && { staged: true }),
  };
  const defaultMax = typeof type.max === 'number' ? type.max : type.max(options);
  return {
    type,
    options,
    max: options.max === -1 ? Number.POSITIVE_INFINITY : options.max || defaultMax,
    unevaluated: [],
  };
}

function checkRule(rule: Rule, path: Path, problems: Problems): void {
  const { min = 0 } = rule.options;
  if (min > rule.max) problems.invalid([...path, 'min'], `is ${min}, above the "max" of ${rule.max}. Raise "max"`);
  const conflict = rule.type.checkOptions?.(rule.options);
  if (conflict) problems.error(path, `${rule.type.name}: ${conflict}`);
}

/** The rule for one key of the policy. Undefined if the key turns the type off or its value is invalid. */
export function readRule(
  type: OutputType,
  value: unknown,
  path: Path,
  settings: Settings,
  problems: Problems,
): Rule | undefined {
  if (toBoolean(value) === false) return undefined;
  const [errorsBefore, deferredBefore] = [problems.count, problems.deferred.length];
  const given = problems.defer(path, Array.isArray(value) ? undefined : value) ? {} : longForm(type, value);
  const ownOptions = object(type.options).read(given, path, problems);
  if (!ownOptions || problems.count > errorsBefore) return undefined;
  if (settings.staged && ownOptions.staged === false)
    problems.warn(
      [...path, 'staged'],
      '"staged: true" at the top of the policy wins, so this type is only previewed too. To write it, stage the other types one by one.',
    );
  const rule = { ...toRule(type, ownOptions, given, settings), path };
  if (problems.deferred.length === deferredBefore) checkRule(rule, path, problems);
  return rule;
}

/** The rule of a reporting type that the policy does not name. */
export function defaultRule(type: OutputType, settings: Settings, problems: Problems): Rule {
  return toRule(type, object(type.options).read({}, [], problems) ?? {}, {}, settings);
}

export function customRules(settings: Settings, taken: readonly OutputType[], root: Path, problems: Problems): Rule[] {
  const names = new Set([...taken.map(({ name }) => normalizeName(name)), 'withdraw']);
  return Object.entries(settings.jobs ?? {}).map(([key, job]) => {
    const path = [...root, 'jobs', key];
    if (!/^[A-Za-z][\w-]{0,55}$/.test(key)) {
      problems.error(
        path,
        `The job name ${quote(key)} must start with a letter and hold at most 56 letters, digits, "-" or "_".`,
      );
    }
    if (names.has(normalizeName(key)))
      problems.error(path, `There already is a tool named ${quote(key)}. Rename the job.`);
    names.add(normalizeName(key));
    if (nameIn(job.inputs ?? {}, 'type')) {
      problems.error(
        [...path, 'inputs', 'type'],
        'An input cannot be named "type", which holds the job\'s name. Rename it.',
      );
    }
    const type = customJobType(key.toLowerCase().replaceAll('_', '-'), job);
    const rule = { ...toRule(type, job, job, settings), path, custom: true };
    checkRule(rule, path, problems);
    return rule;
  });
}

/** Some types add tools named by the policy, such as one per workflow. Those names must be unique. */
export function checkToolNames(rules: readonly Rule[], problems: Problems): void {
  const names = new Set(['withdraw', ...rules.flatMap(({ type }) => (type.tools ? [] : normalizeName(type.name)))]);
  for (const { type, options, path = [] } of rules) {
    for (const { name } of type.tools?.(options) ?? []) {
      if (names.has(normalizeName(name)))
        problems.error(path, `${type.name}: there already is a tool named ${quote(name)}. Rename one of the two.`);
      names.add(normalizeName(name));
    }
  }
}
