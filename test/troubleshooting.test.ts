/** Each message that docs/troubleshooting.md quotes is still in the source. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { transform } from 'esbuild';
import MarkdownIt from 'markdown-it';
import { expect, test } from 'vitest';
import { parseAst } from 'vitest/node';
import { ROOT } from '../scripts/build.js';

/** Stands for a `${value}` of a template. */
const VALUE = '\uE000';
const sentences = (text: string) => text.trim().split(/(?<=[.?]) |\n|(?<=\.)(?=\uE000)/);

function stringsIn(node): string[] {
  if (typeof node !== 'object' || node === null) return [];
  if (node.type === 'Literal') return typeof node.value === 'string' ? [node.value] : [];
  const own = node.type === 'TemplateLiteral' ? [node.quasis.map(({ value }) => value.cooked).join(VALUE)] : [];
  return [...own, ...Object.values(node).flatMap(stringsIn)];
}

async function stringsOfFile(name: string) {
  // Minifying joins the strings that the source splits with `+`.
  const { code } = await transform(readFileSync(join(ROOT, 'src', name), 'utf8'), { loader: 'ts', minifySyntax: true });
  return stringsIn(parseAst(code));
}

const files = readdirSync(join(ROOT, 'src'), { recursive: true, encoding: 'utf8' }).filter((name) =>
  /\.ts$/.test(name),
);
const TEMPLATES = (await Promise.all(files.map(stringsOfFile)))
  .flat()
  .flatMap((text) => [text, ...sentences(text)])
  .map((sentence) => sentence.split(VALUE));

/** A template that is mostly values would fit any sentence, so its own words must make up a fair share. */
function isInSource(sentence: string) {
  return TEMPLATES.some((parts) => {
    if (parts.join('').length < Math.max(8, sentence.length / 5) || !parts.every((part) => sentence.includes(part)))
      return false;
    const pattern = parts.map((part) => part.replace(/[^\w ]/g, '\\$&')).join('.*');
    return new RegExp(`^${pattern}$`).test(sentence);
  });
}

const QUOTED = new MarkdownIt()
  .parse(readFileSync(join(ROOT, 'docs/troubleshooting.md'), 'utf8'), {})
  .filter(({ info }) => info === 'text message')
  .flatMap(({ content }) => content.trim().split('\n'))
  .map((message) => message.replace(/^\S+:\d+:\d+: /, ''));

test('the source has each quoted message, whole or sentence by sentence', () => {
  expect(QUOTED.length).toBeGreaterThan(40);
  const composed = QUOTED.filter((message) => !isInSource(message)).flatMap(sentences);
  expect(composed.filter((sentence) => !isInSource(sentence))).toEqual([]);
});

test.each([
  'The engine claude has no token.',
  'The sandbox blocked pypi.org.',
  'protected-files refuses a change to "package.json".',
])('a reworded message is noticed: %s', (sentence) => {
  expect(isInSource(sentence)).toBe(false);
});
