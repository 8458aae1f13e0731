import { existsSync, realpathSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { isInside, readTextFile } from '../../lib/util/files.js';
import { parseSource, readMarkdown, type Source } from '../source.js';
import { type Line, linesOf } from './lines.js';

/** A Markdown file: its frontmatter, whose value is null if there is none, and its text. */
export interface Document {
  readonly source: Source;
  readonly lines: readonly Line[];
  /** Says so if the file's encoding had to be guessed. */
  readonly warnings: readonly string[];
}

/** @param unsaved takes the place of the file's content. */
export function readDocument(file: string, unsaved?: string): Document {
  const warnings: string[] = [];
  const text = unsaved ?? readTextFile(file, 'workflow', (message) => warnings.push(message));
  const { frontmatter, body, bodyLine } = readMarkdown(text);
  return {
    source: parseSource(frontmatter, file),
    lines: linesOf({ text: body, file, line: bodyLine }),
    warnings,
  };
}

/** The real path of the repository that holds a workflow, or of the workflow's own folder if none does. */
export function findRepositoryRoot(file: string): string {
  const start = realpathSync(dirname(resolve(file)));
  for (let dir = start; dir !== dirname(dir); dir = dirname(dir)) {
    if (existsSync(join(dir, '.git')) || isInside(join(dir, '.github'), start)) return dir;
  }
  return start;
}
