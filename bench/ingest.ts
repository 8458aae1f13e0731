import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../scripts/build.js';
import { against, CLI, inTurn, median, type Row, timeNode, times } from './measure.js';

/** The first release, which ingest is compared with. */
const RELEASED = 'a035d28';
const SENTENCE = 'The total is rounded for each line, so a cart of three items can be off by a cent. ';
const ENDING = `\`\`\`js
const total = sum(lines.map(round));
\`\`\`

Thanks, @someone. See [the run](https://github.com/acme/shop/actions/runs/7) and https://elsewhere.example/log.
`;

/** About 2 KB of Markdown, with a mention and a link that the sanitizer must change. */
export function issueBody(number: number): string {
  return `## Summary

Order ${number} was charged the wrong amount. ${SENTENCE.repeat(6)}

## Steps

1. Add **three** items at \`0.335\` each to the cart.
2. Open the checkout page, as in #${number}.
3. Compare the total with the one in \`src/cart/total.ts\`.

| Items | Expected | Charged |
|---|--:|--:|
| 3 | 1.01 | 1.02 |
| 6 | 2.01 | 2.04 |

## Cause

${SENTENCE.repeat(7)}

> ${SENTENCE.repeat(2)}

- The tax has the same fault.
- The invoice is _not_ affected, as it uses \`Money<Cents>\`.

${SENTENCE.repeat(3)}

${ENDING}`;
}

/** About 1 KB, with the same mention and link. */
function shortBody(number: number): string {
  return `## Cause\n\n${SENTENCE.repeat(8)}\n\n${ENDING}${number}`;
}

/** Unpacks the released bundle from git's history, and returns its command line. */
function releasedCli(folder: string): string {
  const archive = join(folder, 'released.tar');
  try {
    execFileSync('git', ['archive', '--output', archive, RELEASED, 'dist'], { cwd: ROOT, stdio: 'pipe' });
  } catch (cause) {
    throw new Error(`This clone lacks commit ${RELEASED}. Run "git fetch --unshallow".`, { cause });
  }
  execFileSync('tar', ['-xf', archive, '-C', folder]);
  return join(folder, 'dist/cli.js');
}

/** Writes a recording. Returns a function that ingests it with a given command line, and checks that no item is lost. */
function ingestOf(folder: string, size: number, body: (number: number) => string) {
  const [policy, out] = [join(folder, 'policy.yml'), join(folder, 'clean')];
  const file = join(folder, `${body.name}-${size}.jsonl`);
  const line = (n: number): string =>
    `${JSON.stringify({ type: 'create-issue', title: `Issue ${n}`, body: body(n), labels: ['bug'] })}\n`;
  writeFileSync(policy, 'create-issue: { max: 10000 }\n');
  writeFileSync(file, Array.from({ length: size }, (_, index) => line(index + 1)).join(''));
  return async (cli: string, withPeak = false): ReturnType<typeof timeNode> => {
    const result = await timeNode([cli, 'ingest', file, '--config', policy, '--out', out], { withPeak });
    const kept = readFileSync(join(out, 'outputs.jsonl'), 'utf8').split('\n').length - 1;
    if (kept !== size) throw new Error(`${cli} kept ${kept} of ${size} items.`);
    return result;
  };
}

async function againstRelease(folder: string): Promise<Row> {
  const [ingest, released] = [ingestOf(folder, 1000, issueBody), releasedCli(folder)];
  const [now, then] = await inTurn(
    41,
    async () => (await ingest(CLI)).ms,
    async () => (await ingest(released)).ms,
  );
  const what = `Ingest of 1,000 Markdown items of 2 KB, against commit ${RELEASED}`;
  return { what, value: now / then, format: times, limit: 0.75, aim: 0.5, detail: against(now, then) };
}

async function growth(folder: string): Promise<Row[]> {
  const [ingestMany, ingestFew] = [ingestOf(folder, 10_000, shortBody), ingestOf(folder, 1000, shortBody)];
  const peaks: number[] = [];
  const [many, few] = await inTurn(
    5,
    async () => {
      const { ms, megabytes } = await ingestMany(CLI, true);
      peaks.push(megabytes);
      return ms;
    },
    async () => (await ingestFew(CLI, true)).ms,
  );
  const format = (megabytes: number): string => `${megabytes.toFixed(0)} MB`;
  return [
    {
      what: 'Ingest of 10,000 items of 1 KB, against 1,000',
      value: many / few,
      format: times,
      limit: 10,
      detail: against(many, few),
    },
    {
      what: 'Peak memory for those 10,000 items',
      value: Math.max(...peaks),
      format,
      limit: 161,
      aim: 120,
      detail: `median ${format(median(peaks))}`,
    },
  ];
}

export async function ingestRows(folder: string): Promise<Row[]> {
  return [await againstRelease(folder), ...(await growth(folder))];
}
