import { lazyPattern } from '../util/patterns.js';
import { type Edit, matchAt } from './edits.js';
import type { SanitizeOptions } from './options.js';

const DEFAULT_MAX_MENTIONS = 50;

const LOGIN = String.raw`[a-z0-9](?:[\w-]*[a-z0-9-])?`;
const REPOSITORY = String.raw`[a-z0-9][\w-]{0,38}/[\w.-]{1,100}`;

// These are pattern sources, which callers combine and compile case-insensitively.
/**
 * A user or a team.
 * https://docs.github.com/en/get-started/writing-on-github/getting-started-with-writing-and-formatting-on-github/basic-writing-and-formatting-syntax#mentioning-people-and-teams
 */
export const MENTION = `@${LOGIN}(?:/${LOGIN})?`;
/**
 * `#1` or `GH-1`.
 * https://docs.github.com/en/get-started/writing-on-github/working-with-advanced-formatting/autolinked-references-and-urls
 */
export const REFERENCE = String.raw`(?:#|gh-)\d+(?![a-z0-9])`;
export const ISSUE_URL = String.raw`https?://(?!redirect\.)[\w.:-]{1,255}/${REPOSITORY}/(?:issues|pull|discussions)/\d`;
/**
 * The keywords that close an issue.
 * https://docs.github.com/en/issues/tracking-your-work-with-issues/using-issues/linking-a-pull-request-to-an-issue
 */
export const KEYWORD = '(?:close[sd]?|fix(?:e[sd])?|resolve[sd]?)';
/** What a keyword can close. A temporary id counts, as it becomes a reference later. */
export const CLOSABLE = String.raw`(?:(?:${REPOSITORY})?#(?:\d|aw_)|gh-\d|${ISSUE_URL})`;

const REPOSITORY_AT_END = new RegExp(`${REPOSITORY}$`, 'i');
const LONGEST_REPOSITORY = 140;
const MAIL_DOMAIN = lazyPattern(
  String.raw`(?<=\[bot\])@users\.noreply\.|(?<=[\p{Ll}\p{Lu}])@[a-z\d-]+\.[a-z]{2,}(?![a-z:])`,
  'uy',
);

/** The `owner/repo` directly before a `#`, or an empty string. */
export function repositoryBefore(text: string, at: number): string {
  if (text[at] !== '#' || !/[\w.-]/.test(text[at - 1] ?? '')) return '';
  let start = at;
  while (start > 0 && at - start < LONGEST_REPOSITORY && /[\w./-]/.test(text.charAt(start - 1))) start--;
  const word = text.slice(start, at);
  const slash = word.lastIndexOf('/');
  if (slash < 0) return '';
  return REPOSITORY_AT_END.exec(word.slice(Math.max(word.lastIndexOf('/', slash - 1), slash - 39, 0)))?.[0] ?? '';
}

/** The `owner/repo` of an issue's URL. Undefined for another site, where a link creates no cross-reference. */
export function repositoryOf(issueUrl: string, { server }: SanitizeOptions): string | undefined {
  const [, , authority = '', owner, name] = issueUrl.split('/', 5);
  const host = authority.toLowerCase().replace(/\.?(?::\d*)?$/, '');
  return host === server || /(?:^|\.)github\.com$/.test(host) ? `${owner}/${name}` : undefined;
}

/** Whether an `@` is part of an e-mail address although no ASCII letter precedes it, as after `[bot]` or `josé`. */
export function isInMailAddress(text: string, at: number): boolean {
  return text.charAt(at - 1) > '@' && matchAt(MAIL_DOMAIN(), text, at) !== null;
}

/** Whether the policy allows a reference. An empty name means the repository where the text is posted. */
export function allowsReference(name: string, { allowedReferences, repository = '' }: SanitizeOptions): boolean {
  if (!allowedReferences) return true;
  const here = repository.toLowerCase();
  const target = name.toLowerCase() || here;
  return allowedReferences.some((allowed) => (allowed === 'repo' ? here : allowed.toLowerCase()) === target);
}

export function madeInert(reason: 'mention' | 'closing-keyword' | 'reference' | 'slash-command', what: string): Edit {
  return { reason, detail: `${reason.replace('-', ' ')} ${what.slice(0, 80)} made inert` };
}

/** Counts the mentions and closing keywords that one pass over a text leaves active, against the policy's limits. */
export class Quota {
  private readonly mentioned = new Set<string>();
  private closings = 0;

  constructor(readonly options: SanitizeOptions) {}

  tryMention(mention: string): boolean {
    const { allowMention, maxMentions = DEFAULT_MAX_MENTIONS } = this.options;
    const name = mention.slice('@'.length).toLowerCase();
    if (this.mentioned.has(name)) return true;
    if (this.mentioned.size >= maxMentions || !allowMention?.(name)) return false;
    this.mentioned.add(name);
    return true;
  }

  tryClosingKeyword(): boolean {
    return this.closings++ < (this.options.maxClosingKeywords ?? 0);
  }
}
