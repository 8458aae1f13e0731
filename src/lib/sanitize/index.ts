import type { Sanitized } from './edits.js';
import { findCode, MARKDOWN } from './markdown.js';
import { type SanitizeOptions, STRICT } from './options.js';
import { BRANCH, COMMIT_MESSAGE, LABEL, PLAIN, TITLE } from './plain-text.js';
import { clean } from './rounds.js';

export type { Sanitized } from './edits.js';
export type { SanitizeOptions } from './options.js';

/** For Markdown bodies. It closes any open markup, so text appended after a blank line renders normally. */
export function sanitize(text: string, options: SanitizeOptions = STRICT): Sanitized {
  return clean(text, MARKDOWN, options);
}

/** Returns one line. GitHub renders only code spans in a title, and a squash merge uses it as the commit subject. */
export function sanitizeTitle(text: string, options: SanitizeOptions = STRICT): Sanitized {
  return clean(text, TITLE, options);
}

export function sanitizeLabel(text: string, options: SanitizeOptions = STRICT): Sanitized {
  return clean(text, LABEL, options);
}

/** A valid git ref name in `[A-Za-z0-9_./-]`, at most 128 long. It may be empty. */
export function sanitizeBranch(text: string, options: SanitizeOptions = STRICT): Sanitized {
  return clean(text, BRANCH, options);
}

export function sanitizeCommitMessage(text: string, options: SanitizeOptions = STRICT): Sanitized {
  return clean(text, COMMIT_MESSAGE, options);
}

/** For values that are never rendered, such as paths and ids. It removes only secrets and control characters. */
export function sanitizePlain(text: string, options: SanitizeOptions = STRICT): Sanitized {
  return clean(text, PLAIN, options);
}

/** Replaces every match outside code blocks and code spans. */
export function replaceInProse(text: string, pattern: RegExp, replace: (match: string) => string): string {
  const everywhere = new RegExp(pattern, `${pattern.flags.replace(/[gy]/g, '')}g`);
  const matches = [...text.matchAll(everywhere)];
  if (matches.length === 0) return text;
  const code = findCode(text).reverse();
  let result = '';
  let done = 0;
  for (const { 0: found, index } of matches) {
    while ((code.at(-1)?.end ?? Number.POSITIVE_INFINITY) <= index) code.pop();
    if ((code.at(-1)?.start ?? text.length) < index + found.length) continue;
    result += text.slice(done, index) + replace(found);
    done = index + found.length;
  }
  return result + text.slice(done);
}
