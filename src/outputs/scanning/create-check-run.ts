import { list, object } from '../../lib/fields/composite.js';
import { required, type Values, withDefault } from '../../lib/fields/field.js';
import { choice, integer, markdown, matching, text, title } from '../../lib/fields/scalars.js';
import { isNotLookedUp, orUndefined } from '../../lib/github/errors.js';
import { runUrl } from '../../lib/run-context/run.js';
import { Failure, Refusal } from '../../lib/util/errors.js';
import { sameRepo } from '../../lib/util/repo.js';
import { count } from '../../lib/util/text.js';
import type { ApplyContext, CheckContext } from '../context.js';
import { defineType, fromFirst } from '../definition.js';
import { type TargetOption, targetOptions } from '../options.js';
import { headAtEvent } from '../shared/pull-request.js';

interface CheckRun {
  readonly id: number;
  readonly html_url: string;
  readonly external_id?: string | null;
  readonly output: { readonly annotations_count: number };
}

const CHECK_RUN = '/repos/{owner}/{repo}/check-runs/{check_run_id}';
const CONCLUSIONS = ['success', 'failure', 'neutral', 'cancelled', 'skipped', 'timed_out', 'action_required'] as const;
/** GitHub takes this many annotations in a request, and appends those of each further one. */
const BATCH_SIZE = 50;
/** GitHub takes 64 KB in each text. The rest is room for the footer. */
const MAX_BYTES = 64_000;

const isPath = (path: string): boolean => path.split('/').every((part) => !/^\.{0,2}$/.test(part));

const ANNOTATION = {
  path: required(matching(isPath, "a path from the repository's root, such as src/cart.js")),
  start_line: required(integer('', { aliases: ['line'] })),
  end_line: integer(),
  annotation_level: withDefault(choice(['notice', 'warning', 'failure'], '', { aliases: ['level'] }), 'warning'),
  message: required(text('Plain text')),
  title: text(),
};

const OPTIONS = {
  name: text(
    'The name of the check. If it is the same as the name of the workflow, ` (Result)` is added. Default: the name of the workflow.',
  ),
  output: object(
    { title: title('The default title.'), summary: markdown('The default summary, in Markdown.') },
    'The `title` and `summary` to use if the agent gives none.',
  ),
  target: {
    ...targetOptions().target,
    present: false as const,
    default: undefined,
    description:
      'The pull request whose latest commit gets the check: `triggering`, a number, or `"*"` for any. Default: the pull request that started the run. If there is none, the commit of the run gets the check.',
  },
};

type Options = Values<typeof OPTIONS> & { 'required-labels'?: string[]; 'required-title-prefix'?: string };

/** The pull request that gets the check. `triggering` if there is no event to tell, and none for the run's commit. */
function pullRequestOf(
  given: number | undefined,
  options: Options,
  { run, repo }: Pick<CheckContext, 'run' | 'repo'>,
): Exclude<TargetOption, '*'> | undefined {
  const { target, 'required-labels': labels, 'required-title-prefix': prefix } = options;
  const isRunRepo = !repo || !run.repo || sameRepo(repo, run.repo);
  const trigger = isRunRepo && run.event?.target?.kind === 'pull-request' ? run.event.target.number : undefined;
  const allowed = target === '*' ? given : typeof target === 'number' ? target : trigger;
  if (target === '*' && !given)
    throw new Refusal('"pull_request_number" is required, since the policy\'s target is "*". Give the number.');
  if (given && given !== allowed && (allowed || run.event))
    throw new Refusal(`#${given} is not allowed by the policy's "target". Leave out "pull_request_number".`);
  const needsOne = target || labels?.length || prefix || !isRunRepo;
  if (allowed || given || !needsOne) return allowed ?? given;
  if (isRunRepo && !run.event) return 'triggering';
  throw new Refusal('The policy asks for a pull request, and none triggered the run there. Set "target" to "*".');
}

/** For the triggering pull request it is the commit that the agent read, so a later push does not inherit the verdict. */
async function findCommit(context: ApplyContext, number: ReturnType<typeof pullRequestOf>): Promise<string> {
  const { run, repo } = context;
  if (typeof number === 'number') {
    const target = { repo, number, kind: 'pull-request' as const };
    await context.checkTarget(target);
    const head = headAtEvent(run, repo, number) ?? (await context.lookUp(target, [target.kind])).pullRequest?.head.sha;
    if (head) return head;
  } else if (!number && run.sha) return run.sha;
  if (context.staged) return 'unknown';
  throw new Failure('The commit to check is unknown. Pass --event, or set GITHUB_SHA.');
}

async function findEarlier(
  { github, repo, key }: ApplyContext,
  ref: string,
  name: string,
): Promise<CheckRun | undefined> {
  const params = { ...repo, ref, check_name: name, filter: 'all' };
  const route = 'GET /repos/{owner}/{repo}/commits/{ref}/check-runs';
  for await (const one of github.list<CheckRun>(route, params, { key: 'check_runs' }))
    if (one.external_id === key) return one;
  return undefined;
}

