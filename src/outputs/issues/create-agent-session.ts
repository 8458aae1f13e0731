import { required } from '../../lib/fields/field.js';
import { branch, markdown, text } from '../../lib/fields/scalars.js';
import { isUnreadable } from '../../lib/github/errors.js';
import { Failure } from '../../lib/util/errors.js';
import { dig } from '../../lib/util/json.js';
import { defineType, fromFirst } from '../definition.js';

/** The route is a preview, and gh-aw calls it with this version. */
const API_VERSION = '2026-03-10';

export const createAgentSession = defineType({
  name: 'create-agent-session',
  aliases: ['create-agent-task'],
  description: 'Give a task to the Copilot coding agent.',
  action: 'Start a Copilot session in',
  max: 1,
  crossRepo: true,
  resumable: false,
  fields: { body: required(markdown('The whole task, in Markdown')) },
  options: {
    base: branch('The branch that Copilot starts from. Default: the default branch.'),
    model: text('The model that Copilot uses. By default, Copilot chooses.'),
    'custom-agent': text(
      'The Copilot custom agent that does the work. Give the name of its file in the repository, without the extension.',
    ),
  },
  example: { item: { body: 'Round the total once, after the sum is taken, and add a test.' } },
  outputs: {
    session_number: fromFirst('The id of the first Copilot session started.', (receipt) => receipt.id),
    session_url: fromFirst('The URL of the first Copilot session started.', (receipt) => receipt.url),
  },
  permissions: () => ({}),
  appPermissions: () => ({ 'agent-tasks': 'write' }),
  assignsCopilot: () => true,

  checkOptions: (options) =>
    dig(options, 'target-repo') === '*'
      ? '"target-repo" cannot be "*". List the repositories in "allowed-repos".'
      : undefined,

  async apply({ body }, { base, model, 'custom-agent': agent }, context) {
    context.preview({ body, facts: { Base: base, Model: model, 'Custom agent': agent } });
    const params = { ...context.repo, prompt: body, base_ref: base, model, custom_agent: agent };
    try {
      const route = 'POST /agents/repos/{owner}/{repo}/tasks';
      const { id, html_url: url } = await context.github.write<{ id: string; html_url?: string }>(route, params, {
        apiVersion: API_VERSION,
      });
      return { id, url };
    } catch (error) {
      if (!isUnreadable(error)) throw error;
      throw new Failure(
        `GitHub did not start the session (${error.message}). It takes the token of a user who has Copilot Business or Enterprise, with the permission agent-tasks: write. GITHUB_TOKEN and an app's token cannot do it.`,
      );
    }
  },
});
