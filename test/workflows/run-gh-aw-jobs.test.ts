import { describe, expect, test } from 'vitest';
import { CUSTOM_ENGINE, compile, linted, type Plan, world } from './project.js';

const ISSUE: Plan = { calls: [['create_issue', { title: 'Round once', body: 'Each line is rounded.' }]] };
const echo = (source: string) => `steps: [{ run: 'echo "got $A."', env: { A: "\${{ ${source} }}" } }]`;

test("a job reads the result and the outputs of gh-aw's one write job", async () => {
  const { text } = await linted(`${CUSTOM_ENGINE}
jobs:
  after:
    needs: [agent, safe_outputs]
    if: always()
    ${echo("format('{0}/{1}/{2}', needs.safe_outputs.result, needs.safe_outputs.outputs.created_issue_number, needs.agent.outputs.output_types)")}
safe-outputs:
  add-comment: { github-token: "\${{ secrets.WEAK }}" }
  create-issue:`);
  const { run } = await world();
  const seen = async (plan: Plan) => (await run(text, plan, { secrets: { WEAK: 'unknown' } })).jobs.after.log;
  expect(await seen(ISSUE)).toContain('got success/6/create-issue.');
  expect(await seen({ calls: [['noop', { message: 'Nothing to do.' }]] })).toContain('got success//noop.');
  expect(await seen({ calls: [['add_comment', { body: 'It is rounded.' }]] })).toContain('got failure//add-comment.');
});

test('a job reads whether the detection steps passed', async () => {
  const { text } = await linted(`${CUSTOM_ENGINE}
jobs:
  after: { needs: detection, if: always(), ${echo('needs.detection.outputs.detection_success')} }
safe-outputs:
  create-issue:
  threat-detection:
    steps: [{ run: '! grep -q rounded "$SAFE_OUTPUTS_RECORDING/outputs.jsonl"' }]`);
  const { run } = await world();
  expect((await run(text, ISSUE)).jobs.after.log).toContain('got false.');
  expect((await run(text, { calls: [['noop', { message: 'Nothing.' }]] })).jobs.after.log).toContain('got true.');
});

test('a custom job that reads `detection` waits for screening, and tests its verdicts', async () => {
  const { jobs } = await linted(`safe-outputs:
  threat-detection: true
  jobs:
    notify:
      if: needs.detection.result == 'success' && needs.detection.outputs.detection_success == 'true'
      steps: [{ run: echo needs.detection.result }]`);
  expect(jobs.notify.needs).toContain('screening');
  expect(jobs.notify.if).toContain(
    "needs.screening.result == 'success' && (needs.screening.outputs.passed == 'true' && 'true' || 'false') == 'true'",
  );
  expect(jobs.notify.steps.at(-1).run).toBe('echo needs.detection.result');
  expect(jobs.screening.outputs.passed).toBe('${{ steps.screen.outputs.passed }}');
});

test.each([
  ['none', 'success'],
  ['harmful_content', 'skipped'],
])('after the verdict %s, that custom job ends as %s', async (threat, result) => {
  const { text } = await linted(`engine: { id: custom, steps: [{ run: 'echo "$ITEM" >> "$SAFE_OUTPUTS"' }] }
env: { ITEM: '{"type":"notify"}' }
sandbox: false
safe-outputs:
  threat-detection: { engine: claude }
  jobs:
    notify:
      if: needs.detection.outputs.detection_success == 'true'
      steps: [{ run: date }]`);
  const { run } = await world();
  const plan: Plan = {
    calls: [['verdict', { verdicts: [{ item: 1, threat, reason: 'I read it.' }] }]],
    prints: '{"type":"result","subtype":"success"}\n',
  };
  const { results, log } = await run(text, plan, { secrets: { ANTHROPIC_API_KEY: 'a-made-up-key' } });
  expect(results, log).toMatchObject({ screening: 'success', notify: result });
});

test("a reusable workflow's outputs come from the write jobs, and an empty one is reported", async () => {
  const { lock, jobs, warnings } = compile(`on:
  workflow_call:
    outputs:
      number: { value: "\${{ jobs.safe_outputs.outputs.created_issue_number }}" }
      other: { value: "\${{ jobs.safe_outputs.outputs.comment_id }}" }
safe-outputs: { create-issue: }`);
  expect(lock.on.workflow_call.outputs.number.value).toBe('${{ (jobs.create_issue.outputs.created_issue_number) }}');
  expect(jobs.create_issue.outputs).toHaveProperty('created_issue_number');
  expect(warnings).toEqual([expect.stringContaining('6:7: jobs.safe_outputs.outputs.comment_id is always empty.')]);
});

test('each job that we add waits for the earlier jobs that it reads', async () => {
  const { jobs } = await linted(`jobs:
  pick: { outputs: { name: one }, steps: [{ run: date }] }
engine: { id: claude, env: { POOL: "\${{ needs.pick.outputs.name }}" } }
safe-outputs:
  threat-detection: true
  add-comment:
  env: { POOL: "\${{ needs.pick.outputs.name }}" }`);
  expect([jobs.screening.needs, jobs.add_comment.needs]).toEqual([
    ['agent', 'pick'],
    ['agent', 'pick', 'screening'],
  ]);
});

describe("screening takes from the workflow's engine only what its own job has", () => {
  const screened = (more: string) => compile(`${more}\nsafe-outputs: { add-comment: , threat-detection: true }`);

  test.each([
    ['engine: { command: /opt/claude }', '/opt/claude'],
    ['engine: { command: ./bin/claude }', undefined],
    ['engine: { command: /tmp/bin/claude }\npre-agent-steps: [{ run: make install }]', undefined],
  ])('%j', (frontmatter, command) => {
    const { step } = screened(frontmatter);
    expect(step('screen', 'screening').with.command).toBe(command);
    expect(Boolean(step('Install the engine', 'screening'))).toBe(!command);
  });

  test("a value from a step of the agent's job is reported", () => {
    const { warnings } = screened(
      'steps: [{ id: key, run: mint }]\nengine: { env: { ANTHROPIC_API_KEY: "${{ steps.key.outputs.key }}" } }',
    );
    expect(warnings).toEqual([expect.stringContaining('a value that "engine" reads from a step is empty')]);
  });
});

test.each([
  ['20K', 20_000],
  ['1.1k', 1100],
  ['2M', 2_000_000],
])('max-ai-credits: %s is %i', (written, credits) => {
  const { step } = compile(
    `max-ai-credits: ${written}\nsafe-outputs: { add-comment: , threat-detection: { max-ai-credits: ${written} } }`,
  );
  const limits = [step('run-agent'), step('screen', 'screening')].map((one) => Number(one.with['max-ai-credits']));
  expect(limits).toEqual([credits, credits]);
});

test('a service may be only its image', () => {
  expect(compile('services: { cache: "redis:7" }').jobs.agent.services).toEqual({ cache: { image: 'redis:7' } });
});
