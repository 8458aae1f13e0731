import { apply, loadPolicy } from '../src/entry/index.js';
import { seedWorld, startFakeGitHub } from '../test/support/fake-github/index.js';
import { issueBody } from './ingest.js';
import type { Row } from './measure.js';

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
    [{ type: 'create-issue', title: 'Round once', body: issueBody(1) }],
    loadPolicy('create-issue: { labels: [bug] }'),
    { env },
  );
  await fake.close();
  if (!ok) throw new Error('The issue was not created.');
  return fake.requests.length;
}

export async function requestsRow(): Promise<Row> {
  const [small, large] = [await requestsAmong(0), await requestsAmong(100_000)];
  const what = 'Requests to create one labelled issue, in a repository with 100,000 issues';
  return { what, value: large, format: String, limit: 4, aim: 2, detail: `${small} in a small repository` };
}
