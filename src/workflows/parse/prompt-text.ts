/** Checks the expressions and directives of a prompt, and of the files that it imports at run time. */

import { join } from 'node:path';
import { readTextFile } from '../../lib/util/files.js';
import { quote } from '../../lib/util/text.js';
import { isFile, isInRepository } from '../../policy/markdown/import-paths.js';
import { type Line, textOf } from '../../policy/markdown/lines.js';
import { located } from '../../policy/source.js';
import { type FileImport, type Part, parseTemplate, readTarget, selectLines, TemplateError } from './directives.js';
import { checkCondition, checkExpressions, type Earlier, type Findings } from './expressions.js';

export class PromptChecker {
  readonly errors = new Set<string>();
  readonly warnings = new Set<string>();
  /** The expression of each condition (under `#if` and its text), and of each value in an imported file. */
  readonly values = new Map<string, string>();
  importsFiles = false;
  /** The imports that are being read, outermost first. */
  private readonly open: string[] = [];
  private readonly checked = new Set<string>();

  constructor(
    private readonly root: string,
    private readonly earlier: Earlier,
  ) {}

  /** Returns the text as the lock has it. */
  check(lines: readonly Line[]): string {
    const text = textOf(lines);
    const locate = (offset: number, message: string): string => {
      const before = text.slice(0, offset).split('\n');
      const { file = '', line = 1 } = lines[before.length - 1] ?? {};
      return located(file, { line, column: (before.at(-1)?.length ?? 0) + 1 }, message);
    };
    const findings: Findings = {
      error: (offset, message) => this.errors.add(locate(offset, message)),
      warn: (offset, message) => this.warnings.add(locate(offset, message)),
    };
    try {
      return this.write(parseTemplate(text), findings);
    } catch (error) {
      if (!(error instanceof TemplateError)) throw error;
      findings.error(error.offset, error.message);
      return text;
    }
  }

  private write(parts: readonly Part[], findings: Findings): string {
    const remember = (written: string, source: string): unknown =>
      this.open.length > 0 && this.values.set(written, source);
    return parts
      .map((part) => {
        if (part.kind === 'text') return checkExpressions(part, this.earlier, findings, remember);
        if (part.kind === 'import') return this.checkImport(part, findings);
        const branches = part.branches.map(({ condition, offset, opening, parts: inside }) => {
          if (condition !== undefined)
            this.values.set(`#if ${condition}`, checkCondition(condition, offset, this.earlier, findings));
          return opening + this.write(inside, findings);
        });
        return branches.join('') + part.closing;
      })
      .join('');
  }

  private checkImport(request: FileImport, findings: Findings): string {
    const { target, optional, offset } = request;
    this.importsFiles = true;
    const { paths } = readTarget(request);
    const file = paths.map((path) => join(this.root, path)).find(isFile);
    const refuse = (cause: string): void => findings.error(offset, `Cannot import ${quote(target)}: ${cause}.`);
    if (!file) {
      if (!optional)
        findings.warn(
          offset,
          `There is no file ${paths[0]}, so the run fails here. Add it, or write {{#runtime-import? …}}.`,
        );
    } else if (!isInRepository(this.root, file)) refuse('it is outside the repository. Copy it in');
    else if (this.open.includes(target)) refuse(`the files form a cycle (${[...this.open, target].join(' → ')})`);
    else if (!this.checked.has(target)) {
      const lines = selectLines(readTextFile(file, 'imported file'), file, request);
      this.open.push(target);
      this.check(lines);
      this.open.pop();
      this.checked.add(target);
    }
    return `{{#runtime-import${optional ? '?' : ''} ${target}}}`;
  }
}
