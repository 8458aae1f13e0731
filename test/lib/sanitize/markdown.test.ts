import { describe, expect, it } from 'vitest';
import { replaceInProse, sanitize } from '../../../src/lib/sanitize/index.js';
import { keepsFooter, liveIn, render } from '../../support/render.js';
import { faultsIn } from './generated-texts.js';

describe('harmless text stays byte for byte', () => {
  it.each([
    '```ts\n@Injectable()\nclass A<T> {} // fixes #1 http://localhost\n```',
    '~~~\n<!-- kept -->\n~~~\n',
    'Steps:\r\n\r\n1. Run\r\n\r\n   ```sh\r\n\tnpm i @scope/x\r\n   ```\r\n',
    '> > ```go\n> > \tfmt.Println("@a")\n> > ```',
    '- a\n  - b\n\n        @indented code',
    '````suggestion\n```\n@a\n```\n````',
    'Use `@types/node`, ``a ` @b`` and `wrapped\n@span`.',
    '<pre><code>curl http://localhost @file</code></pre>',
    'Call <code>@Test</code> with <kbd>Ctrl</kbd>+<kbd>C</kbd><br>x<sup>2</sup>',
    '<details open>\n<summary><b>Log</b></summary>\n\n- a\n\n</details>',
    '<table>\n<tr><td>\n\n`@a`\n\n</td></tr>\n</table>',
    '<ul><li>a<li>b</ul>',
    'Results:\n| a | b |\n|:--|--:|\n| `@x \\| y` | 1 < 2 |',
    'Привет, κόσμε, 你好（世界）！ می\u200cخواهم \u200fשלום',
    '👨\u200d👩\u200d👧 🇳🇿 ❤\ufe0f 1\ufe0f\u20e3 🏴\u{e0067}\u{e0062}\u{e0077}\u{e006c}\u{e0073}\u{e007f}',
    '$a<b$ and $f[i](x, y) \\{z\\}$\n\n$$\n\\sum_{i<n} x_i\n$$',
    '![plot](https://github.com/o/r/blob/assets/x/abc.png?raw=true)',
    'https://raw.githubusercontent.com/o/r/main/@scope/x.json, (https://o.github.io/a_(b)).',
    '[@octocat](https://github.com/octocat "@title") and [@hubot]\n\n[@hubot]: https://github.com/hubot',
    '[![ci][badge]](../actions) [[fix] title](#top) [[`abc`](/o/r)]\n\n[badge]: https://github.com/b.svg',
    'Mail a.b@example.org or <c@example.org>.',
    'A claim.[^1][^2]\n\n[^1]: See `x` and [this](https://github.com).\n[^2]: More.',
    '- [ ] \n- [x] see `@a`',
    'The prefix #1, a fixture/repo#2, and the fix for #3. See #aw_x1y.',
    '/etc/hosts is read first',
    'a stray ` and <3',
    'A[^1][^2][^3]\n\n[^1]: 2020. A book\n[^2]: [a](/a "b"), a < b\n[^3]:\n    - c\n\n    See https://github.com/o/r.',
    '<pre>\n<b>$</b> curl http://localhost @file\n</pre>\n<pre><code>a < b && @c\n</code></pre>',
    '<p><a href="https://github.com/o"><b>@octocat</b> www.example.org</a></p>',
    'Co-authored-by: ci[bot] <1+ci[bot]@users.noreply.github.com>, josé@example.org',
    '[www.example.org](https://github.com/o/site) [https://github.com/?to=http://x.example](/a)',
    '<p>"https://github.com" &lt;https://github.com&gt;</p>',
    '见 https://github.com/o/r/wiki/首页，"https://github.com".',
    'Call <code>@app.route(path="/", x=1)</code> first',
    'A claim.[^1]\n\n[^1]: One.\n\n    Two, with `@a`.',
    '<b>one\n\ntwo</b> x<BR>y <B>z</B> and <sub> small </sub>',
  ])('%j', (text) => {
    expect(sanitize(text)).toEqual({ text, edits: [] });
    expect(liveIn(text)).toEqual([]);
  });
});

