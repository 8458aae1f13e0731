import { expect, test } from 'vitest';
import { runAction, runnerEnvironment } from '../../support/run-action.js';
import { scenario } from '../../support/scenario.js';
import { linted } from '../../workflows/project.js';

async function activate(actor: string, bots: string) {
  const { fake } = await scenario();
  const env = { ...runnerEnvironment(fake, { name: 'push', payload: {} }), GITHUB_ACTOR: actor };
  return (await runAction('actions/activate', { 'github-token': fake.token(), bots }, { env })).outputs;
}

test.each([
  ['dependabot[bot]', 'renovate, Dependabot', 'true'],
  ['renovate[bot]', 'renovate[bot]', 'true'],
  ['Copilot', 'copilot', 'true'],
  ['other[bot]', 'renovate', 'false'],
  // A person may register the name of an app.
  ['renovate', 'renovate[bot]', 'false'],
])('%s under the bots %j is activated: %s', async (actor, bots, activated) => {
  expect(await activate(actor, bots)).toMatchObject({ activated });
});

test.each(['dependabot[bot]', 'Copilot'])('the denial of %s names the key that would allow it', async (actor) => {
  expect(await activate(actor, '')).toMatchObject({
    result: 'insufficient_permissions',
    error_message: expect.stringContaining(`add "${actor}" to "bots"`),
  });
});

test('a workflow hands its bots to the action, and does not take them for an event', async () => {
  const { lock, step } = await linted('on: { push: {}, bots: ["dependabot[bot]", renovate] }');
  expect([lock.on, step('activate', 'activation').with.bots]).toEqual([{ push: null }, 'dependabot[bot],renovate']);
});
