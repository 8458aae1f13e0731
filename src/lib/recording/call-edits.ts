import { describeEdits, type FieldEdit } from '../sanitize/describe.js';
import type { EditReason } from '../sanitize/edits.js';
import { asArray, asString, dig } from '../util/json.js';

const MAX_EDITS = 1000;
const FIELD = /^(?:[\w-]{1,64}|commit message)$/;

/**
 * For each reason: a pattern for the details that may be shown as logged, and the text to show for any other detail.
 */
const DETAILS: Readonly<Record<EditReason, readonly [pattern: RegExp | undefined, fallback: string]>> = {
  mention: [/^mention @[\w/-]{1,80} made inert$/, 'mention made inert'],
  'closing-keyword': [/^closing keyword [a-z]{3,8} made inert$/i, 'closing keyword made inert'],
  reference: [/^reference (?:to )?[\w./#-]{1,80} made inert$/, 'reference made inert'],
  link: [/^(?:non-HTTPS )?link (?:to [\w.-]{1,80} )?(?:removed|made inert)$/, 'link removed'],
  'slash-command': [/^slash command \/[\w-]{1,80} made inert$/, 'slash command made inert'],
  comment: [undefined, 'HTML comment removed'],
  html: [/^HTML attribute removed$/, 'HTML that is not allowed shown as text'],
  'control-character': [undefined, 'control or hidden characters removed'],
  secret: [undefined, 'secret redacted'],
  unclosed: [/^open (?:(?:code fence|HTML tag) closed|HTML comment shown as text)$/, 'open markup closed'],
  ambiguous: [undefined, 'Markdown that parsers read differently made plain'],
  format: [/^text (?:put on one line|made a valid branch name)$/, 'text reformatted'],
  'too-long': [/^text cut to \d{1,7} characters$/, 'text cut'],
  fallback: [undefined, 'text made plain, as it is too complex to check'],
};

function toEdit(value: unknown): FieldEdit[] {
  const [field = '', given = '', detail = ''] = ['field', 'reason', 'detail'].map((key) => asString(dig(value, key)));
  if (!FIELD.test(field) || !Object.hasOwn(DETAILS, given)) return [];
  const reason = given as EditReason;
  const [pattern, fallback] = DETAILS[reason];
  return [{ field, reason, detail: pattern?.test(detail) ? detail : fallback }];
}

/** The warnings for the edits that the call log holds. The agent can write that log, so only known phrases are shown. */
export function describeLoggedEdits(edits: unknown): string[] {
  return describeEdits(asArray(edits).slice(0, MAX_EDITS).flatMap(toEdit));
}