describe('live text is made inert with the least change', () => {
  it.each([
    ['Hi @octocat, _@acme/core_.', 'Hi `@octocat`, _`@acme/core`_.', 'mention'],
    ['&commat;oct&#111;cat\r\n\tnext', '`@octocat`\r\n\tnext', 'mention'],
    ['`a`@b`c`', '`a` `@b` `c`', 'mention'],
    ['@a@b', '`@a` `@b`', 'mention'],
    ['<div>\n`@octocat`\n</div>', '<div>\n`<code>@octocat</code>`\n</div>', 'mention'],
    ['> a\n> b @c', '> a\n> b `@c`', 'mention'],
    ['**Fixes** GH-1', '**`Fixes`** GH-1', 'closing-keyword'],
    ['closes: #aw_x1y', '`closes`: #aw_x1y', 'closing-keyword'],
    [
      'fixed [it][1]\n\n[1]: https://github.com/o/r/pull/1',
      '`fixed` [it][1]\n\n[1]: https://github.com/o/r/pull/1',
      'closing-keyword',
    ],
    ['A [*study*](https://evil.example "t").', 'A *study* (redacted).', 'link'],
    ['[![a](//evil.example/i)](https://github.com)', '[a (redacted)](https://github.com)', 'link'],
    ['[a][1] [b]\n\n[1]: ftp://x\n[b]: /b\n', 'a (redacted) [b]\n\n[b]: /b\n', 'link'],
    ['[a](javascript:alert(1)) <vscode://x>', 'a (redacted) (redacted)', 'link'],
    ['见https://evil.example/a。然后', '见(redacted)。然后', 'link'],
    ['a <img alt="chart" src="&#104ttp://evil.example">', 'a chart (redacted)', 'link'],
    ['x <a href="\\\\evil.example">a</a>', 'x <a>(redacted) a</a>', 'link'],
    ['<p><source srcset="/a 1x, //evil.example 2x"></p>', '<p><source></p>', 'link'],
    ['a<!-- b\nc -->d', 'ad', 'comment'],
    ['<div>\n  <!-- a -->\n    b\n</div>', '<div>\n    b\n</div>', 'comment'],
    ['a\n\n[//]: # (hidden)\n', 'a\n\n', 'comment'],
    ['<source>a', '&lt;source>a', 'ambiguous'],
    ['a List<T> b', 'a List&lt;T> b', 'html'],
    ['<example>\n```\n<Port>\n```\n</example>', '&lt;example>\n```\n<Port>\n```\n&lt;/example>', 'html'],
    ['Set<A>, Vec<Span> and <a href="/a">b</a>', 'Set&lt;A>, Vec&lt;Span> and <a href="/a">b</a>', 'html'],
    ['if a<b and c>d', 'if a&lt;b and c>d', 'html'],
    ['Run cp <source> in the <div>.', 'Run cp &lt;source> in the &lt;div>.', 'html'],
    ['vector<std::string> <xsl:if/>', 'vector&lt;std::string> &lt;xsl:if/>', 'html'],
    ['on[i](std::move(x))', 'on[i]\\(std::move(x))', 'ambiguous'],
    ['[https://evil.example](https://evil.example)', '(redacted)', 'link'],
    ['[see www.evil.example] [www.evil.example](//b)', '[see (redacted)] (redacted)', 'link'],
    ['{"url":"https://evil.example/a","id":1}', '{"url":"(redacted)","id":1}', 'link'],
    ['访问https://evil.example查看', '访问(redacted)查看', 'link'],
    ['见https://github.com，或https://o.github.io。', '见<https://github.com>，或<https://o.github.io>。', 'ambiguous'],
    ['https://github.com。evil.example', '<https://github.com>。evil.example', 'ambiguous'],
    ['<p>https://github.com。evil.example</p>', '<p>https://github.com 。evil.example</p>', 'ambiguous'],
    ['é@octocat. 请@octocat.md', 'é`@octocat`. 请`@octocat`.md', 'mention'],
    ['&#47;deploy', '`/deploy`', 'slash-command'],
    ['\u200b\\/deploy', '\u200b`/deploy`', 'slash-command'],
    ['a <b>open', 'a <b>open\n\n</b>', 'unclosed'],
    ['a <b onclick="x()">b</b>', 'a <b>b</b>', 'html'],
    ['\n/deploy now', '\n`/deploy` now', 'slash-command'],
    ['/2fa reset', '`/2fa` reset', 'slash-command'],
    ['\ufeffa\u001b]0;title\u0007b\u2066c\u{e0041}\ud800&#x202E;', 'abc', 'control-character'],
    ['````js\na', '````js\na\n````', 'unclosed'],
    ['<details>\n\n<b>a', '<details>\n\n<b>a\n\n</b>\n</details>', 'unclosed'],
    ['<pre>\na', '<pre>\na\n\n</pre>', 'unclosed'],
    ['<!-- a\n\nb', '&lt;!-- a\n\nb', 'unclosed'],
  ])('%j', (text, expected, reason) => {
    const result = sanitize(text);
    expect(result.text).toBe(expected);
    expect(result.edits.map((edit) => edit.reason)).toContain(reason);
    expect(faultsIn(text)).toEqual([]);
  });
});

