import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

test('the lint rule against imports between families lists every family', () => {
  const root = new URL('../../', import.meta.url);
  const families = readdirSync(new URL('src/outputs', root), { withFileTypes: true })
    .filter((entry) => entry.isDirectory() && entry.name !== 'shared')
    .map(({ name }) => name)
    .sort();
  const { overrides } = JSON.parse(readFileSync(new URL('biome.json', root), 'utf8'));
  const { linter } = overrides.find(({ includes }) => includes.includes('src/outputs/*/**'));
  const { patterns } = linter.rules.style.noRestrictedImports.options;
  const { group } = patterns.find(({ message }) => message.startsWith('No family'));
  expect(group).toEqual([`../{${families}}/**`, `../../{${families}}/**`]);
});
