import { expect, test } from 'vitest';
import { actionlint } from './actionlint.cjs';

const workflow = (job: string) =>
  `on: issues\njobs:\n  one:\n    runs-on: ubuntu-latest\n    ${job}\n    steps: [{ run: date }]\n`;

test.each([
  ['needs: absent', 'needs job "absent" which does not exist'],
  ['if: ${{ needs.two.result }}', 'property "two" is not defined'],
  ['permissions: { isues: read }', 'unknown permission scope "isues"'],
])('actionlint objects to %s', async (job, message) => {
  expect(await actionlint(workflow(job))).toEqual([expect.stringContaining(message)]);
});

test('a scope that is newer than actionlint passes', async () => {
  expect(await actionlint(workflow('permissions: { copilot-requests: write }'))).toEqual([]);
});
