import { onTestFinished } from 'vitest';
import { type Recording, recordingOf } from '../../src/lib/recording/open.js';
import { describeEvent } from '../../src/lib/run-context/event.js';
import type { Run } from '../../src/lib/run-context/run.js';
import type { JsonObject } from '../../src/lib/util/json.js';
import { type ApplySettings, apply } from '../../src/pipeline/apply/apply.js';
import { loadPolicy } from '../../src/policy/load.js';
import { seedWorld, startFakeGitHub } from './fake-github/index.js';
import { existingTexts, forbiddenIn } from './inert.js';

/** During an apply, a list shows a new post only after this much waiting. A later apply sees everything. */
const LIST_LAG_MS = 3000;
const REPO = { owner: 'acme', repo: 'shop' };

/** A run of the Triage workflow in acme/shop, triggered by issue #1 of the standard world. */
export const RUN: Run = {
  repo: REPO,
  serverUrl: 'https://github.com',
  id: '500',
  attempt: 1,
  workflow: 'Triage',
  workflowId: 'triage',
  ref: 'refs/heads/main',
  event: describeEvent('issues', { issue: { number: 1 } }),
};

export interface Application extends Partial<Omit<ApplySettings, 'run'>> {
  /** What differs from `RUN`. */
  run?: Partial<Run>;
  token?: string;
}

/** A policy from an object or from YAML, with pacing off. */
export function policyOf(policy: JsonObject | string) {
  const loaded = loadPolicy(typeof policy === 'string' ? policy : JSON.stringify({ 'safe-outputs': policy }));
  return { ...loaded, settings: { 'write-interval-ms': 0, ...loaded.settings } };
}

/**
 * The standard world on a fake GitHub that closes with the test, and `apply` against it, with no real waiting:
 *
 *     const { repo, apply } = await scenario();
 *     const { receipts } = await apply({ 'add-comment': {} }, [{ type: 'add-comment', body: 'Hello' }]);
 *
 * The test fails if `apply` sends a title, body or commit message with anything live that the policy does not allow.
 */
export async function scenario() {
  const fake = await startFakeGitHub();
  onTestFinished(() => fake.close());
  const repo = seedWorld(fake);
  const defaultToken = fake.token();
  return {
    fake,
    repo,
    async apply(
      policy: JsonObject | string,
      items: JsonObject[] | Recording,
      { run, token = defaultToken, ...settings }: Application = {},
    ) {
      const allowed = { policy: policyOf(policy), run: { ...RUN, ...run }, repo, before: existingTexts(repo) };
      const earlier = fake.writes.length;
      fake.setLag(LIST_LAG_MS);
      const result = await apply(Array.isArray(items) ? recordingOf(items) : items, allowed.policy, {
        run: allowed.run,
        connection: { token, apiUrl: fake.url, graphqlUrl: fake.graphqlUrl },
        ...settings,
        async sleep(ms) {
          fake.advance(ms);
          await settings.sleep?.(ms);
        },
      }).finally(() => fake.setLag(0));
      fake.violations.push(...forbiddenIn(fake.writes.slice(earlier), allowed));
      return result;
    },
  };
}
