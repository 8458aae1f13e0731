import { expect, test } from 'vitest';
import { bundleInto } from '../../../scripts/build.js';
import { scratch } from '../../support/scratch.js';

test('the collector never loads Octokit or the compiler', async () => {
  const { outputs } = await bundleInto(scratch());
  const loadedWith = (...entries: string[]) => {
    const chunks = new Set(Object.keys(outputs).filter((name) => entries.includes(outputs[name].entryPoint ?? '')));
    expect(chunks.size).toBe(entries.length);
    for (const name of chunks) {
      for (const { path, kind, external } of outputs[name].imports)
        if (kind === 'import-statement' && !external) chunks.add(path);
    }
    return [...chunks].flatMap((name) => Object.keys(outputs[name].inputs));
  };
  const serving = loadedWith('src/entry/cli.ts', 'src/entry/commands/serve.ts');
  expect(serving).toContain('src/pipeline/collector/server.ts');
  expect(serving.filter((path) => /@octokit|src\/workflows/.test(path))).toEqual([]);
});
