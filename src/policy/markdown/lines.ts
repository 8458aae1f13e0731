import MarkdownIt from 'markdown-it';

/** Consecutive lines of a prompt, with the position of the first. */
export interface Passage {
  readonly text: string;
  readonly file: string;
  readonly line: number;
}

export interface Line extends Passage {
  /** The line's text if it is outside fenced code, where headings and directives count; else empty. */
  readonly prose: string;
}

let parser: InstanceType<typeof MarkdownIt> | undefined;

export function linesOf({ text, file, line }: Passage): Line[] {
  parser ??= new MarkdownIt();
  const fences = parser.parse(text, {}).flatMap(({ type, map }) => (type === 'fence' && map ? [map] : []));
  return text.split('\n').map((one, index) => {
    const inCode = fences.some(([start, end]) => index >= start && index < end);
    return { text: one, file, line: line + index, prose: inCode ? '' : one };
  });
}

export function headingOf({ prose }: Line): { level: number; title: string } | undefined {
  const [, marks, title = ''] = /^ {0,3}(#{1,6})(?:[ \t]+(.*))?$/.exec(prose) ?? [];
  return marks ? { level: marks.length, title: title.trim() } : undefined;
}

/** A heading and its content, up to the next heading of its level or above. */
export function sectionOf(lines: readonly Line[], title: string): Line[] | undefined {
  const headings = lines.map(headingOf);
  const start = headings.findIndex((heading) => heading?.title === title);
  const level = headings[start]?.level;
  if (!level) return undefined;
  const end = headings.findIndex((heading, index) => index > start && heading && heading.level <= level);
  return lines.slice(start, end < 0 ? undefined : end);
}

export function textOf(lines: readonly Passage[]): string {
  return lines.map(({ text }) => text).join('\n');
}
