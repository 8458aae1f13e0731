// Looks for text that stays live after the sanitizer, as cmark-gfm renders it, and prints the smallest forms.
// Usage: npx tsx scripts/fuzz-sanitize.ts [SECONDS] [SEED]
import fc from 'fast-check';
import { sanitize } from '../src/lib/sanitize/index.js';
import { faultsIn, tangled } from '../test/lib/sanitize/generated-texts.js';

const [seconds = 30, firstSeed = Date.now() % 1_000_000_000] = process.argv.slice(2).map(Number);
const deadline = Date.now() + seconds * 1000;
const found = new Set<string>();
const property = fc.property(tangled, (text) => faultsIn(text).length === 0);
let runs = 0;

for (let seed = firstSeed; Date.now() < deadline; seed++) {
  const { counterexample, numRuns } = fc.check(property, { seed, numRuns: 1000 });
  runs += numRuns;
  const text = counterexample?.[0];
  if (text === undefined || found.has(text)) continue;
  found.add(text);
  console.log(JSON.stringify([text, sanitize(text).text, ...faultsIn(text)]));
}

console.error(`${runs} texts from seed ${firstSeed}, ${found.size} with faults`);
process.exitCode = found.size > 0 ? 1 : 0;
