// A type of your own: node own-type.mjs [serve FOLDER | preview FOLDER]
import { argv } from 'node:process';
import { apply, defineType, field, loadPolicy, Refusal, serve } from 'safe-outputs';

const lockIssue = defineType({
  name: 'lock-issue',
  description: 'Lock the conversation on an issue.',
  action: 'Lock',
  max: 1,
  // Brings `issue_number`, and the options `target`, `target-repo`, `required-labels` and the rest.
  target: { kinds: ['issue'], field: 'issue_number' },
  fields: { reason: field.required(field.choice(['off-topic', 'too heated', 'resolved', 'spam'])) },
  options: { 'allowed-reasons': field.list(field.text(), 'The reasons that the agent may give.') },
  example: { item: { issue_number: 1, reason: 'spam' } },
  // Locking twice does no harm, so it may be sent again after a lost reply.
  resumable: true,
  permissions: () => ({ issues: 'write' }),

  check(item, { 'allowed-reasons': allowed }) {
    if (allowed && !allowed.includes(item.reason)) throw new Refusal(`"reason" must be ${allowed.join(' or ')}.`);
    return item;
  },

  async apply(item, _options, { github, target }) {
    await github.write('PUT /repos/{owner}/{repo}/issues/{issue_number}/lock', {
      ...target.repo,
      issue_number: target.number,
      lock_reason: item.reason,
    });
    return {};
  },
});

const policy = loadPolicy('lock-issue: { target: "*", allowed-reasons: [spam] }', { types: [lockIssue] });
const [command, dir] = argv.slice(2);
if (command === 'serve') await serve(policy, { dir });
else {
  const samples = ['resolved', 'spam'].map((reason) => ({ type: 'lock-issue', issue_number: 7, reason }));
  const { receipts } = await apply(dir ?? samples, policy, { staged: true, env: { GITHUB_REPOSITORY: 'acme/shop' } });
  for (const { status, reason, preview } of receipts) console.log(`${status}: ${reason ?? preview?.requests}`);
}
