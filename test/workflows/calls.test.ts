import { expect, test } from 'vitest';
import { compile, markdown, refusal } from './project.js';

const worker = (trigger = '{}', rest = 'jobs: { work: { runs-on: x, steps: [] } }') =>
  `on: { workflow_call: ${trigger} }\n${rest}\n`;
const calling = (value = '[worker]') => `safe-outputs:\n  call-workflow: ${value}`;
const jobOf = (text: string) => compile(calling(), { files: { 'worker.yml': text } }).jobs.call_workflow_worker;

test.each([
  ['jobs: { a: {} }', { contents: 'read' }],
  [
    'permissions: {}\njobs: { a: { permissions: { issues: write, pages: none } }, b: { permissions: { issues: read, checks: read } } }',
    { checks: 'read', issues: 'write' },
  ],
  ['permissions: write-all\njobs: { a: {} }', 'write-all'],
])('the calling job has the permissions that the called one asks for: %s', (rest, permissions) => {
  expect(jobOf(worker('{}', rest)).permissions).toEqual(permissions);
});

test('secrets go by name where the workflow declares all that it reads', () => {
  const reads = 'jobs: { a: { env: { A: "${{ secrets.NPM_TOKEN }}", B: "${{ secrets.GITHUB_TOKEN }}" } } }';
  expect(jobOf(worker('{ secrets: { NPM_TOKEN: {} } }', reads)).secrets).toEqual({
    NPM_TOKEN: '${{ secrets.NPM_TOKEN }}',
  });
  expect(jobOf(worker('{}', reads)).secrets).toBe('inherit');
  expect(jobOf(worker()).secrets).toBeUndefined();
});

test('a Markdown workflow can be called before it has a lock', () => {
  const files = { 'worker.md': markdown('on: workflow_call\nsafe-outputs: { create-issue: {} }') };
  expect(compile(calling(), { files }).jobs.call_workflow_worker).toMatchObject({
    uses: './.github/workflows/worker.lock.yml',
    permissions: { issues: 'write' },
    secrets: { ANTHROPIC_API_KEY: '${{ secrets.ANTHROPIC_API_KEY }}' },
  });
});

test('a staged type calls nothing', () => {
  const { jobs } = compile(calling('{ workflows: [worker], staged: true }'), { files: { 'worker.yml': worker() } });
  expect(Object.keys(jobs).filter((name) => name.startsWith('call_'))).toEqual([]);
});

const NEEDS_COUNT = { 'worker.yml': worker('{ inputs: { count: { type: number, required: true } } }') };

test.each([
  ['[worker]', {}, 'has no worker.md, worker.lock.yml, worker.yml or worker.yaml'],
  ['[worker]', { 'worker.yml': 'on: push\n' }, 'has no workflow_call trigger'],
  ['[triage]', {}, 'cannot call itself'],
  ['[worker]', { 'worker.md': markdown(`on: workflow_call\n${calling('[triage]')}`) }, 'cannot call itself'],
  ['{ workflows: "${{ vars.WORKERS }}" }', {}, 'cannot be expressions'],
  ['{ workflows: [worker], inputs: { worker: {} } }', NEEDS_COUNT, 'requires the input "count"'],
  ['{ workflows: [worker], inputs: { worker: { count: {} } } }', NEEDS_COUNT, 'is a number'],
  ['{ workflows: [worker], inputs: { worker: { size: {} } } }', NEEDS_COUNT, 'has no input "size"'],
])('%s with %j does not compile', (value, files, words) => {
  expect(refusal(calling(value), { files })).toContain(words);
});

test.each([
  ['create-project-status-update', 'GH_AW_PROJECT_GITHUB_TOKEN'],
  ['create-agent-session', 'GH_AW_AGENT_TOKEN'],
])("%s gets a write job and the secret %s, which the agent's job may not hold", (type, secret) => {
  const policy = `safe-outputs: { ${type}: {} }`;
  const { step, jobs } = compile(policy);
  const job = type.replaceAll('-', '_');
  expect([jobs[job].permissions, step('apply', job).with['github-token']]).toEqual([
    {},
    expect.stringContaining(secret),
  ]);
  expect(refusal(`${policy}\nenv: { A: "\${{ secrets.${secret} }}" }`)).toContain('is a write token');
});
