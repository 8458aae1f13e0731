import { outline } from './blocks.js';
import { LABEL } from './definitions.js';
import { matchAt, matchesOf, type Range } from './edits.js';
import { readMarkup } from './inline.js';
import { partsOf } from './markdown.js';
import { STRICT } from './options.js';
import { parser } from './parser.js';
import { DocumentContext, Scan } from './scan.js';

// Link definitions and footnotes apply to a whole page, so texts that share a page can change each other's links.
// https://github.github.com/gfm/#link-reference-definitions

type Label = Range & { label: string };

interface Labels {
  /** The labels that the text defines, normalized. */
  defined: Set<string>;
  /** The labels of link definitions and of reference links. */
  links: Label[];
  /** Everything in brackets outside code and HTML, which a definition could turn into a link or a footnote. */
  bracketed: Label[];
}

const DEFINITION = new RegExp(`${LABEL}:`, 'y');
const DEFINITIONS = new RegExp(DEFINITION, 'g');
const BRACKETED = new RegExp(String.raw`\\[^]|${LABEL}`, 'g');
const ZERO_WIDTH_SPACE = '&#8203;';

function keyOf(label: string): string {
  return parser().utils.normalizeReference(label.replace(/[\r\n][ \t>]*/g, ' '));
}

function bracketedIn({ text, code }: Scan): Label[] {
  const spans = code.toReversed();
  return matchesOf(BRACKETED, text).flatMap(({ 0: found, 1: label, index }) => {
    while ((spans.at(-1)?.end ?? Number.POSITIVE_INFINITY) <= index) spans.pop();
    const isCode = (spans.at(-1)?.start ?? Number.POSITIVE_INFINITY) <= index;
    return label === undefined || isCode ? [] : { start: index, end: index + found.length, label };
  });
}

function findLabels(text: string): Labels {
  const blocks = outline(text)?.blocks ?? [];
  const context = new DocumentContext(text, blocks, STRICT);
  const found: Labels = { defined: new Set(), links: [], bracketed: [] };
  for (const { kind, start, text: source } of blocks.flatMap(partsOf)) {
    if (kind === 'code' || kind === 'html' || !source.includes(']')) continue;
    const toAbsolute = (entry: Label): Label => ({ ...entry, start: start + entry.start, end: start + entry.end });
    const label = kind === 'definition' || kind === 'footnote' ? matchAt(DEFINITION, source, 0)?.[1] : undefined;
    if (label) found.defined.add(keyOf(label));
    if (kind === 'definition') {
      if (label) found.links.push(toAbsolute({ start: 0, end: label.length + 2, label }));
      continue;
    }
    const scan = new Scan(source, false, context);
    readMarkup(scan);
    for (const entry of scan.references) found.links.push(toAbsolute(entry));
    for (const entry of bracketedIn(scan)) found.bracketed.push(toAbsolute(entry));
  }
  return found;
}

function replaceLabels(text: string, labels: Label[], rename: (label: string) => string | undefined): string {
  let result = '';
  let done = 0;
  for (const { start, end, label } of labels.sort((a, b) => a.start - b.start)) {
    const name = start < done ? undefined : rename(label);
    if (name === undefined) continue;
    result += `${text.slice(done, start)}[${name}]`;
    done = end;
  }
  return result + text.slice(done);
}

/** A sanitized text that renders the same, with each label that it defines renamed to `PREFIX-N`. */
export function renameLabels(text: string, prefix: string): string {
  if (!text.includes(']:')) return text;
  const { defined, links, bracketed } = findLabels(text);
  const names = new Map([...defined].map((key, index) => [key, `${key[0] === '^' ? '^' : ''}${prefix}-${index + 1}`]));
  const footnotes = bracketed.filter(({ label }) => label[0] === '^');
  return replaceLabels(text, [...links, ...footnotes], (label) => names.get(keyOf(label)));
}

/** A sanitized text that uses none of the definitions in `other`, and overrides none of them. */
export function isolateLabels(text: string, other: string, prefix: string): string {
  // Nobody sanitized the other text, so whatever looks like a definition counts as one.
  const taken = new Set(matchesOf(DEFINITIONS, other).map(([, label = '']) => keyOf(label)));
  if (taken.size === 0) return text;
  const collides = [...findLabels(text).defined].some((key) => taken.has(key));
  const renamed = collides ? renameLabels(text, prefix) : text;
  const paddings = new Map<string, string>();
  return replaceLabels(renamed, findLabels(renamed).bracketed, (label) => {
    let padding = paddings.get(keyOf(label)) ?? '';
    while (taken.has(keyOf(label + padding))) padding += ZERO_WIDTH_SPACE;
    paddings.set(keyOf(label), padding);
    return padding ? label + padding : undefined;
  });
}
