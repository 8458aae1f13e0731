// Tries the recording reader's properties on fresh random input: npx tsx scripts/fuzz-reader.ts [SECONDS] [SEED]
// Turn each counterexample that it prints into a case in test/recording/read.test.ts.
import fc from 'fast-check';
import { READER_PROPERTIES } from '../test/lib/recording/read-properties.js';

const [seconds = 30, seed = Date.now()] = process.argv.slice(2).map(Number);
if (!(seconds > 0) || !Number.isInteger(seed)) throw new Error('Usage: fuzz-reader.ts [SECONDS] [SEED]');

const properties = Object.entries(READER_PROPERTIES);
for (const [name, property] of properties) {
  const interruptAfterTimeLimit = (seconds * 1000) / properties.length;
  const run = await fc.check(property, { seed, numRuns: Number.MAX_SAFE_INTEGER, interruptAfterTimeLimit });
  console.log(`${run.failed ? 'FAILED' : 'ok'}: ${name} (${run.numRuns} runs, seed ${seed})`);
  if (run.failed) {
    console.log(JSON.stringify(run.counterexample), run.errorInstance);
    process.exitCode = 1;
  }
}
