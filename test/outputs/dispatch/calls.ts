import { join } from 'node:path';
import { openRecording } from '../../../src/lib/recording/open.js';
import { Recorder } from '../../../src/pipeline/collector/recorder.js';
import { toolsOf } from '../../../src/pipeline/collector/tools.js';
import { policyOf, RUN } from '../../support/scenario.js';
import { scratch } from '../../support/scratch.js';

/** The collector under a policy: its tools, a call that returns a refusal as text, and what it recorded. */
export function collector(block) {
  const [policy, dir] = [policyOf(block), scratch()];
  const recorder = new Recorder({
    policy,
    run: RUN,
    file: join(dir, 'outputs.jsonl'),
    workspace: { dir, tempDirs: [] },
  });
  return {
    tools: toolsOf(policy, RUN).flatMap(({ variant, definition }) => (variant ? definition : [])),
    call: (name: string, args = {}) => recorder.call(name, args).catch((error) => `Refused: ${error.message}`),
    recording: () => openRecording(dir),
  };
}
