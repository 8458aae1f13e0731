import { type Edit, matchAt } from './edits.js';
import type { SanitizeOptions } from './options.js';

const DEFAULT_MAX_MENTIONS = 50;

const LOGIN = String.raw`[a-z0-9](?:[\w-]*[a-z0-9-])?`;
const REPOSITORY = String.raw`[a-z0-9][\w-]{0,38}/[\w.-]{1,100}`;

// The patterns here are sources, to be joined and compiled without regard to case.
export const MENTION = `@${LOGIN}(?:/${LOGIN})?`;
export const REFERENCE = String.raw`(?:#|gh-)\d+(?![a-z0-9])`;
export const ISSUE_URL = String.raw`https?://(?!redirect\.)[\w.:-]{1,255}/${REPOSITORY}/(?:issues|pull|discussions)/\d`;
export const KEYWORD = '(?:close[sd]?|fix(?:e[sd])?|resolve[sd]?)';
/** What a keyword can close. A temporary id counts, as it becomes a reference later. */
export const CLOSABLE = String.raw`(?:(?:${REPOSITORY})?#(?:\d|aw_)|gh-\d|${ISSUE_URL})`;

const REPOSITORY_AT_END = new RegExp(`${REPOSITORY}$`, 'i');
const LONGEST_REPOSITORY = 140;
const MAIL_DOMAIN = /(?<=\[bot\])@users\.noreply\.|(?<=[\p{Ll}\p{Lu}])@[a-z\d-]+\.[a-z]{2,}(?![a-z:])/uy;

/** The `owner/repo` that stands right before a `#`, or nothing. */
export function repositoryBefore(text: string, at: number): string {
  if (text[at] !== '#' || !/[\w.-]/.test(text[at - 1] ?? '')) return '';
  let start = at;
  while (start > 0 && at - start < LONGEST_REPOSITORY && /[\w./-]/.test(text.charAt(start - 1))) start--;
  const word = text.slice(start, at);
  const slash = word.lastIndexOf('/');
  if (slash < 0) return '';
  return REPOSITORY_AT_END.exec(word.slice(Math.max(word.lastIndexOf('/', slash - 1), slash - 39, 0)))?.[0] ?? '';
}

/** The `owner/repo` of an issue's URL. Undefined for another site, where a link leaves no trace. */
export function repositoryOf(issueUrl: string, { server }: SanitizeOptions): string | undefined {
  const [, , authority = '', owner, name] = issueUrl.split('/', 5);
  const host = authority.toLowerCase().replace(/\.?(?::\d*)?$/, '');
  return host === server || /(?:^|\.)github\.com$/.test(host) ? `${owner}/${name}` : undefined;
}

/** Whether an `@` that follows no ASCII letter is still an e-mail address's: a bot's, or that of `josé`. */
export function isInMailAddress(text: string, at: number): boolean {
  return matchAt(MAIL_DOMAIN, text, at) !== null;
}

/** Whether a reference may stay live. An empty name is the repository where the text is posted. */
export function allowsReference(name: string, { allowedReferences, repository = '' }: SanitizeOptions): boolean {
  if (!allowedReferences) return true;
  const here = repository.toLowerCase();
  const target = name.toLowerCase() || here;
  return allowedReferences.some((allowed) => (allowed === 'repo' ? here : allowed.toLowerCase()) === target);
}

export function madeInert(reason: 'mention' | 'closing-keyword' | 'reference' | 'slash-command', what: string): Edit {
  return { reason, detail: `${reason.replace('-', ' ')} ${what.slice(0, 80)} made inert` };
}

/** Counts what stays live in one reading of one text. */
export class Allowance {
  private readonly mentioned = new Set<string>();
  private closings = 0;

  constructor(readonly options: SanitizeOptions) {}

  takesMention(mention: string): boolean {
    const { allowMention, maxMentions = DEFAULT_MAX_MENTIONS } = this.options;
    const name = mention.slice('@'.length).toLowerCase();
    if (this.mentioned.has(name)) return true;
    if (this.mentioned.size >= maxMentions || !allowMention?.(name)) return false;
    this.mentioned.add(name);
    return true;
  }

  takesClosingKeyword(): boolean {
    return this.closings++ < (this.options.maxClosingKeywords ?? 0);
  }
}
