import { required } from '../../lib/fields/field.js';
import { choice, markdown, text } from '../../lib/fields/scalars.js';
import { isNotFound, orUndefined } from '../../lib/github/errors.js';
import { Failure, Refusal } from '../../lib/util/errors.js';
import { fullName } from '../../lib/util/repo.js';
import { quote } from '../../lib/util/text.js';
import type { ApplyContext } from '../context.js';
import { defineType } from '../definition.js';
import { FOOTER_OPTION } from '../options.js';
import { bodySetTo, editedBody, editPreview, hasEdit, OPERATIONS, planEdit } from '../shared/edit-body.js';

interface Release {
  readonly id: number;
  readonly tag_name: string;
  readonly html_url: string;
  readonly body?: string | null;
}

const RELEASE_BODY_LIMIT = 125_000;
const NO_TAG = '"tag" is required, since no release triggered the run. Give the release\'s tag.';

async function findRelease({ github, repo }: ApplyContext, tag: string): Promise<Release> {
  const published = await orUndefined(
    github.read<Release>('GET /repos/{owner}/{repo}/releases/tags/{tag}', { ...repo, tag }),
    isNotFound,
  );
  if (published) return published;
  // A draft cannot be asked for by its tag.
  for await (const release of github.list<Release>('GET /repos/{owner}/{repo}/releases', repo, { maxPages: 3 })) {
    if (release.tag_name === tag) return release;
  }
  throw new Failure(`${fullName(repo)} has no release with the tag ${quote(tag)}. Check the tag.`);
}

export const updateRelease = defineType({
  name: 'update-release',
  description: "Change a release's notes.",
  action: 'Update a release of',
  max: 1,
  crossRepo: true,
  resumable: true,
  fields: {
    tag: text("Default: the triggering release's", { maxLength: 256 }),
    operation: required(choice(OPERATIONS)),
    body: required(markdown('Markdown')),
  },
  options: FOOTER_OPTION,
  example: { item: { tag: 'v1.0.0', operation: 'append', body: '## Highlights\n\nThe cart counts quantities.' } },
  changes: ({ tag = '', body, operation }) => ({ [`body of ${tag}`]: bodySetTo(body, operation) }),
  permissions: () => ({ contents: 'write' }),

  check(item, _options, { run }) {
    if (!item.tag && run.event && !run.event.releaseTag) throw new Refusal(NO_TAG);
    return item;
  },

  async apply({ tag: given, operation, body }, _options, context) {
    const tag = given ?? context.run.event?.releaseTag;
    const edit = planEdit(context, body, operation);
    context.preview({ body: editPreview(edit), facts: { Tag: tag, Operation: operation } });
    if (!tag) {
      if (context.staged) return {};
      throw new Refusal(NO_TAG);
    }
    const release = await findRelease(context, tag);
    const where = { id: release.id, url: release.html_url };
    const notes = release.body ?? '';
    if (hasEdit(notes, edit)) return { ...where, status: 'already-applied' };
    await context.github
      .write('PATCH /repos/{owner}/{repo}/releases/{release_id}', {
        ...context.repo,
        release_id: release.id,
        // Without it, GitHub takes the tag off a draft.
        tag_name: release.tag_name,
        body: await editedBody(notes, edit, RELEASE_BODY_LIMIT),
      })
      .catch((error: unknown) => {
        // https://docs.github.com/en/rest/releases/releases#update-a-release
        if (!isNotFound(error)) throw error;
        throw new Failure(
          `GitHub shows the release ${quote(tag)}, and answered 404 to the update. It does that where the release's commit has other workflow files than the default branch, and the token lacks the "workflows" permission. GITHUB_TOKEN cannot have that: use a personal token or an app's that has it.`,
        );
      });
    return where;
  },
});
