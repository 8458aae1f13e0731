import { expect, test } from 'vitest';
import { readRecording } from '../../../src/lib/recording/open.js';
import { scenario } from '../../support/scenario.js';

const [ONE, TWO] = ['One.', 'Two.'].map((body) => JSON.stringify({ type: 'add-comment', body }));
const utf16 = (text) => Buffer.from(text, 'utf16le').toString('latin1');

test.each([
  ['in an array on one line', `[${ONE},${TWO}]\n`],
  ['side by side on one line', `${ONE}${TWO}\n`],
  ['around a line with NUL bytes', `${ONE}\na\0b\0c\0\n${TWO}\n`],
  ['around a line that starts like a byte-order mark', `${ONE}\n\xff\xfeA\n${TWO}\n`],
  ['in UTF-16 and UTF-8, with a word between them', `${utf16(`${ONE}\n`)}done\n${TWO}\n`],
])('two items %s are both delivered', async (_name, bytes) => {
  const { repo, apply } = await scenario();
  await apply({ 'add-comment': { max: 2 } }, await readRecording([Buffer.from(bytes, 'latin1')]));
  expect(
    repo
      .issue(1)
      .comments.slice(1)
      .map(({ body }) => body.slice(0, 4)),
  ).toEqual(['One.', 'Two.']);
});
