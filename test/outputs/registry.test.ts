import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { REGISTRY } from '../../src/outputs/registry.js';
import { toolsOf } from '../../src/pipeline/collector/tools.js';
import { Gate, itemOf } from '../../src/pipeline/gate/gate.js';
import { permissionsFor } from '../../src/policy/policy.js';
import { examplePolicy, exampleRecording } from '../support/examples.js';
import { policyOf, RUN, scenario } from '../support/scenario.js';

test('every type file is in the registry, once', () => {
  const defined = readdirSync('src/outputs', { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.ts'))
    .flatMap(
      (file) => /defineType\(\{\s*name: '([\w-]+)'/.exec(readFileSync(`src/outputs/${file}`, 'utf8'))?.[1] ?? [],
    );
  expect(REGISTRY.map(({ name }) => name).sort()).toEqual(defined.sort());
});

describe.each(REGISTRY.map((type) => [type.name, type] as const))('%s', (name, type) => {
  const policy = examplePolicy([type]);
  const done = name === 'noop' || type.calls ? 'skipped' : 'applied';
  const previewed = name === 'noop' ? 'skipped' : 'staged';

  test('has flat tool schemas', () => {
    const tools = toolsOf(policyOf(policy), RUN).filter((tool) => tool.rule.type === type);
    expect(tools.length).toBeGreaterThan(0);
    for (const { definition } of tools) {
      expect(definition.name).toMatch(/^[a-z][a-z0-9_]{0,63}$/);
      expect(definition.inputSchema.type).toBe('object');
      expect(JSON.stringify(definition.inputSchema)).not.toMatch(/"(oneOf|anyOf|allOf|\$ref)"|"type":\[/);
    }
  });

  test('passes the gate again unchanged', async () => {
    const { repo } = await scenario();
    const { entries, payloads } = await exampleRecording([type], repo);
    const again = await new Gate(policyOf(policy), { run: RUN, payloads }).validate(entries[0].value);
    expect(itemOf(again)).toEqual(entries[0].value);
    expect(again.warnings).toEqual([]);
  });

  test('previews without a write, with a token and with none', async () => {
    const { fake, repo, apply } = await scenario();
    const recording = await exampleRecording([type], repo);
    const withToken = await apply(policy, recording, { staged: true });
    const without = await apply(policy, recording, { staged: true, connection: { apiUrl: fake.url } });
    for (const { receipts } of [withToken, without]) {
      expect(receipts).toMatchObject([{ status: previewed, preview: { action: expect.any(String) } }]);
      expect(JSON.stringify(receipts[0].preview)).not.toContain('undefined');
    }
    expect(withToken.receipts[0].warnings).toBeUndefined();
    expect(fake.writes).toEqual([]);
  });

  test('succeeds with exactly the permissions that it declares, in a private repository', async () => {
    const { fake, repo, apply } = await scenario();
    repo.settings.private = true;
    const { rules } = policyOf(policy);
    const { options } = rules.find((rule) => rule.type === type);
    const permissions = { ...permissionsFor(rules), ...type.appPermissions?.(options) };
    const token = fake.token({ permissions, kind: type.assignsCopilot?.(options) ? 'user' : 'app' });
    const { receipts } = await apply(policy, await exampleRecording([type], repo), { token });
    expect(receipts).toMatchObject([{ status: done }]);
    expect(receipts[0].warnings).toBeUndefined();
  });

  test.runIf(!type.reporting && !type.calls)('fails without them, and names what to add', async () => {
    const { fake, repo, apply } = await scenario();
    const before = fake.snapshot();
    const token = fake.token({ permissions: { contents: 'read' } });
    const { receipts, ok } = await apply(policy, await exampleRecording([type], repo), { token });
    const advice = /permissions: \{.*write|(agent-tasks|organization-projects): write/;
    expect(receipts).toMatchObject([{ status: 'failed', reason: expect.stringMatching(advice) }]);
    expect(ok).toBe(false);
    expect(fake.snapshot()).toEqual(before);
  });

  test('writes nothing more on a re-run', async () => {
    const { fake, repo, apply } = await scenario();
    const recording = await exampleRecording([type], repo);
    await apply(policy, recording);
    const once = fake.snapshot();
    const { receipts } = await apply(policy, recording, { run: { attempt: 2 } });
    expect(fake.snapshot()).toEqual(once);
    if (!type.reporting)
      expect(receipts[0].status).toMatch(type.resumable ? /^(already-applied|skipped)$/ : /^failed$/);
  });

  test.runIf(type.target)('refuses a target outside the policy', async () => {
    const { fake, repo, apply } = await scenario();
    const recording = await exampleRecording([type], repo);
    for (const limit of [{ target: 99 }, { 'required-labels': ['absent'] }, { 'required-title-prefix': '[absent] ' }]) {
      const { receipts } = await apply({ [name]: { ...policy[name], ...limit } }, recording);
      expect(receipts, JSON.stringify(limit)).toMatchObject([{ status: 'rejected' }]);
    }
    expect(fake.writes).toEqual([]);
  });

  test.runIf(type.fields.repo)('refuses a repository outside the policy', async () => {
    const { fake, apply } = await scenario();
    const { receipts } = await apply(policy, [{ type: name, ...type.example.item, repo: 'acme/vault' }]);
    expect(receipts).toMatchObject([
      { status: 'rejected', reason: expect.stringContaining('acme/vault is not allowed') },
    ]);
    expect(fake.requests).toEqual([]);
  });
});
