import { nameIn, readShape } from '../lib/fields/composite.js';
import type { Field, Path } from '../lib/fields/field.js';
import { dig, isObject, type JsonObject } from '../lib/util/json.js';
import { quote } from '../lib/util/text.js';
import type { OutputType } from '../outputs/definition.js';
import { CI_TOKEN } from '../outputs/options.js';
import { REGISTRY } from '../outputs/registry.js';
import { warnAboutLikelyMistakes } from './likely-mistakes.js';
import { isNamed, type Policy, type Rule } from './policy.js';
import { holdsExpression, Problems } from './problems.js';
import { checkToolNames, customRules, defaultRule, readRule } from './read-rules.js';
import { JOB_SETTINGS, SETTINGS, type Settings } from './settings.js';
import type { Source } from './source.js';
import { READ_BY_APPLY } from './threat-detection.js';
import { isUnsupportedKey } from './unsupported.js';

export interface PolicyOptions {
  /** Types of your own, besides the built-in ones. */
  readonly types?: readonly OutputType[];
  /** Values for `${SAFE_OUTPUTS_VAR_…}` placeholders. They are substituted after parsing, so they cannot inject YAML. */
  readonly variables?: Readonly<Record<string, string | undefined>>;
}

function fillVariables(raw: JsonObject, given: PolicyOptions['variables'] = {}): Pick<Policy, 'block' | 'variables'> {
  const variables = new Map<string, string | undefined>();
  const fill = (text: string): string =>
    text.replace(/\$\{(SAFE_OUTPUTS_VAR_\w+)\}/g, (placeholder, name: string) => {
      variables.set(name, given[name]);
      return given[name] ?? placeholder;
    });
  const block = JSON.parse(JSON.stringify(raw), (_key, value: unknown) =>
    typeof value === 'string' ? fill(value) : value,
  );
  return { block, variables };
}

/** An ignored key may name a secret, so it must not reach the policy that a lock shows to the agent. */
function withoutIgnored(block: JsonObject, root: Path, { ignoredKeys }: Problems): JsonObject {
  const copy = structuredClone(block);
  for (const path of ignoredKeys) {
    const parent = dig(copy, ...path.slice(root.length, -1));
    if (isObject(parent)) delete parent[String(path.at(-1))];
  }
  return copy;
}

function checkUrls({ urls, 'blocked-links': links }: Settings, root: Path, problems: Problems): void {
  if (!urls || links !== (urls === 'allowed-only' ? 'inert' : 'redact-everywhere')) return;
  problems.error([...root, 'urls'], `"urls: ${urls}" contradicts "blocked-links: ${links}". Keep one.`);
}

/** The agent can read the policy, so a credential is allowed only as an expression, which `compile` removes. */
function checkCredentials(settings: Settings, rules: readonly Rule[], root: Path, problems: Problems): void {
  const credentials: [Path, unknown][] = [
    [[...root, 'github-token'], settings['github-token']],
    [[...root, 'github-app', 'private-key'], settings['github-app']?.['private-key']],
    ...rules.flatMap(({ path = root, options }): [Path, unknown][] => [
      [[...path, 'github-token'], options['github-token']],
      [[...path, 'github-app', 'private-key'], options['github-app']?.['private-key']],
      [
        [...path, CI_TOKEN],
        options[CI_TOKEN] === 'app' || options[CI_TOKEN] === 'none' ? undefined : options[CI_TOKEN],
      ],
    ]),
  ];
  for (const [path, value] of credentials) {
    if (value === undefined || holdsExpression(value)) continue;
    problems.invalid(
      path,
      `holds a credential, and the agent can read the policy. Remove it, and pass the token to the write job's "${path.at(-1) === CI_TOKEN ? CI_TOKEN : 'github-token'}" input`,
    );
  }
}

