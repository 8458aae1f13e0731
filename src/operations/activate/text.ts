import { type SanitizeOptions, sanitize, sanitizeTitle } from '../../lib/sanitize/index.js';
import { paragraphs } from '../../lib/util/markdown.js';
import { parseTrigger } from './trigger.js';

/** A step output holds 120 KiB, which leaves room for a title. A UTF-16 unit takes up to three bytes. */
const MAX_BODY_BYTES = 120_000;

export const EVENT_TEXTS = ['text', 'title', 'body'] as const;

/**
 * The title and body, or the comment, made safe for a prompt. `text` is both. They are sanitized separately, as GitHub
 * renders them. If they were joined, a title that opens a code block would stop the body from being sanitized.
 */
export function eventTexts(
  event: string,
  payload: unknown,
  rules: SanitizeOptions,
): Record<(typeof EVENT_TEXTS)[number], string> {
  const written = parseTrigger(event, payload);
  if (!written) return { text: '', title: '', body: '' };
  const title = sanitizeTitle(written.title ?? '', rules).text;
  const whole = sanitize(written.body, rules).text;
  const fits = Buffer.byteLength(whole) <= MAX_BODY_BYTES;
  const body = fits ? whole : sanitize(written.body, { ...rules, maxLength: MAX_BODY_BYTES / 3 }).text;
  return { text: paragraphs(title, body), title, body };
}
