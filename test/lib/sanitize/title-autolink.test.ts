import { expect, it } from 'vitest';
import { sanitizeTitle } from '../../../src/lib/sanitize/index.js';
import { liveIn } from '../../support/render.js';

it('does not trust a code span whose backtick is part of a URL', () => {
  const { text } = sanitizeTitle('https://github.com/a`x @octocat https://evil.example `');
  expect(liveIn(text)).toEqual([]);
  expect(sanitizeTitle(text).edits).toEqual([]);
});

it.each(['`https://github.com/a` and `@octocat`', 'https://github.com/a `@octocat`'])('keeps %s', (title) => {
  expect(sanitizeTitle(title).text).toBe(title);
});