describe('what only GitHub reads as live', () => {
  it.each([
    ['code spans after a stray run', '`` `a` `@octocat`'],
    ['a run too long to open a span', `${'`'.repeat(81)}@octocat${'`'.repeat(81)}`],
    ['an address that takes in a backtick', 'https://github.com/` @octocat `'],
    ['a destination with an open parenthesis', '[a](//evil.example/( )'],
    ['an escape spelt by an entity', '[a](https&#92;://evil.example)'],
    ['a table without a pipe', '`a\n:-\n@octocat`'],
    ['an indented line after a definition', '[a]: /b\n    @octocat'],
    ['an indented line in a footnote', '[^1]\n\n[^1]: a\n\n    @octocat'],
    ['a backtick that a footnote leaves open', '[^1]\n\n[^1]: a\n\n    `b\n`@octocat`'],
    ['a footnote that a lazy line carries on', '[^1]\n\n[^1]:\n\n    a\nb\n\n    @octocat'],
    ["a backtick in a footnote's link", '[^1]\n\n[^1]:[`](/a)\n`@octocat`'],
    ['a link that a footnote ends early', '[[^1]@octocat](/a)\n\n[^1]: a'],
    ['a link around a link', '[[^1][a](/a "b")](https://github.com/a)@octocat'],
    ['an address that is no link', '@https://github.com__'],
    ['an item of a list that was closed', '<details><ul></details><li></ul>'],
    ['a tag outside its paragraph', 'a </p><sub>\n\n</sub>b'],
    ['a keyword in a link that ends early', '[[^1]fixes ](/a)#1\n\n[^1]: a'],
    ['a backtick in a label after a footnote', '[^1][`](/a)\n`@octocat`\n\n[^1]: a'],
    ['a bidi override spelt in an autolink', '<https://github.com/a&#x202e;>'],
    ['a lazy indented line', '10.   a\n    # @octocat'],
    ['an indented quote marker', '> ```\n    > x\n> ```\n> ```\n> @octocat'],
    ['a lone tag on a lazy line', '> a\n<b>\n`@octocat`'],
    ['a definition behind a checkbox', '[a]\n\n- [ ] [a]: //evil.example'],
    ['a fence after an empty task', '- [ ] \n\n  ```\n'],
    ['a row of dashes taken for a header', '`a\n@octocat`\n|-|\n|-|'],
    ['an empty item that spaces keep open', '1. \n     \n     @octocat'],
    ['a lone www', 'On the www. Later'],
    ['an image that is a link', '![^[@a]](/a "@octocat")\n\n[@a]: /a'],
    ['a source tag in a definition', '[a]:\n<source>\n# `@octocat`'],
    ['an item that holds only a definition', '* [a]: /b\n\n\n   ```'],
    ['the longest label', `[${'a'.repeat(1000)}]\n\n[${'a'.repeat(1000)}]: //evil.example`],
    ['a name joined across a stray end tag', '@</b>octocat'],
    ['a link that a tag ends early', '[</a>@octocat](/a)'],
    ['code that a block ends early', '<table><td><code></td><td>@octocat</code></table>'],
    ['a keyword after an at sign', 'a@fixes #1'],
    ['an end tag in an image', '<details>\n\n![</details>](/a)'],
    ['an end tag in a cell', '<details>\n\n|a|\n|-|\n|</details>|'],
    ['a table left open in a quote', '> <table>'],
    ['a list item that a list keeps open', '<li><ul></li>'],
    ['a link opened around a cell', '<table><a href="/a"><p><td>'],
    ['a comment that another hides', '<!<!-- -->-- a -->x <!-- b -->'],
  ])('%s', (_, text) => {
    expect(liveIn(text)).not.toEqual([]);
    expect(faultsIn(text)).toEqual([]);
    expect(sanitize(text).edits.map((edit) => edit.reason)).not.toContain('fallback');
  });
});

