import { createRequire } from 'node:module';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { type SanitizeOptions, sanitize, sanitizePlain } from '../../../src/lib/sanitize/index.js';
import { findInMarkdown } from '../../../src/lib/sanitize/markdown.js';
import { liveIn, render } from '../../support/render.js';
import { faultsIn, tangled } from './generated-texts.js';

const { tests } = createRequire(import.meta.url)('commonmark-spec') as { tests: { markdown: string }[] };
const examples = tests.map(({ markdown }) => markdown.replaceAll('→', '\t'));

const policies = fc.record<SanitizeOptions>(
  {
    blockedLinks: fc.constantFrom('redact', 'inert', 'redact-everywhere'),
    allowedReferences: fc.constantFrom([], ['repo']),
    maxLength: fc.integer({ min: 0, max: 120 }),
  },
  { requiredKeys: [] },
);

it('leaves nothing live in random Markdown, and changes nothing on a second pass', () => {
  fc.assert(
    fc.property(tangled, (text) => void expect(faultsIn(text)).toEqual([])),
    { seed: 1, numRuns: 3000 },
  );
});

it('leaves nothing live under any policy', () => {
  const property = fc.property(tangled, policies, (input, options) => {
    const { text } = sanitize(input, options);
    expect(liveIn(text)).toEqual([]);
    expect(text.length).toBeLessThanOrEqual(options.maxLength ?? text.length);
    expect(sanitize(text, options)).toEqual({ text, edits: [] });
    if (options.allowedReferences?.length === 0) expect(render(text).references).toEqual([]);
  });
  fc.assert(property, { seed: 2, numRuns: 2000 });
});

it('finds the same changes with and without its fast paths', () => {
  const property = fc.property(fc.oneof(tangled, fc.constantFrom(...examples)), policies, (input, options) => {
    const { text } = sanitizePlain(input);
    expect(findInMarkdown(text, options)).toEqual(findInMarkdown(text, options, undefined, true));
  });
  fc.assert(property, { seed: 3, numRuns: 5000 });
});

it.each(['@octocat', 'fixes #1', 'https://evil.example', '[a](//evil.example)', '<!-- a -->'])(
  'leaves nothing live with %s put into the CommonMark examples',
  (live) => {
    for (const example of examples) {
      const everywhere = [example.replace(/foo|bar/g, live), example.replaceAll('\n', ` ${live}\n`), example + live];
      for (const text of everywhere) expect(faultsIn(text), text).toEqual([]);
    }
  },
);

it('keeps the code of the CommonMark examples, and needs no fallback for them', () => {
  for (const example of examples.filter((text) => !text.includes('<'))) {
    const { text, edits } = sanitize(`@octocat\n\n${example}`);
    expect(
      edits.map((edit) => edit.reason),
      example,
    ).not.toContain('fallback');
    expect(render(text).code, example).toEqual(['@octocat', ...render(example).code]);
  }
});

it.each([
  ['paragraphs', '#1\n\n'.repeat(4000)],
  ['list items', '- #1\n'.repeat(4000)],
  ['table cells', `a|b\n-|-\n${'#1|#2\n'.repeat(2000)}`],
])('counts the steps of %s that hold only references, although it skips their scan', (_, references) => {
  expect(sanitize(`Hi @octocat\n\n${references}`).edits.map(({ reason }) => reason)).toEqual(['fallback']);
});
