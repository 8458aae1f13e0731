import { Refusal } from '../../lib/util/errors.js';
import type { JsonObject } from '../../lib/util/json.js';

const TRIAL_WORD = /^(?:test|testing|placeholder|dummy)$/;
const FILLER_WORD =
  /^(?:this|is|just|only|a|an|the|my|pr|pull|request|issue|discussion|title|body|description|content|text|please|ignore|\d|123)$/;
const MAX_TRIAL_LENGTH = 200;

/** The words of a text that has nothing but filler in it. `#4` is no filler: it says what is meant. */
function fillerIn(text: unknown): string[] | undefined {
  if (typeof text !== 'string' || text.length > MAX_TRIAL_LENGTH) return undefined;
  const words = text.toLowerCase().match(/#?[\p{L}\p{N}]+/gu) ?? [];
  return words.every((word) => TRIAL_WORD.test(word) || FILLER_WORD.test(word)) ? words : undefined;
}

function withoutPrefix(title: string, prefix: string): string {
  const start = prefix.trim();
  return title.toLowerCase().startsWith(start.toLowerCase()) ? title.slice(start.length) : title;
}

/** Agents sometimes try a tool out. A title and a body that are both filler are taken for that. */
export function refuseTrialCall({ title, body }: JsonObject, titlePrefix = ''): void {
  if (typeof title !== 'string') return;
  const inTitle = fillerIn(title) ?? fillerIn(withoutPrefix(title, titlePrefix));
  const inBody = fillerIn(body);
  if (inTitle && inBody && [...inTitle, ...inBody].some((word) => TRIAL_WORD.test(word))) {
    throw new Refusal(
      'This looks like a trial of the tool. Calls are real, and are published: send only the finished title and body.',
    );
  }
}
