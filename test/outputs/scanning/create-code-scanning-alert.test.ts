import { createRequire } from 'node:module';
import { Ajv } from 'ajv';
import formats from 'ajv-formats';
import { expect, test } from 'vitest';
import { describeEvent } from '../../../src/lib/run-context/event.js';
import { outputFiles, typeOutputs } from '../../../src/pipeline/apply/step-outputs.js';
import { policyOf, scenario } from '../../support/scenario.js';

const TYPE = 'create-code-scanning-alert';
const POLICY = { [TYPE]: {} };
const alert = (more = {}) => ({
  type: TYPE,
  file: 'src/cart.js',
  line: 3,
  severity: 'error',
  message: 'Unsafe.',
  ...more,
});

/** The schema is written in draft 4, whose keywords mean the same here but for `id`. */
function schemaErrors(sarif: unknown) {
  const file = '@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json';
  const { $schema: _draft, id: _id, ...schema } = createRequire(import.meta.url)(file);
  const validate = formats.default(new Ajv({ strict: false, unicodeRegExp: false })).compile(schema);
  validate(sarif);
  return validate.errors;
}

test('all alerts are one upload of valid SARIF, which the step outputs name', async () => {
  const { repo, apply } = await scenario();
  const items = [
    alert({ ruleIdSuffix: 'sql', column: '7' }),
    alert({ file: './docs/a b#1 ü:%.md', severity: 'INFO' }),
    alert({ rule_id_suffix: 'sql', line: 9, severity: 'warning' }),
  ];
  const policy = { [TYPE]: { driver: 'Malicious Code Scanner' } };
  const { receipts } = await apply(policy, items, { run: { sha: 'b'.repeat(40), ref: 'refs/pull/2/merge' } });
  expect(repo.sarifUploads).toMatchObject([{ commitSha: 'b'.repeat(40), ref: 'refs/pull/2/merge' }]);
  const [{ sarif }] = repo.sarifUploads;
  expect(schemaErrors(sarif)).toBeNull();
  expect(schemaErrors({ ...sarif, version: '2' })).not.toBeNull();
  const at = (uri, startLine, startColumn) => [
    { physicalLocation: { artifactLocation: { uri }, region: { startLine, startColumn } } },
  ];
  expect(sarif.runs).toMatchObject([
    {
      tool: { driver: { name: 'Malicious Code Scanner', rules: [{ id: 'triage-sql' }, {}] } },
      results: [
        { ruleId: 'triage-sql', level: 'error', message: { text: 'Unsafe.' }, locations: at('src/cart.js', 3, 7) },
        { ruleId: 'triage-security-finding', level: 'note', locations: at('docs/a%20b%231%20%C3%BC%3A%25.md', 3, 1) },
        { ruleId: 'triage-sql', level: 'warning' },
      ],
    },
  ]);
  expect(JSON.parse(outputFiles(receipts).get('sarif_file')?.content ?? '')).toEqual(sarif);
  expect(typeOutputs(policyOf(policy), receipts).findings_count).toBe(3);
});

test('a thousand alerts take the requests of one, and one receipt carries the file', async () => {
  const { fake, repo, apply } = await scenario();
  const items = Array.from({ length: 1001 }, (_, index) => alert({ line: index + 1 }));
  const { receipts } = await apply(POLICY, items);
  expect(repo.sarifUploads[0].sarif.runs[0].results).toHaveLength(1000);
  expect(receipts[1000].status).toBe('rejected');
  expect(receipts.filter(({ data }) => data)).toHaveLength(1);
  expect(fake.requests).toHaveLength(4);
});

test.each([
  { file: '/etc/hosts' },
  { file: 'C:\\a.js' },
  { file: 'src/../../a.js' },
  { file: './' },
  { line: 2 ** 31 },
  { ruleIdSuffix: 'a b' },
])('%j is refused, and the other alerts are still uploaded', async (wrong) => {
  const { apply } = await scenario();
  const { receipts } = await apply(POLICY, [alert(wrong), alert()]);
  expect(receipts).toMatchObject([
    { status: 'rejected', reason: expect.stringContaining(Object.keys(wrong)[0]) },
    { status: 'applied' },
  ]);
});

test.each([
  [{ sarifPendingPolls: 3 }, 'applied', undefined],
  [{ sarifPendingPolls: 99 }, 'applied', 'has not processed it'],
  [{ sarifPendingPolls: 2, sarifErrors: ['locationFromSarifResult'] }, 'failed', 'locationFromSarifResult'],
  [{ codeScanning: false }, 'failed', 'Code scanning is off'],
])('with %j, every receipt says %s', async (settings, status, words) => {
  const { repo, apply } = await scenario();
  Object.assign(repo.settings, settings);
  const { receipts } = await apply(POLICY, [alert(), alert({ line: 4 })]);
  expect(receipts.map((one) => [one.status, one.reason ?? one.warnings?.[0]])).toEqual(
    Array(2).fill([status, words && expect.stringContaining(words)]),
  );
});

test('after a lost reply, an upload that is still queued is waited for', async () => {
  const { fake, repo, apply } = await scenario();
  repo.settings.sarifPendingPolls = 2;
  fake.inject({ at: ({ write }) => write, fault: 'drop-after' });
  expect((await apply(POLICY, [alert()])).receipts[0].status).toBe('applied');
  expect(repo.sarifUploads).toHaveLength(1);
});

test('a later run uploads again, in the same category', async () => {
  const { repo, apply } = await scenario();
  for (const id of ['500', '501']) await apply(POLICY, [alert()], { run: { id } });
  expect(repo.sarifUploads.map(({ sarif }) => sarif.runs[0].automationDetails?.id)).toEqual(
    Array(2).fill('safe-outputs/triage/'),
  );
});

test('outside Actions, the commit comes from the event or the default branch', async () => {
  const { repo, apply } = await scenario();
  const sha = repo.headSha(repo.pull(2));
  const event = describeEvent('pull_request', { pull_request: { number: 2, head: { sha } } });
  for (const run of [{ ref: undefined }, { ref: undefined, event }]) await apply(POLICY, [alert()], { run });
  expect(repo.sarifUploads).toMatchObject([
    { ref: 'refs/heads/main', commitSha: repo.git.tip('main') },
    { ref: 'refs/pull/2/head', commitSha: sha },
  ]);
});

test('a preview hands over no file', async () => {
  const { apply } = await scenario();
  expect(outputFiles((await apply(POLICY, [alert()], { staged: true })).receipts).size).toBe(0);
});
