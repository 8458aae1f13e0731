import { isObject } from '../../../lib/util/json.js';
import { canReadContents } from '../../parse/permissions.js';
import { EXPRESSION, expression, type Step } from '../../parse/syntax.js';
import { codeTypes, MEMORY_DIR } from '../../parse/tools.js';
import { startsOn } from '../../parse/triggers.js';
import type { Build } from './build.js';

const CACHE = 'actions/cache@v6';

/** A cache step takes ten keys in all. */
const MAX_RESTORE_KEYS = 9;

const PULL_REQUEST_HEAD = expression(
  "(github.event.pull_request || github.event.issue.pull_request) && format('refs/pull/{0}/head', github.event.pull_request.number || github.event.issue.number) || ''",
);

function isCheckout({ uses }: Step): boolean {
  return /^actions\/checkout@/i.test(String(uses));
}

/** Turns `persist-credentials` off in the user's checkout steps, unless a step sets it. */
export function withoutCredentials(steps: readonly Step[] = []): Step[] {
  return steps.map((step) =>
    isCheckout(step)
      ? { ...step, with: { 'persist-credentials': false, ...(isObject(step.with) && step.with) } }
      : step,
  );
}

export function checkoutSteps({ frontmatter, permissions, policy, triggers, problems }: Build): Step[] {
  const { checkout, steps = [] } = frontmatter;
  const code = codeTypes(policy);
  if (!checkout && steps.some(isCheckout)) return [];
  if (checkout === false || (!checkout && !canReadContents(permissions))) {
    const [path, advice] =
      checkout === false ? ['checkout', 'Remove this key'] : ['permissions', 'Add "contents: read"'];
    if (code[0]) problems.error([path], `${code[0]} needs a checkout. ${advice}, or check out in "steps".`);
    return [];
  }
  // A push goes on top of the pull request, while a comment's run starts on the default branch.
  const onHead = policy.rules.some(({ type }) => type.pushes) && startsOn(triggers, 'issue_comment', 'pull_request');
  const inputs = { ref: onHead ? PULL_REQUEST_HEAD : undefined, ...(isObject(checkout) && checkout) };
  return withoutCredentials([{ uses: 'actions/checkout@v7', with: inputs }]);
}

/** The key up to each `-`, longest first. A `-` inside an expression does not count. */
function restoreKeys(key: string): string[] {
  const masked = key.replace(EXPRESSION, (match) => '.'.repeat(match.length));
  const prefixes = [...masked.matchAll(/-/g)].map(({ index }) => key.slice(0, index + 1));
  return prefixes.reverse().slice(0, MAX_RESTORE_KEYS);
}

function memorySteps({ tools: { 'cache-memory': memory }, id }: Build): Step[] {
  if (!memory) return [];
  // A cache entry never changes, so each run saves its own and restores the newest.
  const base = memory.key ?? `memory-${id.replace(/[^\w.]/g, '_')}`;
  const key = /github\.run_id\s*\}\}$/.test(base) ? base : `${base}-${expression('github.run_id')}`;
  return [
    { run: `mkdir -p ${MEMORY_DIR}` },
    { uses: CACHE, with: { key, path: MEMORY_DIR, 'restore-keys': restoreKeys(key).join('\n') } },
  ];
}

export function cacheSteps(build: Build): Step[] {
  const declared = (build.frontmatter.cache ?? []).map((cache) => ({
    uses: CACHE,
    with: { ...cache, path: cache.path.join('\n'), 'restore-keys': cache['restore-keys']?.join('\n') },
  }));
  return [...declared, ...memorySteps(build)];
}
