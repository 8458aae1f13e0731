const WORD_REACH = 80;

/** The longest start of a text within `length`. It ends with a whole word if one is near, else a whole character. */
export function startOf(text: string, length: number): string {
  if (length <= 0) return '';
  const from = Math.max(0, length - WORD_REACH);
  const near = text.slice(from, length + 1);
  const space = near.search(/[ \t\r\n]+[^ \t\r\n]*$/);
  if (space > 0 && from + space >= length / 2) return text.slice(0, from + space);
  const character = new Intl.Segmenter().segment(text.slice(0, length + WORD_REACH)).containing(length);
  const end = character?.index ?? length;
  // Part of a number would refer to another issue.
  const digits = /\d/.test(text.charAt(end)) ? /(?<!\d)\d{1,12}$/.exec(text.slice(from, end)) : null;
  return text.slice(0, end - (digits?.[0].length ?? 0));
}
