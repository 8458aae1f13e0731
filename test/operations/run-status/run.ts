import { runAction, runnerEnvironment } from '../../support/run-action.js';
import { scenario } from '../../support/scenario.js';
import { jsonl, scratch } from '../../support/scratch.js';

type Job = { result: string; outputs?: Record<string, string> };

export const ended = (result: string, ...receipts: object[]): Job => ({
  result,
  outputs: receipts.length > 0 ? { receipts: JSON.stringify(receipts) } : {},
});

/** The jobs of a run under a policy, each through its bundled action. `env` may be changed between them. */
export async function runUnder(policy: object, event?: { name: string; payload: object }) {
  const { fake, repo } = await scenario();
  const env: Record<string, string> = {
    ...runnerEnvironment(fake, event),
    GITHUB_ACTOR: 'maintainer',
    SAFE_OUTPUTS_CONFIG: JSON.stringify({ 'write-interval-ms': 0, ...policy }),
  };
  const own = fake.token({ permissions: { issues: 'write', 'pull-requests': 'write', discussions: 'write' } });
  return {
    fake,
    repo,
    env,
    activate: () => runAction('actions/activate', { 'github-token': own }, { env }),
    async write(items: object[], types = ''): Promise<Job> {
      const path = scratch({ 'outputs.jsonl': jsonl(...items) });
      const { code, outputs } = await runAction('', { path, types, 'github-token': own }, { env });
      return { result: code === 0 ? 'success' : 'failure', outputs: { receipts: outputs.receipts } };
    },
    conclude(jobs: Record<string, Job> = {}, token = own) {
      const activation = { result: 'success', outputs: { activated: 'true' } };
      const needs = JSON.stringify({ activation, agent: ended('success'), ...jobs }, null, 2);
      return runAction('actions/report', { needs, 'github-token': token }, { env });
    },
  };
}

/** What our comments show, without their markers. */
export function shown(comments: readonly { author: string; body: string }[]): string[] {
  return comments.filter(({ author }) => author.endsWith('[bot]')).map(({ body }) => body.split('\n\n<!--')[0]);
}
