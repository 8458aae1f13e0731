import { spawnSync } from 'node:child_process';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  sanitizeBranch,
  sanitizeCommitMessage,
  sanitizeLabel,
  sanitizePlain,
  sanitizeTitle,
} from '../../../src/lib/sanitize/index.js';
import { tangled } from './generated-texts.js';

describe('titles', () => {
  it.each([
    'Fix List<T> in `@scope/x` & *more* (#12)',
    'Ошибка：购物车 👩\u200d💻',
    'Mail a@example.org',
    '[bot] /usr/bin',
  ])('keeps %j', (text) => expect(sanitizeTitle(text)).toEqual({ text, edits: [] }));

  it.each([
    [' a\r\n\tb ', 'a b'],
    ['Ask @octocat', 'Ask `@octocat`'],
    ['it`s @octocat', 'it`s @\u200boctocat'],
    ['`Fixes #1`', '`Fixes issue #1`'],
    ['fixes\n#1', 'fixes issue #1'],
    ['See https://evil.example/a<!-- b -->', 'See (redacted)'],
  ])('cleans %j', (text, expected) => expect(sanitizeTitle(text).text).toBe(expected));

  it('follows the policy', () => {
    const options = { allowMention: () => true, maxClosingKeywords: 1, allowedReferences: ['repo'] };
    expect(sanitizeTitle('@a fixes #1 and x/y#2', options).text).toBe('@a fixes #1 and x/y# 2');
  });

  it('is cut at a word', () =>
    expect(sanitizeTitle('one two three four', { maxLength: 16 }).text).toBe('one two three…'));
});

describe('commit messages', () => {
  it('keeps a harmless one', () => {
    const text =
      'Bump @types/node (#12)\r\n\r\n\tSee https://nodejs.org <T> `a`\n\nCo-authored-by: A <a@example.org>\nCo-authored-by: b[bot] <1+b[bot]@users.noreply.github.com>\n';
    expect(sanitizeCommitMessage(text, { repository: 'acme/app' })).toEqual({ text, edits: [] });
  });

  it.each([
    ['`Fixes #1`', '`Fixes issue #1`'],
    ['```\ncloses:o/r#1\n```', '```\ncloses: issue o/r#1\n```'],
    ['RESOLVED https://github.com/o/r/issues/1', 'RESOLVED issue https://github.com/o/r/issues/1'],
    ['fix\u001b[0mes GH-1', 'fixes issue GH-1'],
    ['cc @octocat @acme/core', 'cc `@octocat` `@acme/core`'],
  ])('cleans %j', (text, expected) =>
    expect(sanitizeCommitMessage(text, { repository: 'acme/app' }).text).toBe(expected),
  );
});

describe('branches', () => {
  it.each([
    ['Feature/a_b-1.2', 'Feature/a_b-1.2'],
    ['fix the bug!', 'fix-the-bug'],
    ['--force', 'force'],
    ['/../a..b//.c.lock/', 'a.b/c-lock'],
    ['HEAD', 'head'],
    ['修复', ''],
    [`${'a'.repeat(127)}/b`, 'a'.repeat(127)],
  ])('makes %j valid', (text, expected) => expect(sanitizeBranch(text).text).toBe(expected));

  it('gives names that git accepts', () => {
    const unit = fc.constantFrom('a', '.', '/', '-', '.lock', '@{', ' ', 'é', 'b'.repeat(60));
    for (const name of fc.sample(fc.string({ unit }), { seed: 1, numRuns: 100 })) {
      const { text } = sanitizeBranch(name);
      expect(text).toMatch(/^(?!-)[\w./-]{0,128}$/);
      if (text) expect(spawnSync('git', ['check-ref-format', `refs/heads/${text}`]).status, text).toBe(0);
    }
  });
});

it('puts a label on one line and keeps the rest', () => {
  expect(sanitizeLabel(' area: C++ & <ui>\n🐛\u202e ').text).toBe('area: C++ & <ui> 🐛');
});

it('removes only secrets and control characters from a plain value', () => {
  expect(sanitizePlain(' @a/<b>\n\u0000hunter22', { secrets: ['hunter22'] }).text).toBe(' @a/<b>\n(redacted)');
});

it.each([sanitizeTitle, sanitizeLabel, sanitizeBranch, sanitizeCommitMessage, sanitizePlain])(
  '%o is idempotent',
  (clean) => {
    const options = { allowedReferences: [], maxLength: 40 };
    const property = fc.property(tangled, (input) => {
      const { text } = clean(input, options);
      expect(text.length).toBeLessThanOrEqual(40);
      expect(clean(text, options)).toEqual({ text, edits: [] });
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  },
);
