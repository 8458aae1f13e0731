import { join } from 'node:path';
import type { JsonObject } from '../../src/lib/util/json.js';
import { Recorder } from '../../src/pipeline/collector/recorder.js';
import { policyOf, RUN } from './scenario.js';
import { scratch } from './scratch.js';

/** Calls a collector's tools. The result is the reply, or the refusal after `Refused: `. */
export function caller(policy: JsonObject) {
  const dir = scratch();
  const file = join(dir, 'outputs.jsonl');
  const recorder = new Recorder({ policy: policyOf(policy), run: RUN, file, workspace: { dir, tempDirs: [] } });
  return (name: string, args: JsonObject) => recorder.call(name, args).catch((error) => `Refused: ${error.message}`);
}
