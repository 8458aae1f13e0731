import { domainToASCII } from 'node:url';
import { lazyPattern } from '../util/patterns.js';
import { change, type Edit, matchesOf, REDACTED, type TextChange } from './edits.js';
import { allowsReference, ISSUE_URL, madeInert, repositoryOf } from './names.js';
import type { SanitizeOptions } from './options.js';

const GITHUB_HOSTS = [
  'github.com',
  'github.io',
  'githubusercontent.com',
  'githubassets.com',
  'github.dev',
  'codespaces.new',
];

/** Deliberately stricter than a browser: it accepts no user name, escapes or backslashes. */
const WEB_HOST =
  /^https?:\/\/([a-z0-9\u00c0-\u1fff\u3040-\ud7af][\w.\u00c0-\u1fff\u3040-\ud7af-]*)(?::\d+)?(?:[/?#]|$)/i;
/**
 * GitHub does not link a bare URL with any other kind of host, so its path would be read as prose.
 * https://github.github.com/gfm/#valid-domain
 */
const LINKED_HOST = /^(?:[\w.-]*\.[a-z\d-]+\.[a-z\d-]+|[a-z\d][a-z\d.-]*)$/i;
const LINKED_UNICODE_HOST = lazyPattern(String.raw`^[\p{L}\p{Nd}][\p{L}\p{M}\p{Nd}.-]*$`, 'u');
const MAX_HOST = 253;
const ABSOLUTE = /^(?:[a-z][a-z0-9+.-]*:|[/\\]{2})/i;
const NAMED_HOST = /^(?:[a-z]+:)?\/\/(?:[^/?#]*@)?([\w.-]{1,80})(?![\w.-])/i;
const ISSUE = new RegExp(`^${ISSUE_URL}`, 'i');
/**
 * Browsers skip these in and before a scheme.
 * https://url.spec.whatwg.org/#concept-basic-url-parser
 */
const BLANKS = /[^!-\uffff]/g;

export const BARE_URL_START = String.raw`(?:https?|ftp)://|www\.`;
const CJK = String.raw`\u3040-\u9fff\uac00-\ud7af`;
/**
 * Where the author meant a URL to end though no space follows: at a quote, a dash, CJK punctuation, or CJK after a
 * host.
 */
export const END_OF_URL = String.raw`[">\u2013-\u2026\u3000-\u303f\uff01-\uff0f\uff1a-\uff1f]|&(?:[lg]t|quot);|[${CJK}](?<=//[\w.-]{1,250}\.[a-z]{2,20}.)`;
/** In code, a host also ends at the programming language's punctuation. */
const URL_IN_CODE = lazyPattern(
  String.raw`(?<![a-z0-9])(?:${BARE_URL_START})(?:\[[\da-f:]*\]|[\p{L}\p{N}])[\p{sc=Latin}\p{sc=Cyrillic}\p{sc=Greek}\w.:@%$+~-]*(?:[/?#][^\s<>"'\x60]*|[${CJK}]*\.[\w.-]+(?:[/?#][^\s<>"'\x60]*)?)?`,
  'giu',
);

const hostsByOptions = new WeakMap<SanitizeOptions, Set<string>>();

/** A link that the policy does not allow. `shown` is its URL, if the policy lets that stay readable as code. */
export interface Blocked {
  edit: Edit;
  shown?: string;
}

function asciiHost(host: string): string {
  return /^[\w.-]*$/.test(host) ? host.toLowerCase() : domainToASCII(host);
}

function isLinkedHost(host: string): boolean {
  return host.length <= MAX_HOST && (LINKED_HOST.test(host) || LINKED_UNICODE_HOST().test(host));
}

function allowsHost(host: string, options: SanitizeOptions): boolean {
  let hosts = hostsByOptions.get(options);
  if (!hosts) {
    hosts = new Set([...GITHUB_HOSTS, ...(options.allowedDomains ?? []).map((name) => name.replace(/^\*\./, ''))]);
    hostsByOptions.set(options, hosts);
  }
  if (!isLinkedHost(host)) return false;
  const name = asciiHost(host);
  if (hosts.has(name)) return true;
  for (let dot = name.indexOf('.'); dot >= 0; dot = name.indexOf('.', dot + 1)) {
    if (hosts.has(name.slice(dot + 1))) return true;
  }
  return false;
}

function allowsPlainHttp(host: string, { httpHosts = [] }: SanitizeOptions): boolean {
  return isLinkedHost(host) && httpHosts.includes(asciiHost(host));
}

export function isIssueUrl(url: string): boolean {
  return ISSUE.test(url);
}

/** Encodes the characters that could break out of a code span, such as a backtick, a table's pipe or a line break. */
function escapeForCode(url: string): string {
  return url.replace(/[`|<>\s]/g, encodeURIComponent);
}

/** Checks a decoded URL against the policy. A relative URL stays on GitHub, so it is allowed. */
export function blockedLink(url: string, options: SanitizeOptions): Blocked | undefined {
  const host = WEB_HOST.exec(url)?.[1];
  const isHttps = /^https:/i.test(url);
  if (host && (isHttps ? allowsHost(host, options) : allowsPlainHttp(host, options))) {
    const repository = options.allowedReferences && isIssueUrl(url) ? repositoryOf(url, options) : undefined;
    if (repository === undefined || allowsReference(repository, options)) return undefined;
    return { edit: madeInert('reference', `to ${repository}`), shown: escapeForCode(url) };
  }
  if (!host && !ABSOLUTE.test(url.replace(BLANKS, ''))) return undefined;
  const name = NAMED_HOST.exec(url)?.[1];
  const link = `${isHttps ? 'link' : 'non-HTTPS link'}${name ? ` to ${name}` : ''}`;
  return options.blockedLinks === 'inert'
    ? { edit: { reason: 'link', detail: `${link} made inert` }, shown: escapeForCode(url) }
    : { edit: { reason: 'link', detail: `${link} removed` } };
}

/**
 * Checks a bare URL in prose, where `www.` means `http://www.`.
 * https://github.github.com/gfm/#extended-www-autolink
 */
export function blockedBareLink(url: string, options: SanitizeOptions): Blocked | undefined {
  if (!/^www\./i.test(url)) return blockedLink(url, options);
  // GitHub links `www.` only after certain characters, and elsewhere would read the path as prose.
  // https://github.github.com/gfm/#autolinks-extension-
  const blocked = blockedLink(`http://${url}`, { ...options, httpHosts: [] });
  return blocked?.shown ? { edit: blocked.edit, shown: escapeForCode(url) } : blocked;
}

/**
 * Drops the trailing punctuation that GitHub leaves out of a bare URL.
 * https://github.github.com/gfm/#extended-autolink-path-validation
 */
export function trimBareUrl(url: string): string {
  let unopened = url.includes(')') ? url.split(')').length - url.split('(').length : 0;
  let end = url.length;
  while (end > 1 && (`?!.,:;*_~'"`.includes(url.charAt(end - 1)) || (url[end - 1] === ')' && unopened-- > 0))) end--;
  return url.slice(0, end);
}

/** Redacts every URL that is not allowed, even in code. */
export function findBlockedUrls(text: string, options: SanitizeOptions): TextChange[] {
  return matchesOf(URL_IN_CODE(), text).flatMap(({ 0: word, index }) => {
    const url = trimBareUrl(word.split('](', 1)[0] ?? word);
    const blocked = blockedBareLink(url, options);
    if (blocked?.edit.reason !== 'link') return [];
    return change(index, index + url.length, blocked.shown ? `\`${blocked.shown}\`` : REDACTED, blocked.edit);
  });
}
