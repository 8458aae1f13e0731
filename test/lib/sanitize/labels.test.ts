import { createRequire } from 'node:module';
import { expect, it } from 'vitest';
import { sanitize } from '../../../src/lib/sanitize/index.js';
import { renameLabels } from '../../../src/lib/sanitize/labels.js';
import { applySummary } from '../../../src/pipeline/render/summary.js';
import { render } from '../../support/render.js';
import { scenario } from '../../support/scenario.js';

const { tests } = createRequire(import.meta.url)('commonmark-spec') as { tests: { markdown: string }[] };

it('renames the labels of the CommonMark examples without changing how they render', () => {
  const texts = tests.map(({ markdown }) => sanitize(markdown.replaceAll('→', '\t')).text);
  const renamed = texts.map((text) => [text, renameLabels(text, 'p')] as const).filter(([a, b]) => a !== b);
  expect(renamed.length).toBeGreaterThan(50);
  expect(renamed.filter(([a, b]) => render(a).html !== render(b).html)).toEqual([]);
});

it('shows each item of a staged summary with its own links and footnotes', async () => {
  const { apply } = await scenario();
  const body = (name: string) => `See [d], \`[d]\`.[^1]\n\n[d]: https://github.com/${name}\n\n[^1]: Note ${name}`;
  const items = [body('one'), body('two'), 'Only [d] here'].map((text) => ({ type: 'add-comment', body: text }));
  const result = await apply({ staged: true, footer: false, 'add-comment': { max: 3 } }, items);
  const { urls, text, code } = render(applySummary(result));
  expect(urls.filter((url) => !url.includes('#'))).toEqual(['https://github.com/one', 'https://github.com/two']);
  for (const shown of ['Note one', 'Note two', 'Only [d] here']) expect(text).toContain(shown);
  expect(code).toEqual(['[d]', '[d]']);
});

it.each(['append', 'prepend', 'replace-island'])('keeps the links of a body and of an %s apart', async (operation) => {
  const { repo, apply } = await scenario();
  repo.issue(1).body = '[d]\n\n[d]: https://old.example/d\n[p]: https://old.example/p.png';
  const body = '![x][p] [P] [d]\n\n[d]: https://github.com/new';
  await apply({ footer: false, 'update-issue': { body: true } }, [{ type: 'update-issue', operation, body }]);
  expect(render(repo.issue(1).body ?? '').urls.sort()).toEqual(['https://github.com/new', 'https://old.example/d']);
});
