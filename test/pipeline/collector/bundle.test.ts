import { expect, test } from 'vitest';
import { bundleInto } from '../../../scripts/build.js';
import { scratch } from '../../support/scratch.js';

test('the collector starts from a few files, without Octokit, ajv or the compiler', async () => {
  const { outputs } = await bundleInto(scratch());
  const entries = ['src/entry/cli.ts', 'src/entry/commands/only-serve.ts'];
  const chunks = new Set(Object.keys(outputs).filter((name) => entries.includes(outputs[name].entryPoint ?? '')));
  expect(chunks.size).toBe(entries.length);
  for (const name of chunks) {
    for (const { path, kind, external } of outputs[name].imports)
      if (kind === 'import-statement' && !external) chunks.add(path);
  }
  const serving = [...chunks].flatMap((name) => Object.keys(outputs[name].inputs));
  expect(serving).toContain('src/pipeline/collector/server.ts');
  expect(serving.filter((path) => /@octokit|node_modules\/ajv|src\/workflows/.test(path))).toEqual([]);
  expect(chunks.size).toBeLessThanOrEqual(6);
});
