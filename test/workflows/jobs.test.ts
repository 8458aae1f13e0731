import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { compile, linted, refusal } from './project.js';

const policy = (block: string) => `safe-outputs:\n${block.trim().replace(/^/gm, '  ')}`;
const KEY = 'private-key: "${{ secrets.APP_KEY }}"';
const MINT = 'actions/create-github-app-token';

test('there is one write job for each token, permission set and environment, and creators come first', async () => {
  const { jobs, step } = await linted(
    policy(`add-labels:
add-comment:
close-issue:
create-issue:
assign-milestone: { github-token: "\${{ secrets.PAT }}" }
update-issue: { environment: review }`),
  );
  const writes = Object.keys(jobs).slice(3);
  expect(writes.map((name) => [name, step('apply', name).with.types, jobs[name].needs])).toEqual([
    ['close_issue', 'close-issue,create-issue', ['agent']],
    ['add_labels', 'add-labels,add-comment', ['agent', 'close_issue']],
    ['assign_milestone', 'assign-milestone', ['agent', 'close_issue', 'add_labels']],
    ['update_issue', 'update-issue', ['agent', 'summary', 'close_issue', 'add_labels']],
  ]);
  expect(jobs.close_issue.permissions).toEqual({ issues: 'write' });
  expect(writes.filter((name) => jobs[name].environment)).toEqual(['update_issue']);
  expect(JSON.stringify(writes.map((name) => jobs[name]))).not.toMatch(/checkout|"run"/);
});

test('a merge waits for every other write job', async () => {
  const { jobs } = await linted(
    policy('merge-pull-request:\nsubmit-pull-request-review:\nupload-asset:\ncreate-pull-request:'),
  );
  expect(jobs.merge_pull_request.needs).toEqual([
    'agent',
    'create_pull_request',
    'upload_asset',
    'submit_pull_request_review',
  ]);
});

test('the agent is told the order of the jobs where it limits temporary ids', () => {
  const prompt = (block: string) => compile(policy(block)).step('run-agent').with.prompt;
  expect(
    prompt('create-pull-request: { fallback-as-issue: false }\ncreate-issue:\nupdate-issue:\nadd-reviewer:'),
  ).toContain('from a later group: create_issue, update_issue; then create_pull_request.\n');
  expect(prompt('create-pull-request:\ncreate-issue:')).not.toContain('later group');
  expect(prompt('create-issue:\nadd-reviewer:')).not.toContain('later group');
});

test('a write token appears in its write job, and nowhere else', async () => {
  const { text, lock, step } = await linted(
    policy(`github-token: \${{ secrets.SHARED }}
env: { HOOK: "\${{ secrets.HOOK }}" }
create-issue: { github-token: "\${{ secrets.OWN }}", environment: review }
create-discussion: { environment: review }`),
  );
  expect(parse(lock.env.SAFE_OUTPUTS_CONFIG)).toEqual({ 'create-issue': {}, 'create-discussion': {} });
  expect(step('apply', 'create_issue').with['github-token']).toBe('${{ secrets.OWN }}');
  expect(step('apply', 'create_discussion').with['github-token']).toBe('${{ secrets.SHARED }}');
  expect(text.match(/secrets\.(OWN|SHARED)/g)).toHaveLength(2);
  expect(JSON.stringify([lock.env, lock.jobs.activation, lock.jobs.agent, lock.jobs.summary])).not.toContain('HOOK');
});

test.each([
  ['env: { T: "${{ secrets.PAT }}" }', 'The secret PAT is a write token'],
  ['steps: [{ run: date, env: { T: "${{ secrets[\'pat\'] }}" } }]', 'The secret PAT is a write token'],
  ['tools: { github: { github-token: "${{ secrets.GH_AW_GITHUB_TOKEN }}" } }', 'GH_AW_GITHUB_TOKEN is a write token'],
  ['engine: { env: { ALL: "${{ toJSON(secrets) }}" } }', 'any secret, write tokens too'],
  ['env: { T: "${{ secrets[vars.NAME] }}" }', 'any secret, write tokens too'],
])("%j would hand a write token to the agent's job", async (key, message) => {
  const frontmatter = `${key}\n${policy('github-token: ${{ secrets.PAT }}\nadd-comment:')}`;
  expect(refusal(frontmatter)).toMatch(new RegExp(`^triage.md:2:1: .*${message}`));
  expect((await linted(`${frontmatter}\nstrict: false`)).warnings).toEqual([expect.stringContaining(message)]);
});

test.each([
  ['under the policy', policy(`github-app: { app-id: 1, client-id: Iv1, ${KEY} }\ncreate-issue:\ncreate-discussion:`)],
  ['at the top', `github-app: { app-id: Iv1, ${KEY} }\n${policy('create-issue:\ncreate-discussion:')}`],
])("an app %s mints each write job a token with that job's permissions", async (_where, frontmatter) => {
  const { text, jobs, step } = await linted(frontmatter);
  const minted = { 'client-id': 'Iv1', 'private-key': '${{ secrets.APP_KEY }}' };
  expect(step(MINT, 'create_issue').with).toEqual({ ...minted, 'permission-issues': 'write' });
  expect(step(MINT, 'create_discussion').with['permission-discussions']).toBe('write');
  expect(step('apply', 'create_issue').with['github-token']).toBe('${{ steps.app-token.outputs.token }}');
  expect([
    text.includes('app-id'),
    text.match(/APP_KEY/g).length,
    JSON.stringify(jobs.agent).includes('app-token'),
  ]).toEqual([false, 2, false]);
});

