import { expect, test } from 'vitest';
import { oneType } from '../support/one-type.js';

test.each(['create-issue', 'create-discussion'])("allowed-labels bounds what %s adds to the policy's", async (type) => {
  const { repo, send, call } = await oneType(type);
  const options = { labels: ['bug'], 'allowed-labels': ['doc*'] };
  const fields = { title: 'The guide', body: 'It is short.', labels: ['bug', 'documentation', 'enhancement'] };
  await expect(call(options, fields)).rejects.toThrow('"enhancement" is not allowed');
  expect((await send(options, fields)).warnings).toEqual([expect.stringContaining('"enhancement"')]);
  expect(repo.item(6).labels).toEqual(['bug', 'documentation']);
});
