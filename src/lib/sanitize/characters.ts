import { change, type Edit, matchesOf, type TextChange } from './edits.js';

const REMOVED: Edit = { reason: 'control-character', detail: 'control or hidden characters removed' };

/** The flags of England, Scotland and Wales are the only legitimate use of Unicode tag characters. */
const FLAG = String.raw`\u{1F3F4}\u{E0067}\u{E0062}(?:\u{E0065}\u{E006E}\u{E0067}|\u{E0073}\u{E0063}\u{E0074}|\u{E0077}\u{E006C}\u{E0073})\u{E007F}`;
const TERMINAL_ESCAPE = String.raw`(?:\x1b\[|\x9b)[0-?]*[ -/]*[@-~]|\x1b\][^\x07\x1b\r\n]*(?:\x07|\x1b\\)|\x1b[()][0-B]`;
const CONTROL = String.raw`\0-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ufeff\ufff9-\ufffb\ufffe\uffff\ud800-\udfff`;
/** One variation selector picks a glyph, but a sequence of them can carry hidden data. */
const SELECTOR = String.raw`[\ufe00-\ufe0f\u{E0100}-\u{E01EF}]`;

const HIDDEN = new RegExp(
  String.raw`(${FLAG})|${TERMINAL_ESCAPE}|[${CONTROL}\u{E0000}-\u{E007F}]|(?<=${SELECTOR})${SELECTOR}+`,
  'gu',
);
/**
 * Many times faster than `HIDDEN`, as it has no `u` flag. It passes over a lone selector, and over a whole astral character
 * outside the plane of the tags, which is what an emoji is.
 */
const MAYBE_HIDDEN = new RegExp(
  String.raw`[${CONTROL}\ufe00-\ufe0f](?<![\ud800-\udb3f](?=[\udc00-\udfff])|[\ud800-\udb3f][\udc00-\udfff]|[^\ufe00-\ufe0f][\ufe00-\ufe0f])`,
);

/** Terminal escapes, control characters, bidi overrides, tag characters and halves of surrogate pairs. */
export function findHiddenCharacters(text: string): TextChange[] {
  if (!MAYBE_HIDDEN.test(text)) return [];
  return matchesOf(HIDDEN, text)
    .filter(([, flag]) => !flag)
    .map((match) => change(match.index, match.index + match[0].length, '', REMOVED));
}
