import { describe, expect, it } from 'vitest';
import { type SanitizeOptions, sanitize } from '../../../src/lib/sanitize/index.js';
import { liveIn, render } from '../../support/render.js';

const clean = (text: string, options: SanitizeOptions) => sanitize(text, options).text;

describe('links', () => {
  const allowedDomains = ['example.org', '*.example.net', 'xn--bcher-kva.example'];

  it.each([
    'https://example.org',
    'https://a.b.EXAMPLE.org:8443/x',
    'https://docs.example.net/@a',
    'https://example.net',
    'https://my_app.example.net',
    'https://Bücher.example/a',
  ])('keeps %s', (url) => expect(clean(`${url} [a](${url})`, { allowedDomains })).toBe(`${url} [a](${url})`));

  it.each([
    'http://example.org',
    'https://notexample.org',
    'https://example.org.evil.example',
    'https://example.org@evil.example',
    'https://example.org:1@evil.example',
    'https://evil.example\\a.example.org',
    'https://evil.example#.example.org',
    'https://exаmple.org',
    'https://・.example.org/@octocat',
    'https://㈠.example.org',
    'https://a_b.é.example.org/@octocat',
    'https://evil.example_www.é.example.org',
  ])('redacts %s', (url) => expect(clean(`${url} [a](${url})`, { allowedDomains })).toBe('(redacted) a (redacted)'));

  it('keeps an address readable as code', () => {
    const text = clean('[a](https://x.example/`|) www.x.example.\n\n<p>http://x.example</p>', {
      blockedLinks: 'inert',
    });
    expect(text).toBe('a (`https://x.example/%60%7C`) `www.x.example`.\n\n<p><code>http://x.example</code></p>');
    expect(liveIn(text)).toEqual([]);
  });

  it('redacts in code on request', () => {
    const text = '`http://x.example`\n\n```\nget("https://x.example/a") https://github.com/a\n```';
    expect(clean(text, { blockedLinks: 'redact-everywhere' })).toBe(
      '`(redacted)`\n\n```\nget("(redacted)") https://github.com/a\n```',
    );
  });

  it('keeps allowed hosts in code, whatever follows them', () => {
    const text = '`f(https://github.com);[https://github.com] {https://github.com} https://github.com\\n`';
    expect(clean(text, { blockedLinks: 'redact-everywhere' })).toBe(text);
    expect(clean('`f(http://[::1]:80);g(https://例え.jp/a)`', { blockedLinks: 'redact-everywhere' })).toBe(
      '`f((redacted));g((redacted))`',
    );
  });

  it('shows an address once if it is its own text', () => {
    const text = '[https://x.example](https://x.example) [https://y.example](https://x.example)';
    expect(clean(text, { blockedLinks: 'inert' })).toBe(
      '`https://x.example` `https://y.example` (`https://x.example`)',
    );
  });

  it('names the host once, and nothing else of the address', () => {
    expect(sanitize('https://u:pw@x.example/?q=1 https://x.example').edits).toEqual([
      { reason: 'link', detail: 'link to x.example removed' },
    ]);
  });
});

describe('mentions', () => {
  const allowMention = (name: string) => name.startsWith('ok');

  it('counts distinct allowed names only', () => {
    expect(clean('@no @ok1 @OK1 @ok2/team @ok3 @ok1', { allowMention, maxMentions: 2 })).toBe(
      '`@no` @ok1 @OK1 @ok2/team `@ok3` @ok1',
    );
  });

  it('keeps fifty by default', () => {
    const text = Array.from({ length: 60 }, (_, index) => `@ok${index}`).join(' ');
    expect(render(clean(text, { allowMention })).mentions).toHaveLength(50);
  });

  it('does not let an allowed name allow a longer one', () => {
    const text = clean('@ok</b>ay @ok&#97;y @ok/team', { allowMention: (name) => name === 'ok' });
    expect(render(text).mentions).toEqual([]);
  });
});

describe('references', () => {
  const text = '#1 GH-2 o/r#3 x/y#4 https://github.com/o/r/issues/5 [a](https://github.com/x/y/pull/6) #aw_x1y';

  it('all stay by default', () => expect(clean(text, {})).toBe(text));

  it('none stays with an empty list', () => {
    expect(clean(text, { allowedReferences: [], repository: 'o/r' })).toBe(
      '`#1` `GH-2` `o/r#3` `x/y#4` `https://github.com/o/r/issues/5` a (`https://github.com/x/y/pull/6`) #aw_x1y',
    );
  });

  it.each(['repo', 'o/r'])('%s keeps those of the repository', (name) => {
    expect(clean(text, { allowedReferences: [name], repository: 'O/R' })).toBe(
      '#1 GH-2 o/r#3 `x/y#4` https://github.com/o/r/issues/5 a (`https://github.com/x/y/pull/6`) #aw_x1y',
    );
  });

  it('repo keeps bare ones when the repository is unknown', () => {
    expect(clean('#1 o/r#2', { allowedReferences: ['repo'] })).toBe('#1 `o/r#2`');
  });

  it("are the issue URLs of GitHub and of the server, and not another site's", () => {
    const options = { allowedReferences: [], allowedDomains: ['example.org'], server: 'git.example.org' };
    expect(clean('https://git.example.org/o/r/issues/1 https://example.org/o/r/issues/1', options)).toBe(
      '`https://git.example.org/o/r/issues/1` https://example.org/o/r/issues/1',
    );
  });

  it('counts one right after an e-mail address', () => {
    expect(clean('a@b.co#1 b.co#2', { allowedReferences: [] })).toBe('a@b.co`#1` b.co#2');
  });

  it('keeps the first closing keywords', () => {
    expect(clean('Fixes #1, closes #aw_x1y, resolves #3', { maxClosingKeywords: 2 })).toBe(
      'Fixes #1, closes #aw_x1y, `resolves` #3',
    );
  });
});

describe('maxLength', () => {
  it('leaves a text that fits', () => expect(sanitize('abc', { maxLength: 3 })).toEqual({ text: 'abc', edits: [] }));

  it('closes what the cut opens, and puts the note outside', () => {
    const { text, edits } = sanitize(`<details>\n\n\`\`\`\n${'@line\n'.repeat(100)}\`\`\`\n\n</details>`, {
      maxLength: 100,
    });
    expect(text).toMatch(/@line\n```\n\n<\/details>\n\n\*\(truncated\)\*$/);
    expect(edits.map((edit) => edit.reason)).toContain('too-long');
  });

  it('notes the cut of a huge text, even if what was read then fits', () => {
    expect(clean(`a ${'\u0000'.repeat(100_000)} b`, { maxLength: 1000 })).toBe('a \n\n*(truncated)*');
  });

  it('splits no number, which would name another issue', () => {
    expect(clean(`${'字'.repeat(20)}#123456${'字'.repeat(40)}`, { maxLength: 39 })).toBe(
      `${'字'.repeat(20)}#\n\n*(truncated)*`,
    );
  });

  it('respects every limit, and splits no character', () => {
    const family = '👨\u200d👩\u200d👧';
    const text = `${family.repeat(6)}\`@octocat\`[a](https://github.com/x)<b>${family}</b>${'e\u0301'.repeat(20)}`;
    for (let maxLength = 0; maxLength < text.length; maxLength++) {
      const cut = clean(text, { maxLength });
      expect(cut.length).toBeLessThanOrEqual(maxLength);
      expect(cut.replaceAll(family, '')).not.toMatch(/[\u200d\ud800-\udfff]/);
      expect(liveIn(cut)).toEqual([]);
      expect(clean(cut, { maxLength })).toBe(cut);
    }
  });
});
