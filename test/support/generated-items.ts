import fc from 'fast-check';
import { REGISTRY } from '../../src/outputs/registry.js';
import { examplePolicy } from './examples.js';

/** The types whose items need no checkout, and may be sent again. */
export const PLAIN_TYPES = REGISTRY.filter(({ fields, resumable }) => resumable && !fields.change && !fields.fileName);

const EXTRA_OPTIONS = {
  'create-issue': { 'parent-target': '*' },
  'add-comment': { discussions: true },
  'update-issue': { title: true, body: true, status: true, labels: true, assignees: true, milestone: true },
  'update-discussion': { title: true, body: true, labels: true },
  'update-pull-request': { draft: true },
  'missing-tool': { 'create-issue': true },
};

/** Every plain type, on any target and with no limit. */
export function openPolicy(extra = {}) {
  const entries = Object.entries(examplePolicy(PLAIN_TYPES));
  return Object.fromEntries(
    entries.map(([name, options]) => [name, { ...options, max: -1, ...EXTRA_OPTIONS[name], ...extra[name] }]),
  );
}

const one = (...values) => fc.constantFrom(...values);
const item = (type, fields, requiredKeys = Object.keys(fields)) =>
  fc.record(fields, { requiredKeys }).map((values) => ({ type, ...values }));

const id = one('aw_one', 'aw_two');
const issue = one(1, 1, 4, 'aw_one', 'aw_two');
const pull = one(2, 5);
const title = one('Alpha', 'Beta');
const body = one('First.', 'Second.', 'Third.', 'See #aw_one.', 'See #aw_two.');
const labels = fc.subarray(['bug', 'enhancement'], { minLength: 1 });
const assignees = fc.subarray(['maintainer', 'reviewer'], { minLength: 1 });
const operation = one('append', 'prepend', 'replace', 'replace-island');

const ON_ISSUES = [
  item('create-issue', { title, body, labels, temporary_id: id, parent: issue }, ['title', 'body', 'temporary_id']),
  item('add-comment', { item_number: issue, body }),
  item('add-labels', { item_number: issue, labels }),
  item('remove-labels', { item_number: issue, labels }),
  item('assign-to-user', { issue_number: issue, assignees }),
  item('unassign-from-user', { issue_number: issue, assignees }),
  item('set-issue-type', { issue_number: issue, issue_type: one('Bug', 'Task', '') }),
  item('close-issue', { issue_number: issue, body }, ['issue_number']),
  item('update-issue', { issue_number: issue, status: one('open', 'closed'), body }, ['issue_number', 'status']),
  item('update-issue', { issue_number: issue, title, body, operation, labels, assignees }, ['issue_number', 'title']),
];

const ON_OTHERS = [
  item('create-discussion', { title, body, temporary_id: id }),
  item('add-comment', { item_number: one(2, 3), body, temporary_id: id }, ['item_number', 'body']),
  item('update-discussion', { discussion_number: one(3, 'aw_one'), title, body, labels }, [
    'discussion_number',
    'title',
  ]),
  item('update-pull-request', { pull_request_number: pull, draft: fc.boolean(), title, body }, [
    'pull_request_number',
    'draft',
  ]),
  item('mark-pull-request-as-ready-for-review', { pull_request_number: pull, reason: body }),
  item('update-release', { tag: one('v1.0.0'), operation, body }),
  item('missing-tool', { reason: body }),
];

const example = one(...PLAIN_TYPES.map(({ name, example }) => ({ type: name, ...example.item })));

/** Recordings in which items share a target, undo each other and use each other's temporary ids. */
export const recordings = fc.oneof(
  { weight: 3, arbitrary: fc.array(fc.oneof(...ON_ISSUES), { minLength: 3, maxLength: 7 }) },
  { weight: 2, arbitrary: fc.array(fc.oneof(...ON_OTHERS), { minLength: 3, maxLength: 6 }) },
  {
    weight: 2,
    arbitrary: fc.array(fc.oneof(...ON_ISSUES, ...ON_OTHERS, example, example, example, example), {
      minLength: 4,
      maxLength: 8,
    }),
  },
);

/** `RUNS=500 npx vitest run FILE` searches further than the test suite does. */
export function seeded(numRuns: number) {
  return { seed: 20_26, numRuns: Number(process.env.RUNS) || numRuns };
}
