import { expect, test } from 'vitest';
import { refusedSamples, samplesOf } from '../../../src/pipeline/gate/samples.js';
import { policyOf, RUN, scenario } from '../../support/scenario.js';

const value = '${{ inputs.value }}';
const reasons = async (type, options, sample) =>
  (
    await refusedSamples(
      policyOf({ [type]: { ...options, samples: [sample] } }),
      { ...RUN, event: undefined },
      undefined,
    )
  ).map(({ reason }) => reason);

test.each([
  ['add-labels', { allowed: ['ready'] }, { labels: [value] }],
  ['set-issue-type', { allowed: ['Task'] }, { issue_type: value }],
  ['assign-milestone', { allowed: ['v2'] }, { milestone_title: value }],
  ['link-sub-issue', {}, { parent_issue_number: 4, sub_issue_number: value }],
  ['add-reviewer', {}, { reviewers: [value] }],
  ['update-issue', {}, { status: value }],
])('%s under %j takes %j on trust', async (type, options, sample) => {
  expect(await reasons(type, options, sample)).toEqual([]);
});

test('the rest of a sample is still validated', async () => {
  expect(await reasons('add-labels', {}, { labels: [value], colour: 'red' })).toEqual([
    expect.stringContaining('Unknown field'),
  ]);
  expect(await reasons('add-labels', { allowed: ['ready'] }, { labels: ['other'] })).toEqual([
    expect.stringContaining('not allowed'),
  ]);
});

test('a sample that holds nothing but expressions can be previewed', async () => {
  const { apply } = await scenario();
  const policy = {
    'update-issue': { samples: [{ status: value }] },
    'assign-milestone': { target: '*', samples: [{ issue_number: value, milestone_number: value }] },
  };
  const items = samplesOf(policyOf(policy)).map(({ item }) => item);
  const { receipts } = await apply(policy, items, { staged: true, connection: {} });
  expect(receipts.map(({ status }) => status)).toEqual(['staged', 'staged']);
});
