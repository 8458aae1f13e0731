import { mergePermissions } from '../../../lib/github/permissions.js';
import type { JsonObject } from '../../../lib/util/json.js';
import { CI_TOKEN } from '../../../outputs/options.js';
import type { Rule } from '../../../policy/policy.js';
import { SCOPES } from '../../parse/permissions.js';
import { allOf, expression, type Job, type Step } from '../../parse/syntax.js';
import { needsHead } from './activation.js';
import { action, anyRecorded, type Build, DOWNLOAD, NOT_CANCELLED, notFailed, RECORDED, RECORDING } from './build.js';
import { environmentOf, hostedJobs, typesOf, type Write, writes } from './plan.js';
import { verdictsInput } from './screening.js';
import { afterAgent, type WriteSettings } from './settings.js';
import { ciTokenFor, isOwnRepoOnly, reposOf, tokenFor } from './tokens.js';

export const SUMMARY = 'summary';

export function applyStep(
  build: Build,
  rules: readonly Rule[],
  after: readonly Write[],
  inputs: JsonObject = {},
): Step {
  const outputsOf = (jobs: readonly Write[], output: string): string | undefined =>
    jobs.map(({ name }) => expression(`needs.${name}.outputs.${output}`)).join('\n') || undefined;
  // What depends on a push has to know whether that failed.
  const pushes = rules.some(({ type }) => type.afterPush)
    ? after.filter((job) => job.rules.some(({ type }) => type.pushes))
    : [];
  return {
    id: 'apply',
    uses: action(build),
    with: {
      path: RECORDING,
      types: typesOf(rules).join(','),
      'temporary-ids': outputsOf(after, 'temporary-ids'),
      'earlier-receipts': outputsOf(pushes, 'receipts'),
      ...(!inputs.staged && verdictsInput(build, rules)),
      ...inputs,
    },
  };
}

export function applyOutputs(rules: readonly Rule[], ...more: string[]): Record<string, string> {
  const names = ['receipts', ...more, ...rules.flatMap(({ type }) => Object.keys(type.outputs ?? {}))];
  return Object.fromEntries(names.map((name) => [name, expression(`steps.apply.outputs.${name}`)]));
}

/** Keeps the scopes that `permissions:` accepts. Only an app's or a user's token can have the others. */
function ownScopes(permissions: JsonObject): JsonObject {
  return Object.fromEntries(Object.entries(permissions).filter(([scope]) => SCOPES.includes(scope)));
}

/** What a job needs so that it reviews or merges the commit that the run started on. */
function headFor(build: Build, rules: readonly Rule[]): { needs: string[]; inputs: JsonObject } {
  if (!needsHead(build, rules)) return { needs: [], inputs: {} };
  return { needs: ['activation'], inputs: { 'head-sha': expression('needs.activation.outputs.head_sha') } };
}

function heldCondition({ held }: Write): string | undefined {
  const refers = held?.by.map((type) => `contains(needs.agent.outputs.citations, '>${type}')`).join(' || ');
  return held && (held.late ? refers : `!(${refers})`);
}

/** The outputs of the agent's job that say which write jobs leave their types to their hosts. */
export function movedOutputs(planned: readonly Write[]): Record<string, string> {
  const entries = planned.flatMap(({ name, rules, host }) => {
    const creators = typesOf(host?.rules.filter(({ type }) => type.creates) ?? []);
    const pairs = typesOf(rules).flatMap((user) => creators.map((creator) => `${user}>${creator}`));
    const cited = pairs.map((pair) => `contains(steps.ingest.outputs.citations, '${pair}')`).join(' || ');
    return host ? [[`${name}-moved`, expression(cited)]] : [];
  });
  return Object.fromEntries(entries);
}

function isGatedPush({ environment, rules }: Write): boolean {
  return Boolean(environment) && rules.some(({ type }) => type.pushes);
}

function moved({ name }: Write): string {
  return `needs.agent.outputs.${name}-moved`;
}

