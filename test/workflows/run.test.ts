import { expect, test } from 'vitest';
import { CUSTOM_ENGINE, compile, ISSUE, linted, type Plan, world } from './project.js';

const COMMENT: Plan = { calls: [['add_comment', { body: 'The quantity is ignored.' }]] };
const ANSWERS = `${CUSTOM_ENGINE}\nsafe-outputs: { add-comment: }`;

test('a custom engine gets its prompt, and its comment is posted once, by the write job alone', async () => {
  const { fake, repo, run } = await world();
  const { text } = await linted(
    `on: { issues: { types: [opened] }, reaction: eyes }
tracker-id: cart-watch
engine: { id: custom, max-turns: 7, steps: [{ run: agent }] }
safe-outputs: { add-comment: }`,
    { body: 'Issue ${{ github.event.issue.number }} says:\n${{ needs.activation.outputs.text }}\n' },
  );
  const { results, jobs, log, started } = await run(text, COMMENT);
  expect(results, log).toEqual({ activation: 'success', agent: 'success', summary: 'skipped', add_comment: 'success' });
  expect(repo.issue(1).comments.at(-1).body).toMatch(/^The quantity is ignored\..*cart-watch/s);
  expect(fake.writes.map(({ path, token }) => [path, token])).toEqual([
    ['/repos/acme/shop/issues/1/reactions', jobs.activation.token],
    ['/repos/acme/shop/issues/1/comments', jobs.add_comment.token],
  ]);

  const { prompt, env } = started();
  expect(prompt).toContain(`Issue 1 says:\n${ISSUE.title}\n\n${ISSUE.body}\n`);
  expect(env).toMatchObject({ GITHUB_AW_MAX_TURNS: '7', GITHUB_AW_SAFE_OUTPUTS: expect.stringMatching(/\.jsonl$/) });
  for (const name of ['PROMPT', 'SAFE_OUTPUTS', 'MAX_TURNS'])
    expect(env[`GH_AW_${name}`]).toBe(env[`GITHUB_AW_${name}`]);

  const again = await run(text, COMMENT, { attempt: 2 });
  expect(again.results.add_comment).toBe('success');
  expect(repo.issue(1).comments).toHaveLength(2);
});

test('the runner holds a job to its permissions', async () => {
  const { fake, run } = await world();
  const narrowed = compile(ANSWERS).text.replaceAll(': write', ': read');
  const { results, jobs } = await run(narrowed, COMMENT);
  expect([results.add_comment, fake.writes.map(({ status }) => status)]).toEqual(['failure', [403]]);
  expect(jobs.add_comment.log).toContain('issues: write');
});

test('no job follows an activation that is refused', async () => {
  const { fake, run } = await world();
  const { text } = await linted(`${ANSWERS}\njobs: { early: { steps: [{ run: date }] } }`);
  const { results, started } = await run(text, COMMENT, { actor: 'reviewer' });
  expect(Object.keys(results).filter((name) => results[name] !== 'skipped')).toEqual(['activation']);
  expect([started(), fake.writes]).toEqual([undefined, []]);
});

test('a command starts a run only on its configured events', async () => {
  const { run } = await world();
  const { text } = await linted(`on: { command: { name: ask, events: [issue_comment] } }\n${CUSTOM_ENGINE}`);
  const comment = async (body: string, issue: object = ISSUE) => {
    const event = { name: 'issue_comment', payload: { issue, comment: { id: 101, body } } };
    const { activation, agent } = (await run(text, {}, { event })).results;
    return [activation, agent];
  };
  expect(await comment('Thanks!')).toEqual(['skipped', 'skipped']);
  expect(await comment('/ask why', { number: 2, pull_request: {} })).toEqual(['skipped', 'skipped']);
  expect(await comment('/asking why')).toEqual(['success', 'skipped']);
  expect(await comment('/ask why')).toEqual(['success', 'success']);
});

test('an event beside the command needs no command', async () => {
  const { run } = await world();
  const { text } = await linted(`on: { command: { name: ask, events: [issue_comment] }, issues: }\n${CUSTOM_ENGINE}`);
  const event = { name: 'issue_comment', payload: { issue: ISSUE, comment: { id: 101, body: 'Try /ask.' } } };
  expect([(await run(text)).results.agent, (await run(text, {}, { event })).results.agent]).toEqual([
    'success',
    'skipped',
  ]);
});