function warnAboutJobSettings(settings: Settings, rules: readonly Rule[], root: Path, problems: Problems): void {
  const paths = [
    ...Object.keys(JOB_SETTINGS).flatMap((key) =>
      key !== 'threat-detection' && dig(settings, key) ? [[...root, key]] : [],
    ),
    ...Object.keys(isObject(settings['threat-detection']) ? settings['threat-detection'] : {})
      .filter((key) => !READ_BY_APPLY.includes(key))
      .map((key) => [...root, 'threat-detection', key]),
    ...rules.flatMap(({ path = root, options }) =>
      ['github-token', 'github-app', CI_TOKEN, 'environment', 'steps'].flatMap((key) =>
        options[key] && options[key] !== 'none' ? [[...path, key]] : [],
      ),
    ),
  ];
  for (const path of paths) {
    problems.warn(
      path,
      `"${problems.nameOf(path)}" configures a job, so only "compile" uses it. In a workflow written by hand, set it on the job itself.`,
    );
  }
}

/** An unevaluated expression in a setting blocks every type. One in an option blocks only that type. */
function withUnevaluated(rules: readonly Rule[], problems: Problems): Rule[] {
  const owner = (path: Path): Rule | undefined =>
    rules.find((rule) => rule.path?.every((step, index) => step === path[index]));
  return rules.map((rule) => ({
    ...rule,
    unevaluated: problems.deferred
      .filter((path) => (owner(path) ?? rule) === rule)
      .map((path) => problems.nameOf(path)),
  }));
}

/**
 * Validates the block at `root` of a parsed file. Throws a `UsageError` that lists every problem with its position.
 * @param events the events that start the policy's workflow, where they are known.
 */
export function readPolicy(
  source: Source,
  root: Path,
  options: PolicyOptions = {},
  events?: readonly string[],
): Policy {
  const problems = new Problems(source, root);
  const raw = dig(source.value, ...root) ?? {};
  if (!isObject(raw)) {
    problems.error(
      root,
      `A policy is a map of types to their options, such as "add-comment: { max: 2 }", not ${quote(raw)}.`,
    );
  }
  const { block, variables } = fillVariables(isObject(raw) ? raw : {}, options.variables);
  const types = [...REGISTRY, ...(options.types ?? [])];
  const findType = (key: string): OutputType | undefined => types.findLast((type) => isNamed(type, key));

  const entries = Object.entries(block);
  const settings = readShape(
    SETTINGS,
    Object.fromEntries(entries.filter(([key]) => nameIn(SETTINGS, key))),
    root,
    problems,
  );
  const named = new Map<OutputType, Rule | undefined>();
  for (const [key, value] of entries.filter(([key]) => !nameIn(SETTINGS, key))) {
    const path = [...root, key];
    const type = findType(key);
    if (type && named.has(type)) problems.error(path, `${type.name} appears twice, in different spellings. Keep one.`);
    else if (type) named.set(type, readRule(type, value, path, settings, problems));
    else if (value !== false || !isUnsupportedKey(key))
      problems.unknownKey(path, [
        ...types.map(({ name }) => name),
        ...Object.entries<Field>(SETTINGS).flatMap(([name, { hidden }]) => (hidden ? [] : name)),
      ]);
  }
  // A job may have the name of a type that is not enabled, so that a new type does not take the name of a user's job.
  const taken = types.filter((type) => type.reporting || named.get(type));
  const rules = [
    ...[...named.values()].filter((rule) => rule !== undefined),
    ...customRules(settings, taken, root, problems),
    ...types.filter((type) => type.reporting && !named.has(type)).map((type) => defaultRule(type, settings, problems)),
  ];

  checkToolNames(rules, problems);
  checkUrls(settings, root, problems);
  checkCredentials(settings, rules, root, problems);
  problems.throwIfAny();
  if (!source.file.endsWith('.md')) warnAboutJobSettings(settings, rules, root, problems);
  const policy = { rules: withUnevaluated(rules, problems), settings, warnings: problems.warnings, block };
  warnAboutLikelyMistakes({ ...policy, root, events }, problems);
  return { ...policy, variables, block: withoutIgnored(block, root, problems) };
}