export function writeJob(build: Build, settings: WriteSettings, write: Write, planned: readonly Write[]): Job {
  const { name, rules, environment, after, host } = write;
  const guests = hostedJobs(write, planned);
  const possible = [...rules, ...guests.flatMap((guest) => guest.rules)];
  const hosted = guests.map((guest) => expression(`${moved(guest)} == 'true' && ',${typesOf(guest.rules)}' || ''`));
  const types = typesOf(rules).join(',') + hosted.join('');
  const { 'id-token': idToken, 'concurrency-group': group } = build.policy.settings;
  const { token, steps: tokenSteps } = tokenFor(build, write, reposOf(possible));
  // Beside an app's token, only the author's steps could use the job's own.
  const usesOwnToken = tokenSteps.length === 0 || settings.steps.length > 0;
  const ci = ciTokenFor(build, write, possible);
  const waitsFor = [...settings.gates, ...(environment ? [SUMMARY] : []), ...after.map((job) => job.name)];
  // An unmet `min` is reported only if the job runs. If the job needs approval, the preview reports it instead.
  const always = !environment && rules.some(({ options }) => options.min);
  const head = headFor(build, possible);
  const { needs, env } = afterAgent(build, [...head.needs, ...waitsFor], settings.env);
  return {
    needs,
    if: allOf(
      NOT_CANCELLED,
      ...settings.conditions,
      always ? RECORDED : anyRecorded(typesOf(rules)),
      heldCondition(write),
      // A push that was not approved leaves no receipt.
      ...(rules.every(({ type }) => type.afterPush === 'skip')
        ? after.filter(isGatedPush).map((job) => notFailed(job.name))
        : []),
      host && `${moved(write)} != 'true'`,
    ),
    'runs-on': settings.runner,
    'timeout-minutes': settings.timeout,
    environment: environment ?? settings.environment,
    // Without a queue, a group keeps one job waiting and cancels the others, whose writes are then lost.
    concurrency: group && { group: planned.length === 1 ? group : `${group}-${name}`, queue: 'max' },
    permissions: ownScopes({ ...(usesOwnToken && write.permissions), 'id-token': idToken }),
    env,
    outputs: applyOutputs(possible, 'temporary-ids'),
    steps: [
      ...settings.steps,
      DOWNLOAD,
      ...tokenSteps,
      ...ci.steps,
      applyStep(build, rules, after, { types, ...head.inputs, 'github-token': token, [CI_TOKEN]: ci.token }),
    ],
  };
}

/** The condition under which the summary job has work, or undefined if it always has. GitHub bills each job. */
function summaryWork({ policy, frontmatter }: Build, shown: readonly Rule[]): string | undefined {
  const ownJobs = [...Object.values(frontmatter.jobs ?? {}), ...policy.rules.map(({ options }) => options)];
  const isAwaited = ownJobs.some(({ needs }) => [needs].flat().includes(SUMMARY));
  const others = policy.rules.filter((rule) => !shown.includes(rule));
  if (isAwaited || others.length === 0 || shown.some(({ options }) => options.min)) return undefined;
  // When no other job runs, this one says that nothing was recorded.
  return [anyRecorded(typesOf(shown)), "needs.agent.outputs.types == ',,'"].filter(Boolean).join(' || ');
}

/**
 * The job that writes nothing. It reports the types that write nothing, previews those that are staged or wait for
 * approval, and reports an empty recording.
 */
export function summaryJob(build: Build, settings: WriteSettings): Job | undefined {
  const { policy } = build;
  const readOnly = policy.rules.filter((rule) => !rule.custom && !writes(rule));
  const needsPreview = (rule: Rule): unknown => environmentOf(rule, policy) || (rule.custom && rule.options.min);
  const previewed = policy.rules.filter(
    (rule) => !readOnly.includes(rule) && (readOnly.length === 0 || needsPreview(rule)),
  );
  const all = [...readOnly, ...previewed];
  if (all.length === 0) return undefined;
  const scopes = Object.keys(mergePermissions(all.map(({ type, options }) => type.permissions(options))));
  // The job's own token may not see another repository. With none, a preview says what it could not look up.
  const token = (rules: readonly Rule[]): JsonObject => (isOwnRepoOnly(reposOf(rules)) ? {} : { 'github-token': '' });
  const head = headFor(build, previewed);
  const preview = {
    ...applyStep(build, previewed, [], { staged: true, ...head.inputs, ...token(previewed) }),
    id: 'preview',
  };
  const { needs, env } = afterAgent(build, head.needs);
  return {
    needs,
    if: allOf(NOT_CANCELLED, RECORDED, summaryWork(build, [...readOnly, ...previewed.filter(needsPreview)])),
    'runs-on': settings.runner,
    permissions: ownScopes(Object.fromEntries(scopes.map((scope) => [scope, 'read']))),
    env,
    outputs: readOnly.length > 0 ? applyOutputs(readOnly.filter(({ type }) => type.reporting)) : undefined,
    steps: [
      DOWNLOAD,
      ...(readOnly.length > 0 ? [applyStep(build, readOnly, [], token(readOnly))] : []),
      ...(previewed.length > 0 ? [{ if: allOf(NOT_CANCELLED), ...preview }] : []),
    ],
  };
}
