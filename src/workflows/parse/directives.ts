/** The `{{#if}}` and `{{#runtime-import}}` of a prompt. The compiler and the run read them with this one parser. */

import { posix } from 'node:path';
import { quote } from '../../lib/util/text.js';
import { type Line, linesOf, sectionOf } from '../../policy/markdown/lines.js';
import { readMarkdown } from '../../policy/source.js';

const CONDITION = String.raw`\s+(?:\$\{\{(?<wrapped>(?:'[^'\n]*'|[^'\n])*?)\}\}\s*|(?<bare>(?:'[^'\n]*'|[^'\n])+?))`;
const FORMS = [
  `(?:(?<if>#if)|(?<elseif>#?else[ _-]?if))${CONDITION}`,
  String.raw`(?<else>#?else)\s*`,
  String.raw`(?<end>/if|#endif)\s*`,
  String.raw`#runtime-import(?<optional>\?)?[ \t]+(?<target>[^\n]+?)\s*`,
];
const DIRECTIVE = String.raw`\{\{(?:${FORMS.join('|')})\}\}`;

export interface Text {
  readonly kind: 'text';
  readonly text: string;
  readonly offset: number;
}

export interface FileImport {
  readonly kind: 'import';
  readonly target: string;
  readonly optional: boolean;
  readonly offset: number;
}

export interface Branch {
  /** Undefined for `{{else}}`. */
  readonly condition?: string;
  readonly offset: number;
  /** The directive with no `${{ }}`, and with its line if it has one to itself. */
  readonly opening: string;
  readonly parts: Part[];
}

interface Block {
  readonly kind: 'if';
  readonly branches: Branch[];
  readonly offset: number;
  closing: string;
}

export type Part = Text | FileImport | Block;

export class TemplateError extends Error {
  constructor(
    message: string,
    readonly offset: number,
  ) {
    super(message);
  }
}

/** The text with blanks where a directive is only shown: in fenced code, or alone between backticks. */
function withoutCode(text: string): string {
  const blank = (part: string): string => ' '.repeat(part.length);
  return linesOf({ text, file: '', line: 1 })
    .map(({ text: line, prose }) => prose || blank(line))
    .join('\n')
    .replace(/`\{\{(?:[^`{}\n]|\$\{\{[^`}\n]*\}\})*\}\}`|(`[^`\n]+`)/g, (span, other?: string) => other ?? blank(span));
}

/** Throws a `TemplateError` where the directives do not pair up. */
export function parseTemplate(text: string): Part[] {
  const top: Part[] = [];
  const open: Block[] = [];
  const add = (part: Part): unknown => (open.at(-1)?.branches.at(-1)?.parts ?? top).push(part);
  let done = 0;
  for (const { 0: written, index: offset, groups = {} } of withoutCode(text).matchAll(new RegExp(DIRECTIVE, 'g'))) {
    const block = open.at(-1);
    // Other template languages have an else too.
    if (groups.else && !block) continue;
    const lineStart = text.lastIndexOf('\n', offset) + 1;
    const rest = /^[ \t]*(\n|$)/.exec(text.slice(offset + written.length))?.[0];
    const takesLine = !groups.target && rest !== undefined && text.slice(lineStart, offset).trim() === '';
    add({ kind: 'text', text: text.slice(done, takesLine ? lineStart : offset), offset: done });
    done = offset + written.length + (takesLine ? rest.length : 0);

    const condition = (groups.wrapped ?? groups.bare)?.trim();
    const plain = groups.wrapped === undefined ? written : `{{${groups.if ?? groups.elseif} ${condition}}}`;
    const opening = takesLine ? text.slice(lineStart, offset) + plain + rest : plain;
    const branch: Branch = { condition, offset, opening, parts: [] };
    if (groups.target) add({ kind: 'import', target: groups.target, optional: Boolean(groups.optional), offset });
    else if (groups.if) {
      const opened: Block = { kind: 'if', branches: [branch], offset, closing: '' };
      add(opened);
      open.push(opened);
    } else if (!block) throw new TemplateError(`${quote(written)} has no {{#if}} before it. Remove it.`, offset);
    else if (groups.end) {
      block.closing = opening;
      open.pop();
    } else if (block.branches.at(-1)?.condition !== undefined) block.branches.push(branch);
    else throw new TemplateError(`${quote(written)} follows an {{else}}, which must be the last branch.`, offset);
  }
  const unclosed = open.at(-1);
  if (unclosed) throw new TemplateError('This {{#if}} is never closed. Add {{/if}}.', unclosed.offset);
  add({ kind: 'text', text: text.slice(done), offset: done });
  return top;
}

/** What a `{{#runtime-import}}` names. */
export interface Target {
  /** From the repository's root, in the order in which they are tried. */
  readonly paths: readonly string[];
  readonly lines?: readonly [first: number, last: number];
  readonly section?: string;
}

export function readTarget({ target, offset }: FileImport): Target {
  const refuse = (cause: string): TemplateError =>
    new TemplateError(`Cannot import ${quote(target)}: ${cause}.`, offset);
  if (/^https?:\/\//i.test(target)) throw refuse('nothing is downloaded. Save the page in the repository');
  if (target.includes('{{')) throw refuse('a path cannot hold an expression. Choose between files with {{#if}}');
  const [, path = '', first, last = first, section] = /^(.*?)(?::(\d+)(?:-(\d+))?|#(.+))?$/.exec(target) ?? [];
  const folders = /^(\/|\.github\/|\.agents\/)/.test(path) ? ['.'] : ['.github', '.github/workflows', '.'];
  const paths = folders
    .map((folder) => posix.join(folder, path.replaceAll('\\', '/')))
    .filter((one) => !one.split('/').some((name) => name === '..' || name.toLowerCase() === '.git'));
  if (paths.length === 0) throw refuse('it is outside the repository. Copy it in');
  if (first === undefined) return { paths, section: section?.trim() };
  if (Number(first) < 1 || Number(last) < Number(first)) throw refuse('write its lines as FIRST-LAST, counted from 1');
  return { paths, lines: [Number(first), Number(last)] };
}

/** The lines of a file that an import asks for. A range counts in the whole file; otherwise the frontmatter is left out. */
export function selectLines(contents: string, file: string, request: FileImport): Line[] {
  const { lines: range, section } = readTarget(request);
  const refuse = (cause: string): TemplateError =>
    new TemplateError(`Cannot import ${quote(request.target)}: ${cause}.`, request.offset);
  const text = contents.replace(/\r\n?/g, '\n').replace(/\n$/, '');
  const { body, bodyLine } = range ? { body: text, bodyLine: 1 } : readMarkdown(text);
  const lines = linesOf({ text: body, file, line: bodyLine });
  if (range && range[1] > lines.length) throw refuse(`the file ends at line ${lines.length}`);
  if (range) return lines.slice(range[0] - 1, range[1]);
  const selected = section ? sectionOf(lines, section) : lines;
  if (!selected) throw refuse('the file has no such heading');
  return selected;
}
