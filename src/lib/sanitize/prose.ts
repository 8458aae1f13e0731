import { findHiddenCharacters } from './characters.js';
import { change, type Edit, matchAt, matchesOf } from './edits.js';
import {
  allowsReference,
  CLOSABLE,
  isInMailAddress,
  KEYWORD,
  MENTION,
  madeInert,
  type Quota,
  REFERENCE,
  repositoryBefore,
} from './names.js';
import { Rendered } from './rendered.js';
import { findSecretChanges } from './rounds.js';
import { ISSUE_LINK, NON_TEXT, type Scan } from './scan.js';

const CLOSING = String.raw`${KEYWORD}(?![a-z0-9])(?=[\s:*_~]*(?:${CLOSABLE}|${ISSUE_LINK}))`;
/** A mention is matched by lookahead, because the name in an allowed mention could end in a closing keyword. */
const NAMES = new RegExp(`(?=(${MENTION}))@|(${CLOSING})`, 'gi');
const NAMES_AND_REFERENCES = new RegExp(`${NAMES.source}|${REFERENCE}`, 'gi');
const AFTER_MAIL_ADDRESS = /(?<=@[\w.-]+)/y;
/** Prose needs no check unless it has one of these, or markup that joins text or links to an issue. */
const MAYBE_LIVE = /[@&\\]|#[\da]|gh-\d|\/(?:issues|pull|discussions)\//i;

/** An e-mail address becomes a link, and then a `#` right after it starts a word. */
function followsMailAddress(text: string, at: number): boolean {
  return text[at] === '#' && matchAt(AFTER_MAIL_ADDRESS, text, at) !== null;
}

function wrapInCode(scan: Scan, rendered: Rendered, from: number, to: number, edit: Edit): void {
  const last = rendered.endOfJoined(from, to);
  const [start, end] = [rendered.source(from, 'start'), rendered.source(last - 1, 'end')];
  scan.changes.push(change(start, end, scan.asCode(rendered.slice(from, last), start, end), edit));
}

function findNames(scan: Scan, rendered: Rendered, quota: Quota): void {
  const { text } = rendered;
  const exemptRanges = scan.exemptRanges.sort((a, b) => b.start - a.start);
  let wrappedTo = -1;
  for (const match of matchesOf(scan.options.allowedReferences ? NAMES_AND_REFERENCES : NAMES, text)) {
    const { 1: mention, 2: keyword, index } = match;
    if (index < wrappedTo) continue;
    const found = rendered.slice(index, index + (mention ?? match[0]).length);
    const repository = repositoryBefore(text, index);
    const [from, to] = [Math.max(index - repository.length, wrappedTo), index + found.length];
    const start = rendered.source(index, 'start');
    while ((exemptRanges.at(-1)?.end ?? Number.POSITIVE_INFINITY) <= start) exemptRanges.pop();
    if ((exemptRanges.at(-1)?.start ?? Number.POSITIVE_INFINITY) <= start) continue;
    if (!repository && index !== wrappedTo && rendered.isInsideWord(index) && !followsMailAddress(text, index))
      continue;
    let edit: Edit | undefined;
    if (mention) {
      if (isInMailAddress(scan.text, start)) continue;
      if (!rendered.isVerbatim(index, to) || !quota.tryMention(found)) edit = madeInert('mention', found);
    } else if (keyword) {
      if (!quota.tryClosingKeyword()) edit = madeInert('closing-keyword', found);
    } else if (!allowsReference(repository, scan.options)) edit = madeInert('reference', repository + found);
    if (!edit) continue;
    wrapInCode(scan, rendered, from, to, edit);
    wrappedTo = to;
  }
}

/**
 * Finds the mentions, references, closing keywords and secrets in a block's prose, even if entities or escapes encode
 * them. Call it after `readMarkup`.
 */
export function readProse(scan: Scan, quota: Quota): void {
  const joins = scan.markup.some(({ rendersAs }) => rendersAs !== NON_TEXT);
  if (!scan.thorough && !joins && !MAYBE_LIVE.test(scan.text)) return;
  const rendered = new Rendered(scan);
  findNames(scan, rendered, quota);
  if (!scan.thorough && !joins && !rendered.mayBeEncoded) return;
  for (const found of [...findHiddenCharacters(rendered.text), ...findSecretChanges(rendered.text, scan.options)]) {
    scan.changes.push({
      ...found,
      start: rendered.source(found.start, 'start'),
      end: rendered.source(found.end - 1, 'end'),
    });
  }
}
