import fc from 'fast-check';
import { expect, it } from 'vitest';
import { sanitize, sanitizeTitle } from '../../../src/lib/sanitize/index.js';
import { textRules } from '../../../src/pipeline/gate/text-rules.js';
import { liveIn } from '../../support/render.js';
import { policyOf } from '../../support/scenario.js';
import { tangled } from './generated-texts.js';

const { settings } = policyOf({ 'allowed-domains': ['localhost', 'docs.example', '*.wild.example', 'python'] });
const rules = textRules(settings, {});

it.each(['http://localhost:3000/cart', '[docs](http://DOCS.example/a)', '<http://localhost>'])('keeps %s', (text) => {
  expect(sanitize(text, rules)).toEqual({ text, edits: [] });
  expect(sanitizeTitle(text, rules).text).toBe(text);
});

it.each([
  'http://sub.docs.example',
  'http://wild.example',
  'http://docs.python.org',
  'http://python',
  'http://localhost.evil.example',
  'http://localhost@evil.example',
  'ftp://localhost',
])('redacts %s, whose host is not listed by name for HTTP', (text) => {
  expect(sanitize(text, rules).text).toBe('(redacted)');
});

it('leaves nothing else live around an allowed HTTP link', () => {
  const property = fc.property(tangled, (input) => {
    const { text } = sanitize(input.replaceAll('https://github.com', 'http://localhost'), rules);
    expect(liveIn(text).filter((live) => !/^http:\/\/localhost(:\d+)?\//.test(live))).toEqual([]);
  });
  fc.assert(property, { seed: 4, numRuns: 2000 });
});