describe('text too complex to check is shown as code', () => {
  it.each([
    ['deep quotes', `${'>'.repeat(200)} @octocat`],
    ['layers of comments', `${'<!'.repeat(20)}${'---->'.repeat(20)} @octocat`],
    ['too many blocks to read twice', `@octocat\n\n${'#\n'.repeat(30_000)}`],
    ['too many open tags', '<b>'.repeat(500)],
    ['lazy lines without end', `@octocat\n\n${'> #\nb\n'.repeat(2000)}`],
  ])('%s', (_, text) => {
    const result = sanitize(text);
    expect(result.edits.map((edit) => edit.reason)).toEqual(['fallback']);
    expect(render(result.text).code).toEqual([`${text}\n`]);
    expect(faultsIn(text)).toEqual([]);
  });

  it('is not broken by a fence longer than GitHub counts', () => {
    const text = `${'`'.repeat(300)}\n${'`'.repeat(260)}\n@octocat\n${'`'.repeat(300)}`;
    expect(liveIn(text)).toContain('@octocat');
    expect(faultsIn(text)).toEqual([]);
  });

  it('handles a tag that is megabytes long', () => {
    expect(sanitize(`<b ${'a '.repeat(1_500_000)}`).edits.map((edit) => edit.reason)).toEqual(['fallback']);
  });

  it('does not apply to a long ordinary text that needs every kind of edit', () => {
    const rows = '| 12 | ok | @octocat | 3 |\n'.repeat(2000);
    const text = `/run\n\n<details>\n\n<!-- a -->\u001b[0m\n\n|a|b|c|d|\n|-|-|-|-|\n${rows}\nc <!-- d --> @e\n\n\`\`\`\nlog`;
    const result = sanitize(text);
    expect(result.edits.map((edit) => edit.reason)).not.toContain('fallback');
    expect(keepsFooter(result.text)).toBe(true);
    expect(sanitize(text, { maxLength: 50_000 }).edits.map((edit) => edit.reason)).not.toContain('fallback');
  });
});

describe('replaceInProse', () => {
  it('leaves code alone', () => {
    const text = '#aw_a `#aw_a` <code>#aw_a</code>\n\n    #aw_a\n\n|#aw_b|`#aw_b`|\n|-|-|\n\n```\n#aw_a\n```\n#aw_c';
    expect(replaceInProse(text, /#aw_\w+/, (id) => `$&${id.at(-1)}`)).toBe(
      '$&a `#aw_a` <code>#aw_a</code>\n\n    #aw_a\n\n|$&b|`#aw_b`|\n|-|-|\n\n```\n#aw_a\n```\n$&c',
    );
  });
});
