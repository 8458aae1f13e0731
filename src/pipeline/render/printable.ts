// biome-ignore lint/suspicious/noControlCharactersInRegex: the pattern exists to escape control characters
const UNPRINTABLE = /[\u0000-\u0008\u000b-\u001f\u007f-\u009f\u2028\u2029\u202a-\u202e\u2066-\u2069]/g;

const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** Text with its control characters and bidi overrides escaped. Line feeds and tabs stay. */
export function visible(text: string): string {
  return text.replace(/\r\n/g, '\n').replace(UNPRINTABLE, escaped);
}

/**
 * Untrusted text for a terminal or a job's log. The Actions runner obeys `::command::` at the start of a line, and
 * `##[command]` anywhere in one.
 */
export function printable(text: string): string {
  return visible(text)
    .replaceAll('##[', '##\\[')
    .replace(/^([^\S\n]*)::/gm, '$1\\::');
}

/** JSON that is just as safe to print, and still parses to the same value. */
export function printableJson(value: unknown, indent?: number): string {
  return JSON.stringify(value, null, indent).replace(UNPRINTABLE, escaped).replaceAll('##[', '#\\u0023[');
}
