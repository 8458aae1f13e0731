import { decodeHTMLAttribute } from 'entities/decode';
import { COMMENT_REMOVED, change, type Edit, matchAt, matchesOf } from './edits.js';
import { type Blocked, blockedLink, isIssueUrl } from './links.js';
import { ISSUE_LINK, NON_TEXT, type Scan } from './scan.js';
import { BLOCK_TAGS, isKeptTag, SHOWN_AS_TEXT } from './tags.js';

const OPEN_COMMENT: Edit = { reason: 'unclosed', detail: 'open HTML comment shown as text' };
const ATTRIBUTE_REMOVED: Edit = { reason: 'html', detail: 'HTML attribute removed' };

/**
 * CommonMark's tag syntax, which browsers parse the same way. Anything looser is escaped.
 * https://github.github.com/gfm/#raw-html
 */
const SPACE = '[ \\t\\r\\n]';
const ATTRIBUTE = `${SPACE}+([a-z_:][\\w:.-]*)(?:${SPACE}*=${SPACE}*(?:"([^"]*)"|'([^']*)'|([^ \\t\\r\\n"'=<>\`]+)))?`;
const TAG = new RegExp(`<(?:/([a-z][a-z0-9-]*)${SPACE}*|([a-z][a-z0-9-]*)(?:${ATTRIBUTE})*${SPACE}*/?)>`, 'iy');
const ATTRIBUTES = new RegExp(ATTRIBUTE, 'gi');
const URL_ATTRIBUTE = /^(?:href|src|srcset|cite|longdesc|poster|background|ping|action|formaction|data|usemap)$/;
const OPENS_DECLARATION = /<(?:\?|![a-z[]|[!/][^\s<>@]*@)/iy;
const OPENS_MARKUP = /<[a-z/!?]/iy;
/**
 * Elements in which GitHub links no mentions or references. In Markdown, their content must be too simple to form any
 * markup.
 */
const EXEMPT_IN_HTML = new Map(
  ['a', 'code', 'pre'].map((name) => [
    name,
    new RegExp(String.raw`[^<]*(?:<(?!/?(?:${name}|${BLOCK_TAGS})\b|!)[^<]*)*</(${name})>`, 'iy'),
  ]),
);
const EXEMPT_IN_MARKDOWN = /(?:[\w #/(){}=,'"+-]|(?<!www)\.|:(?!\/)|(?<![\w.+-])@)*<\/(a|code)>/iy;
/** A generic type or a comparison that looks like a tag: `Set<A>`, `Vec<Span>`, `a<b and c>d`. */
const TYPE_OR_COMPARISON = /^<(?:[A-Z][a-z]*|[a-z](?: [\w.]+)+ ?)>$/;
/** A name alone, with no content after it: `the <div> element`, `cp <source> <dest>`. */
const PLACEHOLDER = /<(?!(?:w?br|hr|p|li|t[dhr]|d[dt])>)[a-z]+>(?:[ .,;:)]|\s*$)/y;

function startsLine(text: string, at: number): boolean {
  let before = at - 1;
  while (text[before] === ' ' || text[before] === '\t') before--;
  return before < 0 || text[before] === '\n' || text[before] === '\r';
}

function readComment(scan: Scan, at: number): number {
  const { text } = scan;
  scan.lastCommentEnd ??= text.lastIndexOf('-->');
  if (scan.lastCommentEnd < at + 2) return scan.replace(at, at + 1, '&lt;', OPEN_COMMENT);
  const end = text.indexOf('-->', at + 2) + '-->'.length;
  // Remove the whole line, because a blank line would end the enclosing block.
  const fillsLine = startsLine(text, at) && matchAt(/[ \t]*[\r\n]/y, text, end);
  return scan.replace(fillsLine ? text.slice(0, at).trimEnd().length : at, end, '', COMMENT_REMOVED);
}

function urlsIn(attribute: string, value: string): string[] {
  if (!URL_ATTRIBUTE.test(attribute)) return [];
  return attribute === 'srcset' || attribute === 'ping' ? value.split(/[\s,]+/) : [value];
}

function isHarmful(name: string, value: string): boolean {
  return name.startsWith('on') || (name === 'style' && /url|image|[\\@]/i.test(value)) || value.includes('<!--');
}

function readAttributes(scan: Scan, tag: string, name: string, at: number): number {
  let rendersAs = /^(?:br|hr|img)$/.test(name) ? ' ' : '';
  const end = at + tag.length;
  let blocked: Blocked | undefined;
  let alt = '';
  for (const match of matchesOf(ATTRIBUTES, tag)) {
    const attribute = match[1]?.toLowerCase() ?? '';
    const raw = match[2] ?? match[3] ?? match[4] ?? '';
    const value = raw.includes('&') ? decodeHTMLAttribute(raw) : raw;
    const found = urlsIn(attribute, value)
      .map((url) => blockedLink(url, scan.options))
      .find(Boolean);
    if (attribute === 'alt') alt = raw.replaceAll('<', '&lt;').replace(/\s+/g, ' ');
    if (attribute === 'href' && isIssueUrl(value)) rendersAs = ISSUE_LINK;
    if (found || isHarmful(attribute, value)) {
      const start = at + match.index;
      scan.changes.push(change(start, start + match[0].length, '', found?.edit ?? ATTRIBUTE_REMOVED));
    }
    blocked ??= found;
  }
  if (blocked && name === 'img')
    return scan.replace(at, end, `${alt} ${scan.blockedNote(blocked)}`.trimStart(), blocked.edit);
  if (blocked && name !== 'source') scan.changes.push(change(end, end, `${scan.blockedNote(blocked)} `, blocked.edit));
  return scan.skip(at, end, rendersAs);
}

function readExemptContent(scan: Scan, name: string, from: number): number {
  const pattern = scan.isHtml ? EXEMPT_IN_HTML.get(name) : EXEMPT_IN_MARKDOWN;
  const match = pattern && matchAt(pattern, scan.text, from);
  if (match?.[1]?.toLowerCase() !== name) return from;
  const content = match[0].slice(0, match[0].lastIndexOf('<'));
  const end = from + content.length;
  scan.exemptRanges.push({ start: from, end });
  if (scan.isHtml) scan.unlinkedTo = Math.max(scan.unlinkedTo, end);
  if (name === 'a') return from;
  scan.code.push({ start: from, end });
  if (!scan.isHtml) return end;
  // Tags inside `<code>` still count as tags, and a numeric entity could encode a hidden character.
  return /<|&#/.test(content) ? from : scan.skip(from, end, NON_TEXT);
}

/** Whether an unclosed start tag in the middle of a line is prose that only happens to match an element's name. */
function isMeantAsText({ text, isHtml, context }: Scan, [tag, , name]: RegExpExecArray, at: number): boolean {
  if (!name || /^br$/i.test(name)) return false;
  if (!TYPE_OR_COMPARISON.test(tag) && (isHtml || !matchAt(PLACEHOLDER, text, at))) return false;
  return !startsLine(text, at) && !context.hasEndTag(name);
}

/** Reads what starts with `<`, and returns where it ends. */
export function readHtml(scan: Scan, at: number): number {
  const { text } = scan;
  if (text.startsWith('<!--', at)) return readComment(scan, at);
  if (!matchAt(OPENS_MARKUP, text, at)) return at + 1;
  const match = matchAt(TAG, text, at);
  const name = (match?.[1] ?? match?.[2] ?? '').toLowerCase();
  if (match && isKeptTag(name) && !isMeantAsText(scan, match, at)) {
    const closes = match[1] !== undefined;
    scan.tags.push({ name, closes, start: at });
    if (closes) return scan.skip(at, at + match[0].length, '');
    return readExemptContent(scan, name, readAttributes(scan, match[0], name, at));
  }
  // In Markdown an incomplete tag is already text, unless it could start an HTML block or a declaration.
  // https://github.github.com/gfm/#html-blocks
  const isText = !match && !scan.isHtml && !startsLine(text, at) && !matchAt(OPENS_DECLARATION, text, at);
  return isText ? at + 1 : scan.replace(at, at + 1, '&lt;', SHOWN_AS_TEXT);
}
