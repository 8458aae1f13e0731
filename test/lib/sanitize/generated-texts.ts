import fc from 'fast-check';
import { sanitize } from '../../../src/lib/sanitize/index.js';
import { liveIn } from '../../support/render.js';

// biome-ignore format: one row for each family
const BLOCKS = [
  '\n', '\n', '\n', '\n', '\n', '\n', '\n\n', '\n\n', '\r\n', '\r', ' ', ' ', '  ', '   ', '    ', '\n  ', '\n    ', '\t', '\u00a0',
  '> ', '>', '\n> ', '- ', '\n- ', '-', '1. ', '10.  ', '2) ', '# ', '---', '===', '```', '\n```\n', '~~~', '````', '- [ ] ',
  '|', ' | ', '\\|', '\n-|-\n', '\n|-|\n', '\n:-', 'a|b', '[^1]: ', '\n[^1]:', '[^1]', '[x]: ', '\n[x]: /a', '\n[y]: //evil.example\n',
];
// biome-ignore format: one row for each family
const INLINES = [
  '`', '`', '``', '\\', '*', '**', '_', '~~', '"', "'", '(', ')', ':', '.', '/', 'a', 'word', '&', '&amp;', '&#96;', '!',
  '[', ']', '![', '](', '](/a)', '](/a "', '")', '[x]', '[y]', '[]', '[^', 'https://github.com', 'https://github.com/o/r/issues/1',
];
// biome-ignore format: one row for each family
const HTML = [
  '<', '>', '<!--', '-->', '<?', '?>', '<!X', '<![CDATA[', '<T>', '<script>', '<textarea>', '<source>', '<br>', '<p>', '</p>',
  '<b>', '</b>', '<sub>', '</sub>', '<div>', '</div>', '<details>', '</details>', '<pre>', '</pre>', '<code>', '</code>',
  '<table>', '</table>', '<td>', '</td>', '<ul>', '</ul>', '<li>', '</li>', '<blockquote>', '</blockquote>', '<h1>', '</h2>',
  '<a href="/a">', '</a>', '<a href="', '">', '<img src=', '<b title="',
];
// biome-ignore format: one row for each family
const LIVE = [
  '@octocat', ' @octocat ', '`@octocat`', '`@octocat`', '@', '&#64;octocat', 'a@b.co', 'fixes #1', 'fixes ', '#1', '&#x202e;', '\u001b[0m',
  'https://evil.example', 'www.evil.example', '//evil.example', '[a](//evil.example)', '<img src="//evil.example">', '<http://evil.example>',
  'https://', 'www.', '。', '的', 'é', '.co', '&gt;', '<B>', '<a::b>',
];
// biome-ignore format: one row for each family
const ADDRESSES = [
  'https://', 'ftp://', 'www.', 'https://github.com', 'https://github.com', 'https://evil.example', 'evil.example', '.github.com', '/', '.', '_', '@', ':',
  '。', '的', '’', '"', '>', '&gt;', '<', ' ', '\n', '\\', '`', '*', '[', '[^', '![', ']', '](/a)', '](//b)', '(', ')', '<code>', '</code>', 'é',
  '・', '.github.com/@octocat',
];
// biome-ignore format: one row for each family
const FOOTNOTES = [
  '\n', '\n', '\n    ', '\n\n    ', '\n\n', ' ', '   ', '\t', '- ', '2. ', '# ', '> ', '```', '|', '\n    -|-', '[^1]', '[^2]: ',
  'a', '`', '`@octocat`', '@octocat', 'fixes ', '#1', '[', '](https://github.com/a)', ' https://github.com/a', '[a](/a "b")', '< ', '<b>', '\\',
];
// biome-ignore format: one row for each family
const REFERENCES = [
  '#1', '#1', ' #1', 'o/r#1', 'GH-1', '#aw_abc', '#', 'fixes', 'Closed: ', 'fi', 'x', ' ', ' ', '\n', '\n\n', '*', '`', '\\', '[', ']', '|', 'www', '\u200b',
];

function joined(pieces: string[]): fc.Arbitrary<string> {
  const piece = fc.noBias(fc.constantFrom(...pieces));
  return fc.array(piece, { minLength: 1, maxLength: 24, size: 'max' }).map((parts) => parts.join(''));
}

/** Short texts made of Markdown's trickiest syntax. Small sets of fragments find deeper bugs than the full set does. */
export const tangled = fc.oneof(
  joined([...BLOCKS, ...INLINES, ...HTML, ...LIVE]),
  joined([...BLOCKS, '@octocat', '`@octocat`', '`', 'a', '<b>', '<div>', '[a](//evil.example)']),
  joined([...INLINES, ...LIVE, ' ', '\n', '<', '>', '\n\n[x]: /a\n\n']),
  joined(ADDRESSES),
  joined(REFERENCES),
  joined(FOOTNOTES).map((text) => `[^1]\n\n[^1]:${text}`),
  joined([
    ...HTML,
    '\n',
    '\n',
    '\n\n',
    '\n\n',
    '> ',
    '- ',
    '  ',
    '|',
    '\n|-|\n',
    '*',
    'a',
    '`',
    '@octocat',
    '[',
    '![',
    '](/a)',
  ]),
);

/** What is wrong with the sanitizer's result for a text. */
export function faultsIn(text: string): string[] {
  const once = sanitize(text);
  const twice = sanitize(once.text);
  return [
    ...liveIn(once.text),
    ...(twice.text === once.text && twice.edits.length === 0 ? [] : ['changed by a second pass']),
    ...(once.text === text || once.edits.length > 0 ? [] : ['changed without an edit']),
  ];
}
