import { expect, test } from 'vitest';
import { bundleInto } from '../../../scripts/build.js';
import { scratch } from '../../support/scratch.js';

test('the collector starts from a few files, without Octokit, ajv or the compiler', async () => {
  const { outputs } = await bundleInto(scratch());
  const entries = ['src/entry/cli.ts', 'src/entry/commands/recording-commands.ts', 'src/entry/commands/serve.ts'];
  const own = Object.keys(outputs).filter((name) => !name.includes('/chunks/'));
  const chunks = new Set(own.filter((name) => entries.includes(outputs[name].entryPoint ?? '')));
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
