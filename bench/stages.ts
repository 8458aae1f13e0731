import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { apply, loadPolicy } from '../src/entry/index.js';
import { seedWorld, startFakeGitHub } from '../test/support/fake-github/index.js';
import { CLI, median, type Row, ratioRow, timeNode } from './measure.js';

const PARAGRAPH = 'The total is rounded for each line, so a cart of three items can be off by a cent. ';
const BODY = `## Cause\n\n${PARAGRAPH.repeat(8)}\n\n\`\`\`js\nconst total = sum(lines.map(round));\n\`\`\`\n\nThanks, @someone. See [the run](https://github.com/acme/shop/actions/runs/7) and https://elsewhere.example/log.\n`;

export async function ingestRow(folder: string): Promise<Row> {
  const policy = join(folder, 'many.yml');
  writeFileSync(policy, 'create-issue: { max: 10000 }\n');
  const sizes = [1000, 10_000].map((size) => {
    const file = join(folder, `${size}.jsonl`);
    const lines = Array.from({ length: size }, (_, n) =>
      JSON.stringify({ type: 'create-issue', title: `Issue ${n}`, body: `${BODY}${n}`, labels: ['bug'] }),
    );
    writeFileSync(file, `${lines.join('\n')}\n`);
    return { file, ms: [] as number[], megabytes: [] as number[] };
  });
  for (let round = 0; round < 5; round++) {
    for (const size of sizes) {
      const { ms, megabytes } = await timeNode(
        [CLI, 'ingest', size.file, '--config', policy, '--out', join(folder, 'clean')],
        { withPeak: true },
      );
      size.ms.push(ms);
      size.megabytes.push(megabytes);
    }
  }
  const [few = 0, many = 0] = sizes.map(({ ms }) => median(ms));
  const peak = Math.max(...sizes.flatMap(({ megabytes }) => megabytes));
  const row = ratioRow(
    'Ingest of 10,000 items against 1,000',
    many / few,
    10,
    `${many.toFixed(0)} ms against ${few.toFixed(0)} ms; peak ${peak.toFixed(0)} MB`,
  );
  return { ...row, holds: row.holds && peak < 200 };
}

async function requestsAmong(issues: number): Promise<number> {
  const fake = await startFakeGitHub();
  const repo = seedWorld(fake);
  for (let n = 0; n < issues; n++) repo.addIssue({ author: 'visitor' });
  const env = {
    GITHUB_TOKEN: fake.token(),
    GITHUB_API_URL: fake.url,
    GITHUB_REPOSITORY: 'acme/shop',
    GITHUB_RUN_ID: '1',
  };
  const { ok } = await apply(
    [{ type: 'create-issue', title: 'Round once', body: BODY }],
    loadPolicy('create-issue: { labels: [bug] }'),
    { env },
  );
  await fake.close();
  if (!ok) throw new Error('The issue was not created.');
  return fake.requests.length;
}

export async function requestsRow(): Promise<Row> {
  const [small, large] = [await requestsAmong(0), await requestsAmong(100_000)];
  return {
    what: 'Requests to create one labelled issue',
    figure: String(small),
    detail: `${large} among 100,000 issues`,
    holds: large <= 4,
  };
}
