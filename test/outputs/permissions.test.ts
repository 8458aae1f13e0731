import { isDeepStrictEqual } from 'node:util';
import { describe, expect, test } from 'vitest';
import type { Permissions } from '../../src/lib/github/permissions.js';
import type { OutputType } from '../../src/outputs/definition.js';
import { REGISTRY } from '../../src/outputs/registry.js';
import { SCOPES } from '../../src/workflows/parse/permissions.js';
import { Clone } from '../lib/git/clone.js';
import { examplePolicy, exampleRecording } from '../support/examples.js';
import { policyOf, scenario } from '../support/scenario.js';
import { agentJob } from './code/agent-job.js';
import { PERMISSION_CASES, type PermissionCase, type Use } from './permission-cases.js';

const EVERYTHING: Permissions = Object.fromEntries(
  [...SCOPES, 'agent-tasks', 'members', 'organization-projects', 'workflows'].map((scope) => [scope, 'write']),
);

const policyFor = (type: OutputType, options = {}) => ({
  [type.name]: { ...examplePolicy([type])[type.name], ...options },
});
const optionsOf = (type: OutputType, options = {}) =>
  policyOf(policyFor(type, options)).rules.find((rule) => rule.type === type).options;
const askedFor = (type: OutputType, options): Permissions => ({
  ...type.permissions(options),
  ...type.appPermissions?.(options),
});

/** Each way to take one step less than these permissions. */
function weakenings(permissions: Permissions): [string, Permissions][] {
  return Object.entries(permissions).flatMap(([scope, level]) =>
    (level === 'write' ? ['read', 'none'] : ['none']).map((lower) => [
      `${scope}: ${lower}`,
      { ...permissions, [scope]: lower === 'none' ? undefined : lower },
    ]),
  );
}

async function record(type: OutputType, policy, { item, files }: Use) {
  const fields = { type: type.name, ...type.example.item, ...item };
  if (!type.capture) return [fields];
  const { repo } = await scenario();
  if (!files) return exampleRecording([type], repo);
  const clone = new Clone(repo, ['--branch', type.target ? 'feature' : 'main']).commit(files);
  return agentJob(clone.dir, policy).finish(fields);
}

/** Gives a function that applies this use with some permissions, in a private repository, and tells how it ended. */
async function prepare(type: OutputType, policy, use: Use) {
  const recording = await record(type, policy, use);
  return async (permissions: Permissions) => {
    const { fake, repo, apply } = await scenario();
    repo.settings.private = true;
    use.meanwhile?.(repo);
    const kind = type.assignsCopilot?.(optionsOf(type, policy[type.name])) ? 'user' : 'app';
    const { receipts } = await apply(policy, recording, { token: fake.token({ kind, permissions }) });
    return receipts.map(({ status, fallback, warnings }) => ({ status, fallback, warnings }));
  };
}

describe.each(REGISTRY.map((type) => [type.name, type] as const))('%s', (name, type) => {
  const cases: PermissionCase[] = PERMISSION_CASES[name] ?? [{}];

  test.each(cases.map((one) => [one.options ?? {}, one] as const))(
    'needs each permission that it asks for, and no other, under %j',
    async (options, { uses = [{}], excused = {} }) => {
      const policy = policyFor(type, options);
      const asked = askedFor(type, optionsOf(type, options));
      let unneeded = weakenings(asked);
      for (const use of uses) {
        const applyWith = await prepare(type, policy, use);
        const ended = await applyWith(asked);
        expect(ended).toMatchObject([
          { status: (name === 'noop' && !asked.issues) || type.calls ? 'skipped' : 'applied' },
        ]);
        expect(ended).toEqual(await applyWith(EVERYTHING));
        const still = [];
        for (const weaker of unneeded) if (isDeepStrictEqual(await applyWith(weaker[1]), ended)) still.push(weaker);
        unneeded = still;
      }
      expect(unneeded.map(([change]) => change)).toEqual(Object.keys(excused));
    },
    60_000,
  );

  test('has a case for each permission that an option can add or take away', () => {
    const grants = (permissions: Permissions) => Object.entries(permissions).map((entry) => entry.join(': '));
    const covered = cases.map(({ options }) => grants(askedFor(type, optionsOf(type, options))));
    const usual = optionsOf(type);
    const base = grants(askedFor(type, usual));
    for (const option of Object.keys(type.options ?? {})) {
      for (const value of [true, false, ['core'], { policy: 'fallback-to-issue' }, { policy: 'request-review' }]) {
        const changed = grants(askedFor(type, { ...usual, [option]: value }));
        const added = changed.filter((grant) => !base.includes(grant) && !covered.flat().includes(grant));
        const removed = base.filter((grant) => !changed.includes(grant) && covered.every((one) => one.includes(grant)));
        expect([...added, ...removed], option).toEqual([]);
      }
    }
  });
});
