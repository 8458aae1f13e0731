import { createRequire } from 'node:module';
import { type DefaultTreeAdapterTypes as Dom, defaultTreeAdapter, html as namespaces, parseFragment } from 'parse5';

const cmark = createRequire(import.meta.url)('cmark-gfm') as { renderHtmlSync(text: string, options: object): string };

/** What a reader gets from a text, judged by GitHub's own parser and an HTML parser. */
interface Rendering {
  html: string;
  /** All visible text. */
  text: string;
  mentions: string[];
  references: string[];
  closings: string[];
  /** Every address in a link or an image, but for plain e-mail addresses, resolved against a page on GitHub. */
  urls: string[];
  comments: string[];
  /** The text of each `<code>`. */
  code: string[];
  elements: string[];
}

const PAGE = 'https://github.com/owner/repo/issues/';
const URL_ATTRIBUTES = ['href', 'src', 'srcset', 'cite', 'poster', 'longdesc', 'background', 'action'];
const GITHUB =
  /^https:\/\/(?:[\w-]*\.)*(?:github\.(?:com|io|dev)|github(?:usercontent|assets)\.com|codespaces\.new)(?::\d+)?\//;
const REFERENCE = String.raw`(?:[\w-]+/[\w.-]+#|#|GH-)\d+\b`;
const CLOSING = new RegExp(
  String.raw`\b(?:close[sd]?|fix(?:e[sd])?|resolve[sd]?):?[ \t]+(?:${REFERENCE}|<issue>)`,
  'gi',
);
/** A name that goes on with a dot and a letter is no mention. Only e-mail addresses may rely on that. */
const MAIL_DOMAIN = /(?<=\[bot\]|[\p{Ll}\p{Lu}])@[a-z\d-]+(?=\.[a-z])/gu;
const ACTIVE = /^(?:script|style|iframe|object|embed|form|svg|math|textarea|title|xmp|plaintext|base|meta|link)$/;
const FOOTER = 'footer-text';

function toHtml(markdown: string, footnotes: boolean): string {
  const extensions = { table: true, strikethrough: true, autolink: true, tasklist: true };
  return cmark.renderHtmlSync(markdown, { unsafe: true, footnotes, extensions });
}

function toDom(html: string): Dom.DocumentFragment {
  return parseFragment(defaultTreeAdapter.createElement('div', namespaces.NS.HTML, []), html, {});
}

function textOf(node: Dom.Node): string {
  if ('value' in node) return node.value;
  return 'childNodes' in node ? node.childNodes.map(textOf).join('') : '';
}

function urlsOf({ attrs }: Dom.Element): string[] {
  return attrs
    .filter(({ name }) => URL_ATTRIBUTES.includes(name))
    .flatMap(({ name, value }) => (name === 'srcset' ? value.split(/[\s,]+/) : value))
    .map((url) => (URL.canParse(url, PAGE) ? new URL(url, PAGE).href : url));
}

function isMailAddress(node: Dom.Element): boolean {
  return node.attrs[0]?.value.startsWith('mailto:') === true && /^[^\s:]+@|^$/.test(textOf(node));
}

export function render(markdown: string, { footnotes = true } = {}): Rendering {
  const html = toHtml(markdown, footnotes);
  const root = toDom(html);
  const found: Rendering = {
    html,
    text: textOf(root),
    mentions: [],
    references: [],
    closings: [],
    urls: [],
    comments: [],
    code: [],
    elements: [],
  };
  let prose = '';
  const visit = (node: Dom.ChildNode, filtered: boolean): void => {
    if ('data' in node) found.comments.push(node.data);
    if ('value' in node && filtered) {
      found.mentions.push(
        ...(node.value.replace(MAIL_DOMAIN, '').match(/(?<!\w)@[a-z0-9][a-z0-9-]*(?:\/[a-z0-9][\w-]*)?/gi) ?? []),
      );
      found.references.push(...(node.value.match(new RegExp(`(?<!\\w)${REFERENCE}`, 'gi')) ?? []));
      prose += node.value;
    }
    if (!('tagName' in node)) return;
    const urls = urlsOf(node);
    if (!isMailAddress(node)) found.urls.push(...urls);
    found.elements.push(node.tagName);
    if (node.tagName === 'code') found.code.push(textOf(node));
    const shelters = ['code', 'pre', 'a'].includes(node.tagName);
    if (shelters && filtered)
      prose += urls.some(
        (url) => /^https:\/\/github.com\/[^/]+\/[^/]+\/(?:issues|pull)\/\d/.test(url) && !url.startsWith(PAGE),
      )
        ? '<issue>'
        : '\n';
    for (const child of node.childNodes) visit(child, filtered && !shelters);
  };
  for (const node of root.childNodes) visit(node, true);
  found.closings = prose.match(CLOSING) ?? [];
  return found;
}

/** Whether a footer and a hidden marker after the text render outside everything that it opened. */
export function keepsFooter(markdown: string, { footnotes = true } = {}): boolean {
  const { childNodes } = toDom(toHtml(`${markdown}\n\n${FOOTER}\n\n<!--${FOOTER}-->`, footnotes));
  return (
    childNodes.some((node) => 'data' in node && node.data === FOOTER) &&
    childNodes.some(
      (node) =>
        'tagName' in node &&
        node.tagName === 'p' &&
        node.childNodes.some((child) => 'value' in child && child.value === FOOTER),
    )
  );
}

/** Everything in a text that the strict policy forbids, with footnotes (issues) and without (wikis). */
export function liveIn(markdown: string): string[] {
  const live = [true, false].flatMap((footnotes) => {
    const { mentions, closings, urls, comments, elements, text } = render(markdown, { footnotes });
    return [
      ...mentions,
      ...closings,
      ...urls.filter((url) => !GITHUB.test(url)),
      ...comments.map((comment) => `<!--${comment}-->`),
      ...elements.filter((name) => ACTIVE.test(name)),
      ...(text.match(/(?![\t\r\n])\p{Cc}|[\u202a-\u202e\u2066-\u2069]/gu) ?? []).map((hidden) => encodeURI(hidden)),
      ...(keepsFooter(markdown, { footnotes }) ? [] : ['swallowed footer']),
    ];
  });
  return [...new Set(live)];
}
