import { writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import * as core from '@actions/core';
import { openRecording } from '../lib/recording/open.js';
import { ghAwVariable, recordingInEnvironment, runFrom } from '../lib/run-context/environment.js';
import { type Run, runUrl } from '../lib/run-context/run.js';
import { UsageError } from '../lib/util/errors.js';
import { parseJson } from '../lib/util/json.js';
import { splitList } from '../lib/util/names.js';
import { NAME } from '../lib/util/product.js';
import { shellCommand } from '../lib/util/shell.js';
import { quote } from '../lib/util/text.js';
import { CI_TOKEN } from '../outputs/options.js';
import { type Receipt, receiptsIn } from '../outputs/receipt.js';
import { type ApplyResult, apply } from '../pipeline/apply/apply.js';
import { parseTemporaryIds } from '../pipeline/apply/created-refs.js';
import { handedOver, outputFiles, receiptsOutput, typeOutputs } from '../pipeline/apply/step-outputs.js';
import { decodeVerdicts } from '../pipeline/gate/verdicts.js';
import { headline } from '../pipeline/render/outcome.js';
import { applySummary } from '../pipeline/render/summary.js';
import { terminalReport } from '../pipeline/render/terminal.js';
import { type Policy, ruleFor } from '../policy/policy.js';
import {
  createJobFolder,
  fail,
  flagInput,
  log,
  policyInput,
  runAction,
  setOutput,
  warn,
  writeSummary,
} from './support/action.js';
import { connectionInput, runnerFetch } from './support/github.js';
import { interruption } from './support/interruption.js';

/** A variable may hold a stranger's text, so only a value that every shell reads as text goes into a command. */
const PLAIN_VALUE = /^[\p{L}\p{N} _@+=:,./[\]-]{0,100}$/u;

/** The words that set the policy's variables as this run has them. Replay asks for one that is left out. */
function variableWords({ variables = new Map() }: Policy): string[] {
  const words = [...variables].flatMap(([name, value]) =>
    value !== undefined && PLAIN_VALUE.test(value) ? `${name}=${value}` : [],
  );
  return words.length > 0 ? ['env', ...words] : [];
}

function replayCommand(run: Run, policy: Policy, path: string, staged: boolean): string {
  const workflowFile = /\.github\/workflows\/[^@]+/.exec(process.env.GITHUB_WORKFLOW_REF ?? '')?.[0];
  // Replay finds the policy in the workflow's file by itself.
  const config = workflowFile ? [] : ['--config', 'POLICY_FILE'];
  return shellCommand([
    ...variableWords(policy),
    NAME,
    'replay',
    runUrl(run) ?? path,
    ...config,
    ...(staged ? [] : ['--live']),
  ]);
}

function earlierReceipts(): Receipt[] {
  const lists = core.getMultilineInput('earlier-receipts').filter(Boolean).map(parseJson);
  if (lists.every(Array.isArray)) return lists.flatMap(receiptsIn);
  throw new UsageError('The input "earlier-receipts" takes the "receipts" outputs of earlier jobs, one a line.');
}

function headInput(): string | undefined {
  const head = core.getInput('head-sha');
  if (/^([0-9a-f]{40})?$/.test(head)) return head || undefined;
  throw new UsageError(`The input "head-sha" takes a commit's full SHA, not ${quote(head)}.`);
}

function saveFile(name: string, content: string): string {
  const file = join(createJobFolder('apply'), basename(name));
  writeFileSync(file, content);
  return file;
}

function setOutputs({ receipts, temporaryIds }: ApplyResult, policy: Policy): void {
  setOutput('receipts', receiptsOutput(receipts), 'Read the file that "receipts-file" names.');
  setOutput('receipts-file', saveFile('receipts.json', JSON.stringify({ receipts }, null, 2)));
  for (const name of ['temporary-ids', 'temporary_id_map']) setOutput(name, JSON.stringify(temporaryIds));
  for (const [name, value] of Object.entries(typeOutputs(policy, receipts))) setOutput(name, value);
  for (const [output, { name, content }] of outputFiles(receipts)) setOutput(output, saveFile(name, content));
}

/** Gives the later steps of a custom job their items, and tells them whether to only preview. */
function exportCustomJobItems(
  { receipts }: ApplyResult,
  policy: Policy,
  types: readonly string[],
  staged: boolean,
): void {
  const jobs = policy.rules.filter(
    (rule) => rule.custom && (types.length === 0 || types.some((name) => ruleFor(policy, name) === rule)),
  );
  if (jobs.length === 0) return;
  const file = saveFile('agent_output.json', JSON.stringify({ items: handedOver(receipts), errors: [] }));
  for (const prefix of ['GH_AW', 'GITHUB_AW']) {
    core.exportVariable(`${prefix}_AGENT_OUTPUT`, file);
    if (staged || jobs.some(({ options }) => options.staged))
      core.exportVariable(`${prefix}_SAFE_OUTPUTS_STAGED`, 'true');
  }
}

await runAction(async () => {
  const policy = policyInput();
  const run = { ...runFrom(process.env), headAtStart: headInput() };
  const path =
    core.getInput('path') || recordingInEnvironment(process.env) || ghAwVariable(process.env, 'AGENT_OUTPUT');
  if (!path) throw new UsageError('There is no recording to apply. Set the "path" input to the downloaded artifact.');
  const types = splitList(core.getInput('types'));
  const staged = flagInput('staged') || ghAwVariable(process.env, 'SAFE_OUTPUTS_STAGED') === 'true';
  const connection = connectionInput();
  const result = await apply(await openRecording(path), policy, {
    run,
    types,
    staged,
    strict: flagInput('strict'),
    temporaryIds: parseTemporaryIds(
      core.getInput('temporary-ids') || (ghAwVariable(process.env, 'TEMPORARY_ID_MAP') ?? ''),
      run.repo,
    ),
    earlierReceipts: earlierReceipts(),
    verdicts: decodeVerdicts(core.getInput('verdicts')),
    replayCommand: replayCommand(run, policy, path, false),
    connection: { ...connection, ciToken: core.getInput(CI_TOKEN) || connection.ciToken },
    fetch: runnerFetch,
    signal: interruption(),
    log,
  });

  const approval = result.approved && !result.staged ? ` --approve ${result.approved}` : '';
  const command = replayCommand(run, policy, path, result.staged) + approval;
  setOutputs(result, policy);
  exportCustomJobItems(result, policy, types, staged);
  writeSummary(applySummary(result, { messages: policy.settings.messages, replayCommand: command }));
  core.info(terminalReport(result, false, command));
  for (const { line, type = 'unreadable', status, reason } of result.receipts) {
    if (status === 'failed' || status === 'rejected')
      (status === 'failed' ? fail : warn)(`Line ${line} (${type}) ${status}: ${reason}`);
  }
  if (!result.ok) fail([...result.errors, headline(result)].join(' '));
  else if (result.receipts.length === 0) warn(headline(result));
});