test('what an agent recorded before it failed is still written, and the status comment says that it failed', async () => {
  const { repo, run } = await world();
  const { text } = await linted(`${CUSTOM_ENGINE}
safe-outputs:
  add-comment:
  messages: { run-started: Started., run-success: Done., run-failure: Went wrong. }`);
  const { results, log } = await run(text, { ...COMMENT, exit: 3 });
  expect(results, log).toMatchObject({ agent: 'failure', add_comment: 'success', conclusion: 'success' });
  expect(repo.issue(1).comments.map(({ body }) => body.split('\n')[0])).toEqual([
    'I see this too.',
    'Went wrong.',
    'The quantity is ignored.',
  ]);
});

test('a value reaches the prompt and the policy as it is, and is never run or parsed', async () => {
  const { repo, run } = await world();
  const { text } = await linted(
    `on: { workflow_dispatch: { inputs: { topic: { type: string } } } }
${CUSTOM_ENGINE}
safe-outputs:
  create-issue: { title-prefix: "\${{ inputs.topic }}" }`,
    { body: 'On ${{ inputs.topic }} by ${{ github.actor }}, not \\${{ secrets.X }} or ${SAFE_OUTPUTS_INPUT_1}.\n' },
  );
  const topic = '"\nadd-comment: {}\n$(date) ${SAFE_OUTPUTS_INPUT_2} $& ';
  const event = { name: 'workflow_dispatch', payload: { inputs: { topic } } };
  const calls: Plan['calls'] = [
    ['create_issue', { title: 'Round once', body: 'Each line is rounded.' }],
    ['add_comment', { item_number: 1, body: 'Let in by the input.' }],
  ];
  const { results, log, started } = await run(text, { calls }, { event });
  expect(results.create_issue, log).toBe('success');
  expect(started().prompt).toContain(`On ${topic} by maintainer, not \${{ secrets.X }} or \${SAFE_OUTPUTS_INPUT_1}.`);
  expect(started().replies.map(({ isError = false }) => isError)).toEqual([false, true]);
  expect(repo.issue(6).title).toMatch(/add-comment: \{\}.*Round once$/s);
});

test('a prompt and a policy of 30 KB each stay under the limit on expressions', async () => {
  const { run } = await world();
  const labels = Array.from({ length: 1500 }, (_, index) => `a-rather-long-label-${index}`);
  const body = `\${{ github.actor }}\n${'Some words to read.\n'.repeat(1500)}`;
  const { text } = await linted(
    `${CUSTOM_ENGINE}\nsafe-outputs: { add-labels: { target: "\${{ github.event.issue.number }}", allowed: [${labels}] } }`,
    { body },
  );
  const { results, log, started } = await run(text, { calls: [['add_labels', { labels: [labels[1499]] }]] });
  expect([results.add_labels, started().prompt.length > 30_000], log).toEqual(['success', true]);
});

test('--use-samples writes the samples, and starts no engine', async () => {
  const { repo, run } = await world();
  const { text } = await linted(
    `safe-outputs:
  add-comment:
    samples: [{ body: "A sample for \${{ github.repository }}." }]`,
    { useSamples: true },
  );
  const { results, log, started } = await run(text);
  expect(results.add_comment, log).toBe('success');
  expect(repo.issue(1).comments.at(-1).body).toMatch(/^A sample for acme\/shop\./);
  expect([started('npm'), started('claude'), text.includes('ANTHROPIC')]).toEqual([undefined, undefined, false]);
});

test("an earlier job's output reaches the prompt and the policy, and a step may record before the agent", async () => {
  const { repo, run } = await world();
  const { text } = await linted(
    `${CUSTOM_ENGINE}
jobs:
  pick:
    outputs: { number: "\${{ steps.pick.outputs.number }}" }
    steps: [{ id: pick, run: 'echo number=4 >> "$GITHUB_OUTPUT"' }]
steps:
  - run: echo '{"type":"add-comment","body":"From a step."}' >> "$GH_AW_SAFE_OUTPUTS"
safe-outputs:
  add-comment: { target: "\${{ needs.pick.outputs.number }}" }`,
    { body: 'Read issue ${{ needs.pick.outputs.number }}.\n' },
  );
  const { results, log, started } = await run(text);
  expect(results.add_comment, log).toBe('success');
  expect([started().prompt, repo.issue(4).comments[0].body]).toEqual([
    expect.stringMatching(/^Read issue 4\./),
    expect.stringMatching(/^From a step\./),
  ]);
});

test('a staged policy has no job that may write', async () => {
  const { fake, run } = await world();
  const { text } = await linted(`${CUSTOM_ENGINE}\nsafe-outputs: { staged: true, add-comment: }`);
  const { results, jobs, log } = await run(text, COMMENT);
  expect(results, log).toEqual({ activation: 'success', agent: 'success', summary: 'success' });
  expect([fake.writes, text.includes(': write')]).toEqual([[], false]);
  expect(jobs.summary.summary).toContain('The quantity is ignored.');
});
