/** Edits YAML as text. Writing a parsed document back would also change the author's indentation and line breaks. */
import {
  Document,
  isMap,
  isNode,
  isScalar,
  isSeq,
  type Node,
  type Pair,
  parseDocument,
  stringify,
  type YAMLMap,
} from 'yaml';
import { UsageError } from '../../lib/util/errors.js';
import { canonicalJson, dig, isObject } from '../../lib/util/json.js';

type Keys = readonly string[];

const FORMAT = { lineWidth: 0, nullStr: '' };

export function withValue(old: unknown, [key, ...rest]: Keys, value: unknown): unknown {
  if (key === undefined) return value;
  const map = isObject(old) ? old : {};
  return { ...map, [key]: withValue(map[key], rest, value) };
}

export function inlineYaml(value: unknown): string {
  return stringify(value, {
    ...FORMAT,
    collectionStyle: 'flow',
    flowCollectionPadding: !Array.isArray(value),
  }).trimEnd();
}

function blockText(value: unknown, indent: number): string {
  const document = new Document(value);
  const flowLists = (node: unknown): void => {
    if (isSeq(node)) node.flow = node.items.every(isScalar);
    else if (isMap(node)) for (const item of node.items) flowLists(item.value);
  };
  flowLists(document.contents);
  return document.toString({ ...FORMAT, flowCollectionPadding: false }).replace(/^(?=.)/gm, ' '.repeat(indent));
}

function rangeOf(node: unknown): readonly [start: number, end: number, ...number[]] {
  return (isNode(node) && node.range) || [0, 0];
}

function findPair(map: YAMLMap, key: string | undefined): Pair | undefined {
  return map.items.find((pair) => String(pair.key) === key);
}

export class YamlEditor {
  /** @param text ends with a line break. */
  constructor(public text: string) {}

  get value(): unknown {
    return parseDocument(this.text, { merge: true, logLevel: 'silent' }).toJS();
  }

  /** Sets a value, and makes the maps on the way to it. A new key goes last in its map. */
  set(path: Keys, value: unknown): void {
    const expected = withValue(this.value, path, value);
    let map = this.root;
    for (const [depth, key] of path.entries()) {
      if (!isMap(map) || map.flow) break;
      const pair = findPair(map, key);
      const rest = path.slice(depth + 1);
      if (pair && isMap(pair.value) && !pair.value.flow && rest.length > 0) {
        map = pair.value;
        continue;
      }
      const whole = dig(expected, ...path.slice(0, depth + 1));
      if (pair) this.replaceValue(pair, rest, whole);
      else this.insertAt(this.endOf(map), blockText({ [key]: whole }, this.columnOf(map.items[0]?.key)));
      break;
    }
    this.verify(expected, path);
  }

  rename(path: Keys, name: string): void {
    const parent = path.slice(0, -1).reduce<unknown>((map, key) => isMap(map) && findPair(map, key)?.value, this.root);
    const pair = isMap(parent) ? findPair(parent, path.at(-1)) : undefined;
    if (!pair) throw this.cannotEdit(path);
    const [start, end] = rangeOf(pair.key);
    this.text = this.text.slice(0, start) + name + this.text.slice(end);
  }

  /** Moves a top-level key into another top-level map, with its comments. */
  moveInto(key: string, parent: string, name: string): void {
    this.set([parent, name], dig(this.value, key));
    const pair = isMap(this.root) ? findPair(this.root, key) : undefined;
    const [start] = rangeOf(pair?.key);
    const end = this.endOf(pair?.value);
    const comments = this.commentsIn(start, end, 0);
    this.text = this.text.slice(0, start) + comments + this.text.slice(end);
  }

  private get root(): Node | null {
    return parseDocument(this.text, { logLevel: 'silent' }).contents;
  }

  private replaceValue(pair: Pair, rest: Keys, whole: unknown): void {
    const node = pair.value;
    const [start, end] = rangeOf(node);
    if (isMap(node) && node.flow && node.items.length > 0 && rest.length > 0) {
      const document = parseDocument(this.text.slice(start, end));
      const [key = ''] = rest;
      document.set(key, document.createNode(dig(whole, key)));
      const text = document
        .toString({ lineWidth: 0 })
        .trimEnd()
        .replaceAll('\n', `\n${' '.repeat(this.columnOf(pair.key) + 2)}`);
      this.text = this.text.slice(0, start) + text + this.text.slice(end);
      return;
    }
    const afterColon = this.text.indexOf(':', rangeOf(pair.key)[1]) + 1;
    const lineEnd = this.endOf(node);
    const indent = this.columnOf(pair.key) + 2;
    const [first = '', ...others] = this.commentsIn(afterColon, lineEnd, indent).split(/(?<=\n)/);
    const comment = first ? ` ${first.trimStart()}` : '\n';
    const isBlock = isObject(whole) && Object.keys(whole).length > 0;
    const inline = isBlock ? '' : ` ${inlineYaml(whole)}`;
    const text = inline + comment + others.join('') + (isBlock ? blockText(whole, indent) : '');
    this.text = this.text.slice(0, afterColon) + text + this.text.slice(lineEnd);
  }

  /** The comments beside a short value, such as a list of names, one on each line. */
  private commentsIn(start: number, end: number, indent: number): string {
    const unquoted = this.text.slice(start, end).matchAll(/"(?:[^"\\]|\\.)*"|'[^']*'|(?<=\s)(#.*)/g);
    return [...unquoted].map(([, comment]) => (comment ? `${' '.repeat(indent)}${comment}\n` : '')).join('');
  }

  /** The start of the line after a node's last value. Comments that follow stay with the next key. */
  private endOf(node: unknown): number {
    if ((isMap(node) || isSeq(node)) && !node.flow) {
      const last = node.items.at(-1);
      return this.endOf(isMap(node) ? node.items.at(-1)?.value : last);
    }
    const [, end] = rangeOf(node);
    return this.text.indexOf('\n', Math.max(0, end - 1)) + 1;
  }

  private columnOf(node: unknown): number {
    const [start] = rangeOf(node);
    return start - (this.text.slice(0, start).lastIndexOf('\n') + 1);
  }

  private insertAt(offset: number, text: string): void {
    this.text = this.text.slice(0, offset) + text + this.text.slice(offset);
  }

  private verify(expected: unknown, path: Keys): void {
    const isValid = parseDocument(this.text, { merge: true, logLevel: 'silent' }).errors.length === 0;
    if (!isValid || canonicalJson(this.value) !== canonicalJson(expected)) throw this.cannotEdit(path);
  }

  private cannotEdit(path: Keys): UsageError {
    return new UsageError(
      `"${path.join('.')}" cannot be edited in place. Write it as an indented map, with no anchor or alias.`,
    );
  }
}
