import type { Path, Reading } from '../lib/fields/field.js';
import { UsageError } from '../lib/util/errors.js';
import { didYouMean, quote } from '../lib/util/text.js';
import { hintForKey } from './key-hints.js';
import { located, type Source } from './source.js';
import { isUnsupportedKey, unsupportedOptionHint } from './unsupported.js';

export function holdsExpression(value: unknown): boolean {
  return [value].flat().some((part) => typeof part === 'string' && /\$\{\{|\$\{SAFE_OUTPUTS_VAR_/.test(part));
}

/** Collects what is wrong with a policy, so that its author sees everything at once. */
export class Problems implements Reading {
  readonly warnings: string[] = [];
  /** The keys whose values hold an Actions expression. */
  readonly deferred: Path[] = [];
  /** The keys that are valid but that nothing reads. */
  readonly ignoredKeys: Path[] = [];
  private readonly errors: { file: string; line: number; text: string }[] = [];

  /** @param root the path of the policy's block in the source. */
  constructor(
    readonly source: Source,
    private readonly root: Path,
  ) {}

  /** Every accepted form is valid in a policy, so repairs are not reported. */
  repaired(): void {}

  invalid(path: Path, problem: string): void {
    this.error(path, `"${this.nameOf(path)}" ${problem}${/[?.]$/.test(problem) ? '' : '.'}`);
  }

  ignored(path: Path, warning?: string): void {
    this.ignoredKeys.push(path);
    if (warning) this.warn(path, `"${this.nameOf(path)}" ${warning}`);
  }

  unknownKey(path: Path, known: readonly string[]): void {
    const key = String(path.at(-1));
    const atTop = path.length === this.root.length + 1;
    const advice =
      atTop && isUnsupportedKey(key)
        ? 'Remove it, or do that work in one of the policy\'s "jobs".'
        : unsupportedOptionHint(key);
    const where = atTop ? '' : ` in ${this.nameOf(path.slice(0, -1))}`;
    this.error(
      path,
      advice
        ? `${quote(key)} is a gh-aw feature that is not supported. ${advice}`
        : `Unknown key ${quote(key)}${where}.${hintForKey(key, known, atTop)}`,
    );
  }

  defer(path: Path, value: unknown): boolean {
    if (!holdsExpression(value)) return false;
    this.deferred.push(path);
    return true;
  }

  error(path: Path, message: string): void {
    const position = this.source.locate(path);
    // The main file's errors are listed first.
    const file = position.file === this.source.file ? '' : (position.file ?? '');
    this.errors.push({ file, line: position.line, text: located(this.source.file, position, message) });
  }

  warn(path: Path, message: string): void {
    this.warnings.push(located(this.source.file, this.source.locate(path), message));
  }

  nameOf(path: Path): string {
    return path.slice(this.root.length).join('.');
  }

  get count(): number {
    return this.errors.length;
  }

  throwIfAny(): void {
    if (this.errors.length === 0) return;
    throw new UsageError(
      this.errors
        .sort((a, b) => a.file.localeCompare(b.file) || a.line - b.line)
        .map(({ text }) => text)
        .join('\n'),
    );
  }
}

/** What is wrong with the frontmatter of a Markdown file. */
export class FileProblems extends Problems {
  constructor(source: Source) {
    super(source, []);
  }

  /** The compiler passes expressions through, so each field decides whether it accepts one. */
  override defer(): boolean {
    return false;
  }

  override unknownKey(path: Path, known: readonly string[]): void {
    this.error(path, `Unknown key ${quote(this.nameOf(path))}.${didYouMean(String(path.at(-1)), known)}`);
  }
}
