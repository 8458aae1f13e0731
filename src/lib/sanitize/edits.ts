export type EditReason =
  | 'mention'
  | 'closing-keyword'
  | 'reference'
  | 'link'
  | 'comment'
  | 'html'
  | 'slash-command'
  | 'control-character'
  | 'secret'
  | 'unclosed'
  | 'ambiguous'
  | 'format'
  | 'too-long'
  | 'fallback';

export interface Edit {
  reason: EditReason;
  /** One short phrase for the agent or a person. It holds no secret and no control character. */
  detail: string;
}

export interface Sanitized {
  text: string;
  edits: Edit[];
}

export interface Range {
  start: number;
  end: number;
}

/** A pending edit, which replaces the range with `text`. */
export interface TextChange extends Range {
  text: string;
  edit: Edit;
}

export const REDACTED = '(redacted)';

export const AMBIGUOUS: Edit = { reason: 'ambiguous', detail: 'Markdown that parsers read differently made plain' };

export const COMMENT_REMOVED: Edit = { reason: 'comment', detail: 'HTML comment removed' };

export function change(start: number, end: number, text: string, edit: Edit): TextChange {
  return { start, end, text, edit };
}

/**
 * Inserts a backslash, so that the punctuation character at this offset starts no markup.
 * https://github.github.com/gfm/#backslash-escapes
 */
export function escapeAt(at: number): TextChange {
  return change(at, at, '\\', AMBIGUOUS);
}

/** Applies the changes. One that overlaps an earlier one is skipped, and the next round finds it again. */
export function applyChanges({ text, edits }: Sanitized, changes: TextChange[]): Sanitized {
  const made = [...edits];
  const parts: string[] = [];
  let done = 0;
  let last: TextChange | undefined;
  for (const next of changes.sort((a, b) => a.start - b.start || a.end - b.end)) {
    if (next.start < done || (next.start === last?.start && next.text === last.text)) continue;
    parts.push(text.slice(done, next.start), next.text);
    done = next.end;
    if (next.edit.detail !== last?.edit.detail) made.push(next.edit);
    last = next;
  }
  parts.push(text.slice(done));
  return { text: parts.join(''), edits: made };
}

/** `matchAll` without its copy of the pattern, which costs more than the search does in a short text. */
export function matchesOf(pattern: RegExp, text: string): RegExpExecArray[] {
  const matches: RegExpExecArray[] = [];
  pattern.lastIndex = 0;
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
    matches.push(match);
    if (match[0] === '') pattern.lastIndex++;
  }
  return matches;
}

/** Runs a sticky or global pattern from an offset. */
export function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}
