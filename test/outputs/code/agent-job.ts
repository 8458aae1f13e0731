import { openRecording, type Recording, recordingOf } from '../../../src/lib/recording/open.js';
import { folderPayloads } from '../../../src/lib/recording/payloads.js';
import type { Run } from '../../../src/lib/run-context/run.js';
import { workspaceAt } from '../../../src/lib/run-context/workspace.js';
import type { JsonObject } from '../../../src/lib/util/json.js';
import { Gate, itemOf } from '../../../src/pipeline/gate/gate.js';
import { ingest } from '../../../src/pipeline/ingest.js';
import { policyOf, RUN } from '../../support/scenario.js';
import { scratch } from '../../support/scratch.js';

/** The agent's job in a workspace: its tool calls, then ingest, which gives the recording to apply. */
export function agentJob(dir: string, policy: JsonObject, differences: Partial<Run> = {}) {
  const [raw, out, temp] = [scratch(), scratch(), scratch()];
  const run = { ...RUN, ...differences };
  const workspace = { ...workspaceAt(dir, {}, raw), tempDirs: [temp] };
  const payloads = folderPayloads(raw);
  const gate = new Gate(policyOf(policy), { run, workspace, payloads });
  const items: JsonObject[] = [];
  return {
    raw,
    out,
    temp,
    async call(item: JsonObject) {
      const accepted = await gate.validate(item, true);
      accepted.payloads.copyTo(payloads);
      items.push(itemOf(accepted));
      return accepted;
    },
    /** `appended` are lines that were written to the recording directly. */
    async finish(...appended: JsonObject[]): Promise<Recording> {
      await ingest({ ...recordingOf([...items, ...appended]), payloads }, policyOf(policy), { run, workspace, out });
      return openRecording(out);
    },
  };
}

export const PULL_REQUEST = {
  type: 'create-pull-request',
  title: 'Round once',
  body: 'The sum is rounded, not each line.',
};
export const PUSH = { type: 'push-to-pull-request-branch', pull_request_number: 2, message: 'Handle no quantity' };
