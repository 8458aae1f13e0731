import { expect, it } from 'vitest';
import { sanitize } from '../../../src/lib/sanitize/index.js';
import { textRules } from '../../../src/pipeline/gate/text-rules.js';
import { loadPolicy } from '../../../src/policy/load.js';

it.each([
  ['mentions: {allowed: ["@Ann", "dependabot[bot]"]}', '@ann @dependabot @bob', '@ann @dependabot `@bob`'],
  [
    'allowed-domains: [bücher.example]',
    'https://bücher.example https://b.example',
    'https://bücher.example (redacted)',
  ],
  ['max-bot-mentions: 1', 'Fixes #1, fixes #2', 'Fixes #1, `fixes` #2'],
  ['allowed-github-references: [repo]', 'o/r#1 x/y#2', 'o/r#1 `x/y#2`'],
  ['blocked-links: inert', 'https://b.example', '`https://b.example`'],
])('follows %s', (policy, text, expected) => {
  const rules = textRules(loadPolicy(policy).settings, { repo: { owner: 'o', repo: 'r' } });
  expect(sanitize(text, rules).text).toBe(expected);
});