test("an app's token reaches only the repositories that the job's types name", () => {
  const { step } = compile(
    policy(`github-app: { client-id: a, ${KEY} }\ncreate-issue: { target-repo: acme/ops, allowed-repos: [acme/web] }`),
  );
  expect(step(MINT, 'create_issue').with).toMatchObject({ owner: 'acme', repositories: 'ops,web' });
});

test('an expression in the policy travels as a variable, and samples stay out of the lock', async () => {
  const { lock } = await linted(policy('add-comment: { max: "${{ vars.MAX }}", samples: [{ body: A sample. }] }'));
  expect(lock.env).toEqual({
    SAFE_OUTPUTS_CONFIG: 'add-comment:\n  max: ${SAFE_OUTPUTS_VAR_1}\n',
    SAFE_OUTPUTS_VAR_1: '${{ vars.MAX }}',
  });
});

test("the policy's job settings shape the write jobs", async () => {
  const { jobs } = await linted(`jobs: { audit: { needs: agent, steps: [{ run: date }] } }
${policy(`runs-on: ubuntu-24.04
needs: [audit]
id-token: write
concurrency-group: writes
steps: [{ run: date }]
create-issue:`)}`);
  expect(jobs.create_issue).toMatchObject({
    needs: ['agent', 'audit'],
    if: expect.stringContaining("needs.audit.result == 'success'"),
    'runs-on': 'ubuntu-24.04',
    concurrency: { group: 'writes', queue: 'max' },
    permissions: { issues: 'write', 'id-token': 'write' },
  });
  expect(jobs.create_issue.steps[0]).toEqual({ run: 'date' });
});

test("an `if` that reads a job moves to the agent's job, and an author's own status check is kept", async () => {
  const { jobs } = await linted(`if: needs.look.outputs.found == 'yes'
jobs:
  look: { outputs: { found: "yes" }, steps: [{ run: date }] }
  alarm: { needs: agent, if: failure(), steps: [{ run: date }] }`);
  expect([jobs.activation.if, jobs.agent.needs, jobs.alarm.if]).toEqual([
    undefined,
    ['activation', 'look'],
    'failure()',
  ]);
  expect(jobs.agent.if).toContain("&& needs.look.outputs.found == 'yes'");
});

const STEPS = 'steps: [{ run: date }]';
const reading = (source: string) => `steps: [{ run: date, env: { A: "\${{ ${source} }}" } }]`;

test.each([
  [`jobs:\n  agent: { ${STEPS} }`, 'triage.md:3:3: The name "agent" is taken'],
  [`jobs:\n  1st: { ${STEPS} }`, "triage.md:3:3: A job's name starts with a letter"],
  [`jobs:\n  a: { needs: agnt, ${STEPS} }`, 'triage.md:3:8: There is no job "agnt" to wait for. Did you mean "agent"?'],
  [`jobs: { a: { needs: b, ${STEPS} }, b: { needs: a, ${STEPS} } }`, 'would wait for itself'],
  [
    `jobs:\n  a: { ${reading('needs.agent.result')} }`,
    'triage.md:3:3: The job "a" cannot read needs.agent. Add "agent" to "needs".',
  ],
  [
    `jobs: { a: { needs: safe_outputs, ${reading('needs.safe_outputs.outputs.comment_url')} } }\nsafe-outputs: { create-issue: }`,
    'No write job has that value',
  ],
  ["name: A\nif: needs.summary.result == 'success'", 'triage.md:3:1: The job "agent" cannot read needs.summary.'],
  [
    policy(`jobs: { a: { if: "needs.detection.result == 'success'", ${STEPS} } }`),
    'There is no such job. To have one, set "threat-detection: true"',
  ],
  [policy('needs: [absent]\nadd-comment:'), 'triage.md:3:3: There is no job "absent" to wait for.'],
  [policy('jobs: { notify: { description: Tells. } }'), 'needs "steps"'],
  [policy('add-comment:\n  target: ${{ secrets.N }}'), 'triage.md:4:5: The expression "secrets.N" could hold a secret'],
  [policy('create-issue: { title-prefix: "${{ toJSON(github) }}" }'), 'could hold a secret'],
  [policy('create-issue: { title-prefix: "${{ env.A }}" }'), 'reads "env"'],
  [policy('github-token: plain-text'), 'holds a credential'],
  [
    'name: A\ngithub-app:\n  client-id: a\n  private-key: plain-text',
    'triage.md:5:3: "github-app.private-key" holds a credential',
  ],
  [`name: A\ngithub-app: { ${KEY} }`, 'triage.md:3:1: "github-app" needs "client-id".'],
  [`github-app: { app-id: a, ${KEY} }\n${policy(`github-app: { app-id: b, ${KEY} }`)}`, 'Keep one.'],
  [
    policy(`github-app: { app-id: a, ${KEY} }\ncreate-issue: { target-repo: a/x, allowed-repos: [b/y] }`),
    'reaches one owner',
  ],
])('%j is refused', (frontmatter, message) => {
  expect(refusal(frontmatter)).toContain(message);
});
