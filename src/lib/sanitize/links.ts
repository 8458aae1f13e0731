import { domainToASCII } from 'node:url';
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

/** Narrower than a browser's reading on purpose: no user name, no escapes, no backslashes. */
const WEB_HOST =
  /^https?:\/\/([a-z0-9\u00c0-\u1fff\u3040-\ud7af][\w.\u00c0-\u1fff\u3040-\ud7af-]*)(?::\d+)?(?:[/?#]|$)/i;
/** GitHub makes no link of a bare address with any other host, so that its path would be read as prose. */
const LINKED_HOST = /^(?:[\w.-]*\.[a-zA-Z0-9-]+\.[a-zA-Z0-9-]+|[\p{L}\p{Nd}][\p{L}\p{M}\p{Nd}.-]*)$/u;
const MAX_HOST = 253;
const ABSOLUTE = /^(?:[a-z][a-z0-9+.-]*:|[/\\]{2})/i;
const NAMED_HOST = /^(?:[a-z]+:)?\/\/(?:[^/?#]*@)?([\w.-]{1,80})(?![\w.-])/i;
const ISSUE = new RegExp(`^${ISSUE_URL}`, 'i');
/** Browsers skip these in and before a scheme. */
const BLANKS = /[^!-\uffff]/g;

export const BARE_URL_START = String.raw`(?:https?|ftp)://|www\.`;
const CJK = String.raw`\u3040-\u9fff\uac00-\ud7af`;
/** Where a writer's address ends though no space follows: at a quote, a dash, CJK punctuation, or CJK after a host. */
export const END_OF_ADDRESS = String.raw`[">\u2013-\u2026\u3000-\u303f\uff01-\uff0f\uff1a-\uff1f]|&(?:[lg]t|quot);|[${CJK}](?<=//[\w.-]{1,250}\.[a-z]{2,20}.)`;
/** In code, a host also ends at the marks of the language around it. */
const URL_IN_CODE = new RegExp(
  String.raw`(?<![a-z0-9])(?:${BARE_URL_START})(?:\[[\da-f:]*\]|[\p{L}\p{N}])[\p{sc=Latin}\p{sc=Cyrillic}\p{sc=Greek}\w.:@%$+~-]*(?:[/?#][^\s<>"'\x60]*|[${CJK}]*\.[\w.-]+(?:[/?#][^\s<>"'\x60]*)?)?`,
  'giu',
);

const hostsByOptions = new WeakMap<SanitizeOptions, Set<string>>();

/** A link that may not stay live. `shown` is its address where that may stay readable, as code. */
export interface Blocked {
  edit: Edit;
  shown?: string;
}

function asciiHost(host: string): string {
  return /^[\w.-]*$/.test(host) ? host.toLowerCase() : domainToASCII(host);
}

function allowsHost(host: string, options: SanitizeOptions): boolean {
  let hosts = hostsByOptions.get(options);
  if (!hosts) {
    hosts = new Set([...GITHUB_HOSTS, ...(options.allowedDomains ?? []).map((name) => name.replace(/^\*\./, ''))]);
    hostsByOptions.set(options, hosts);
  }
  if (host.length > MAX_HOST || !LINKED_HOST.test(host)) return false;
  const name = `.${asciiHost(host)}`;
  for (let dot = name.indexOf('.'); dot >= 0; dot = name.indexOf('.', dot + 1)) {
    if (hosts.has(name.slice(dot + 1))) return true;
  }
  return false;
}

function allowsPlainHttp(host: string, { httpHosts = [] }: SanitizeOptions): boolean {
  return host.length <= MAX_HOST && LINKED_HOST.test(host) && httpHosts.includes(asciiHost(host));
}

export function isIssueUrl(url: string): boolean {
  return ISSUE.test(url);
}

/** In code, only a backtick, a table's pipe or a line's end could break out. */
function readable(url: string): string {
  return url.replace(/[`|<>\s]/g, encodeURIComponent);
}

/** Judges a decoded address. A relative one stays on GitHub, and so is allowed. */
export function blockedLink(url: string, options: SanitizeOptions): Blocked | undefined {
  const host = WEB_HOST.exec(url)?.[1];
  const isHttps = /^https:/i.test(url);
  if (host && (isHttps ? allowsHost(host, options) : allowsPlainHttp(host, options))) {
    const repository = options.allowedReferences && isIssueUrl(url) ? repositoryOf(url, options) : undefined;
    if (repository === undefined || allowsReference(repository, options)) return undefined;
    return { edit: madeInert('reference', `to ${repository}`), shown: readable(url) };
  }
  if (!host && !ABSOLUTE.test(url.replace(BLANKS, ''))) return undefined;
  const name = NAMED_HOST.exec(url)?.[1];
  const link = `${isHttps ? 'link' : 'non-HTTPS link'}${name ? ` to ${name}` : ''}`;
  return options.blockedLinks === 'inert'
    ? { edit: { reason: 'link', detail: `${link} made inert` }, shown: readable(url) }
    : { edit: { reason: 'link', detail: `${link} removed` } };
}

/** Judges an address in running text, where `www.` stands for `http://www.`. */
export function blockedBareLink(url: string, options: SanitizeOptions): Blocked | undefined {
  if (!/^www\./i.test(url)) return blockedLink(url, options);
  // GitHub links `www.` only after certain characters, and elsewhere would read the path as prose.
  const blocked = blockedLink(`http://${url}`, { ...options, httpHosts: [] });
  return blocked?.shown ? { edit: blocked.edit, shown: readable(url) } : blocked;
}

/** Drops the punctuation that GitHub leaves out of an address in running text. */
export function trimBareUrl(url: string): string {
  let unopened = url.includes(')') ? url.split(')').length - url.split('(').length : 0;
  let end = url.length;
  while (end > 1 && (`?!.,:;*_~'"`.includes(url.charAt(end - 1)) || (url[end - 1] === ')' && unopened-- > 0))) end--;
  return url.slice(0, end);
}

/** Redacts every address that is not allowed, without regard to where it stands. */
export function findBlockedUrls(text: string, options: SanitizeOptions): TextChange[] {
  return matchesOf(URL_IN_CODE, text).flatMap(({ 0: word, index }) => {
    const url = trimBareUrl(word.split('](', 1)[0] ?? word);
    const blocked = blockedBareLink(url, options);
    if (blocked?.edit.reason !== 'link') return [];
    return change(index, index + url.length, blocked.shown ? `\`${blocked.shown}\`` : REDACTED, blocked.edit);
  });
}
