import { isMap, isNode, isSeq, LineCounter, parseDocument } from 'yaml';
import type { Path } from '../lib/fields/field.js';
import { messageOf, UsageError } from '../lib/util/errors.js';
import { isObject, isTooDeep, type JsonObject, parseJson } from '../lib/util/json.js';

const MAX_CHARACTERS = 512 * 1024;
const MAX_ALIASES = 100;
const TOO_DEEP = /(?:[[{]\s*){64}/;

export interface Position {
  readonly line: number;
  readonly column: number;
  /** Set where a source is merged from several files. */
  readonly file?: string;
}

/** Parsed YAML or JSON that keeps the position of each key. */
export interface Source {
  readonly file: string;
  readonly value: unknown;
  /** The position of the key at this path, or else of its nearest parent. */
  locate(path: Path): Position;
}

/** `policy.yml:3:5: message`. */
export function located(file: string, position: Position, message: string): string {
  return `${position.file ?? file}:${position.line}:${position.column}: ${message}`;
}

/** Removes what editors and web pages add to YAML: a BOM, carriage returns, and no-break spaces around a key. */
export function normalizeYaml(text: string): string {
  return text
    .replace(/^\uFEFF/, '')
    .replace(/\r\n?/g, '\n')
    .replace(/^[ \u00a0-]*(?:[\w-]+:\u00a0+)?/gm, (start) => start.replaceAll('\u00a0', ' '));
}

/** The frontmatter of a Markdown file and the text after it. The frontmatter keeps its line numbers. */
export function splitFrontmatter(text: string): { frontmatter: string; body: string; bodyLine: number } | undefined {
  const found = /^(\s*)---[ \t]*(\r?\n(?:[\s\S]*?\n)??)---[ \t]*(?:\r?\n|$)/.exec(text);
  if (!found) return undefined;
  const [fenced, before, inside] = found;
  return { frontmatter: `${before}${inside}`, body: text.slice(fenced.length), bodyLine: fenced.split('\n').length };
}

/** Splits a Markdown workflow, however it was saved. The frontmatter is empty if there is none. */
export function readMarkdown(contents: string): { frontmatter: string; body: string; bodyLine: number } {
  // The runner's YAML parser treats these as line ends too, so they cannot stay inside a line of the lock.
  const text = contents.replace(/\r\n?|[\u0085\u2028\u2029]/g, '\n');
  const { frontmatter = '', body = text, bodyLine = 1 } = splitFrontmatter(text) ?? {};
  return { frontmatter: normalizeYaml(frontmatter), body, bodyLine };
}

function syntaxHint(line: string): string {
  if (/:\s*\*\s*(?:[,}]|$)/.test(line)) return ' Put the star in quotes: "*".';
  if (/:\s+\[[^\]]*\]\s*[^\s,}#]/.test(line)) return ' Put a text that starts with "[" in quotes.';
  return /^\s*\t/.test(line) ? ' Indent with spaces.' : '';
}

/**
 * Throws a `UsageError` with the position of the first syntax error.
 * @param origin where the text starts, if it is a block inside `file`.
 */
export function parseSource(text: string, file: string, origin: Position = { line: 1, column: 1 }): Source {
  const errorAt = (message: string): UsageError => new UsageError(located(file, origin, message));
  if (text.length > MAX_CHARACTERS) throw errorAt('The YAML is over the limit of 512 KiB. Shorten it.');
  if (TOO_DEEP.test(text)) throw errorAt('The YAML is nested deeper than the limit of 63 levels.');
  const value = parseCompactJson(text);
  if (!value) return parseYaml(text, file, origin);
  let asYaml: Source | undefined;
  const locate = (path: Path): Position => {
    asYaml ??= parseYaml(text, file, origin);
    return asYaml.locate(path);
  };
  return { file, value, locate };
}

/**
 * A map exactly as `JSON.stringify` writes it, which is how a run hands the policy to the collector. It has no repeated
 * key, and means the same in YAML, so the slower YAML parser is needed only to find the position of a problem.
 */
function parseCompactJson(text: string): JsonObject | undefined {
  const value = text.startsWith('{"') && !text.includes('"<<"') ? parseJson(text) : undefined;
  return isObject(value) && !isTooDeep(value) && JSON.stringify(value) === text.trimEnd() ? value : undefined;
}

function parseYaml(text: string, file: string, origin: Position): Source {
  const lineCounter = new LineCounter();
  const positionAt = (offset: number): Position => {
    const { line, col } = lineCounter.linePos(offset);
    return { line: origin.line + Math.max(line, 1) - 1, column: origin.column + Math.max(col, 1) - 1 };
  };
  const errorAt = (position: Position, message: string): UsageError => new UsageError(located(file, position, message));
  const document = parseDocument(text, { lineCounter, merge: true, prettyErrors: false, logLevel: 'error' });
  const [error] = document.errors;
  if (error) {
    const line = text.split('\n')[lineCounter.linePos(error.pos[0]).line - 1] ?? '';
    throw errorAt(positionAt(error.pos[0]), `This is not valid YAML: ${error.message}.${syntaxHint(line)}`);
  }

  let value: unknown;
  try {
    // The round trip leaves only JSON values, and throws on an alias that refers to itself.
    value = JSON.parse(JSON.stringify(document.toJS({ maxAliasCount: MAX_ALIASES }) ?? null));
  } catch (cause) {
    const reason = messageOf(cause).split('\n')[0];
    throw errorAt(
      origin,
      `Its aliases cannot be expanded (the limit is ${MAX_ALIASES}): ${reason}. Write the values out.`,
    );
  }

  function locate(path: Path): Position {
    let node: unknown = document.contents;
    let offset = document.contents?.range?.[0] ?? 0;
    for (const step of path) {
      const pair = isMap(node) ? node.items.find(({ key }) => String(key) === String(step)) : undefined;
      const entry = isSeq(node) ? node.items[Number(step)] : undefined;
      const anchor = pair?.key ?? entry;
      if (!isNode(anchor)) break;
      offset = anchor.range?.[0] ?? offset;
      node = pair ? pair.value : entry;
    }
    return positionAt(offset);
  }
  return { file, value, locate };
}
