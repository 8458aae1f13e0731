import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { REGISTRY } from '../../src/outputs/registry.js';

const DIR = fileURLToPath(new URL('../../src/workflows', import.meta.url));
const COMMENT_LINE = /^\s*(\/\/|\/?\*)/;

test('the compiler names no output type, so that a new type needs no change to it', () => {
  const names = new RegExp(`\\b(${REGISTRY.map(({ name }) => name.replaceAll('-', '[-_]?')).join('|')})\\b`);
  const files = readdirSync(DIR, { recursive: true, encoding: 'utf8' }).filter((file) => file.endsWith('.ts'));
  const found = files.flatMap((file) =>
    readFileSync(join(DIR, file), 'utf8')
      .split('\n')
      .filter((line) => !COMMENT_LINE.test(line) && names.test(line))
      .map((line) => `${file}: ${line.trim()}`),
  );
  expect(files).not.toHaveLength(0);
  expect(found).toEqual([]);
});