export const createCheckRun = defineType({
  name: 'create-check-run',
  description: 'Report a result as a check on a commit, with notes on lines of code.',
  action: 'Create a check run in',
  max: 1,
  target: { kinds: ['pull-request'] },
  crossRepo: true,
  pinsHead: true,
  resumable: true,
  fields: {
    conclusion: required(choice(CONCLUSIONS)),
    title: title(),
    summary: markdown('Markdown', { maxLength: 60_000 }),
    text: markdown('Details, in Markdown', { maxLength: 60_000 }),
    annotations: list({ ...object(ANNOTATION), text: 'plain', maxLength: 10_000 }, '', { maxItems: 500 }),
    pull_request_number: integer('', { aliases: ['pr_number', 'pr', 'pull_number'] }),
  },
  options: OPTIONS,
  example: {
    item: {
      pull_request_number: 2,
      conclusion: 'failure',
      title: 'One problem',
      summary: 'A missing quantity makes the total NaN.',
      annotations: [{ path: 'src/cart.js', start_line: 3, message: 'The quantity can be missing.' }],
    },
  },
  outputs: { check_run_url: fromFirst('The URL of the first check run created.', (receipt) => receipt.url) },
  permissions: () => ({ checks: 'write', 'pull-requests': 'read' }),
  omits: ({ target }) => (target === '*' ? [] : ['pull_request_number']),
  requires: ({ output, target }) => [
    ...(['title', 'summary'] as const).filter((name) => !output?.[name]),
    ...(target === '*' ? ['pull_request_number'] : []),
  ],

  check(item, options, context) {
    pullRequestOf(item.pull_request_number, options, context);
    for (const name of ['title', 'summary'] as const) {
      if (!item[name] && !options.output?.[name])
        throw new Refusal(`"${name}" is required, and is missing or empty. Give it a value.`);
    }
    for (const name of ['summary', 'text'] as const) {
      if (Buffer.byteLength(item[name] ?? '') > MAX_BYTES)
        throw new Refusal(`"${name}" is over the limit of ${count(MAX_BYTES, 'byte')}. Shorten it.`);
    }
    for (const [index, { start_line: start, end_line: end = start, title = '' }] of item.annotations?.entries() ?? []) {
      if (end < start) throw new Refusal(`"annotations.${index}" ends before it starts. Correct "end_line".`);
      if (title.length > 255) throw new Refusal(`"annotations.${index}.title" is over 255 characters. Shorten it.`);
    }
    return item;
  },

  async apply(item, options, context) {
    const { github, repo, run } = context;
    const given = options.name ?? run.workflow ?? 'Agent';
    // A check with the name of its workflow is hard to tell from the workflow's own jobs.
    const name = given === run.workflow ? `${given} (Result)` : given;
    const output = {
      title: item.title ?? options.output?.title,
      summary: context.body(item.summary ?? options.output?.summary ?? '', { reserve: 1 }),
      text: item.text,
    };
    const annotations = (item.annotations ?? []).map((one) => ({ ...one, end_line: one.end_line ?? one.start_line }));
    const notes = annotations.map((one, index) => [
      `Annotation ${index + 1}`,
      `${one.path}:${one.start_line}: ${one.message}`,
    ]);
    context.preview({
      title: output.title,
      body: [output.summary, output.text].filter(Boolean).join('\n\n'),
      facts: { Check: name, Conclusion: item.conclusion, ...Object.fromEntries(notes) },
    });
    const number = pullRequestOf(item.pull_request_number, options, context);
    const sha = await findCommit(context, number);
    const batchFrom = (start: number): object => ({
      ...output,
      annotations: annotations.slice(start, start + BATCH_SIZE),
    });

    // Shared, so that a retry of the later requests does not depend on a list that may not show the check yet.
    const created = await context.shared(`check ${context.key}`, async () => {
      const earlier = sha === 'unknown' ? undefined : await orUndefined(findEarlier(context, sha, name), isNotLookedUp);
      if (earlier) return { status: 'already-applied', id: earlier.id, url: earlier.html_url };
      const { id, html_url: url } = await github.write<CheckRun>('POST /repos/{owner}/{repo}/check-runs', {
        ...repo,
        name,
        head_sha: sha,
        external_id: context.key,
        details_url: runUrl(run),
        conclusion: item.conclusion,
        output: batchFrom(0),
      });
      return { id, url };
    });
    const check = { ...repo, check_run_id: created.id };
    const mayLackSome = annotations.length > BATCH_SIZE && Boolean(created.id);
    const sent = mayLackSome
      ? (await github.read<CheckRun>(`GET ${CHECK_RUN}`, check)).output.annotations_count
      : BATCH_SIZE;
    for (let start = sent; start < annotations.length; start += BATCH_SIZE)
      await github.write(`PATCH ${CHECK_RUN}`, { ...check, output: batchFrom(start) });
    const status = sent < annotations.length ? undefined : created.status;
    return { ...created, status, number: typeof number === 'number' ? number : undefined, data: { sha } };
  },
});
