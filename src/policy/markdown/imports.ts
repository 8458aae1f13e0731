/** Reads a Markdown workflow with all the files that it imports or includes. */

import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { list, mapOf, object, shortOrLong } from '../../lib/fields/composite.js';
import type { Field, Path, Values } from '../../lib/fields/field.js';
import { unsupported } from '../../lib/fields/gh-aw.js';
import { text, verbatim } from '../../lib/fields/scalars.js';
import { UsageError } from '../../lib/util/errors.js';
import { canonicalJson, dig, isObject, type JsonObject } from '../../lib/util/json.js';
import { didYouMean, quote } from '../../lib/util/text.js';
import { FileProblems } from '../problems.js';
import { located, type Position, type Source } from '../source.js';
import { type Document, findRepositoryRoot, readDocument } from './document.js';
import { fillText, fillValue, IMPORT_SCHEMA, readInputs } from './import-inputs.js';
import { findImport, type Place } from './import-paths.js';
import { type Line, sectionOf } from './lines.js';

const DIRECTIVE = /^(?:@(?:include|import)(\?)?[ \t]+(.+)|\{\{#import(\?)?:?[ \t]+(.+)\}\}\s*)$/;
const MAX_FILES = 200;

const WITH_INPUTS = {
  uses: text('The path of the file to import.', { aliases: ['path'] }),
  with: mapOf(verbatim(''), 'The values for the inputs of the imported file.', { aliases: ['inputs'] }),
};
const ENTRY = shortOrLong(text(), object(WITH_INPUTS));
const ENTRIES = list({
  ...ENTRY,
  schema: { anyOf: [text().schema, object({ ...WITH_INPUTS, path: text(), inputs: WITH_INPUTS.with }).schema] },
});
const GROUPS = object({ aw: ENTRIES, 'apm-packages': unsupported('Install the packages in "steps".') });

type Entry = string | Values<typeof WITH_INPUTS>;

const isGrouped = (value: unknown): boolean => isObject(value) && ('aw' in value || 'apm-packages' in value);

export const IMPORTS: Field<Entry[], false> = {
  ...ENTRIES,
  description:
    'Files to [import](imports.md). Their text is put before the prompt, and their frontmatter is merged with this one.',
  schema: { anyOf: [ENTRIES.schema, GROUPS.schema] },
  read: (value, ...rest) => (isGrouped(value) ? GROUPS.read(value, ...rest)?.aw : ENTRIES.read(value, ...rest)),
};

/** A file with its inputs filled in, and the files that it names. */
export interface MarkdownFile extends Document {
  /** Its path from the repository's root, with `/`. */
  readonly path: string;
  readonly imports: readonly MarkdownFile[];
  /** The file that each `@include` line stands for. An optional one that is missing is undefined. */
  readonly includes: ReadonlyMap<Line, MarkdownFile | undefined>;
}

interface Request {
  /** `path` or `path#Heading`. */
  readonly target: string;
  readonly from: Place;
  readonly position: Position;
  readonly optional: boolean;
  /** For an entry of `imports`: its inputs, and where they are written. */
  readonly inputs?: { readonly given: JsonObject; readonly source: Source; readonly path: Path };
}

function inputsFor({ source }: Document, { inputs, from, position }: Request): JsonObject {
  const schema = dig(source.value, 'import-schema') ?? dig(source.value, 'inputs');
  if (schema == null) return inputs?.given ?? {};
  const own = new FileProblems(source);
  const key = dig(source.value, 'import-schema') ? 'import-schema' : 'inputs';
  const declared = IMPORT_SCHEMA.read(schema, [key], own) ?? {};
  own.throwIfAny();
  const problems = new FileProblems(inputs?.source ?? { file: from.file, value: null, locate: () => position });
  const values = readInputs(declared, inputs?.given ?? {}, inputs?.path ?? [], problems);
  problems.throwIfAny();
  return values;
}

function withInputs({ source, lines, warnings }: Document, values: JsonObject): Document {
  const lookUp = (name: string, position: Position): unknown => {
    const value = dig(values, ...name.split('.'));
    if (value !== undefined) return value;
    const hint = didYouMean(name, Object.keys(values)) || ' Declare it under "import-schema".';
    throw new UsageError(located(source.file, position, `This file has no input ${quote(name)}.${hint}`));
  };
  const value = fillValue(source.value, [], (name, path) => lookUp(name, source.locate(path)));
  const filled = lines.flatMap((line) =>
    fillText(line.text, [], (name) => lookUp(name, { line: line.line, column: 1 }))
      .split('\n')
      .map((one) => ({ ...line, text: one, prose: line.prose && one })),
  );
  return { source: { ...source, value }, lines: filled, warnings };
}

class Loader {
  private readonly root: string;
  /** The real paths of the files that are being read, outermost first. */
  private readonly open: string[] = [];
  /** The inputs of each file or section that is already imported. */
  private readonly imported = new Map<string, string>();
  private files = 0;

  constructor(private readonly workflow: string) {
    this.root = findRepositoryRoot(workflow);
  }

  expand(document: Document, place: Place): MarkdownFile {
    // The workflow itself may not be saved yet.
    const real = existsSync(place.file)
      ? realpathSync(place.file)
      : join(realpathSync(dirname(place.file)), basename(place.file));
    this.open.push(real);
    const imports = this.requestsOf(document.source, place).flatMap((request) => this.load(request) ?? []);
    const includes = new Map<Line, MarkdownFile | undefined>();
    for (const line of document.lines) {
      const found = DIRECTIVE.exec(line.prose);
      const target = (found?.[2] ?? found?.[4])?.trim();
      if (!found || !target) continue;
      const position = { line: line.line, column: 1 };
      includes.set(line, this.load({ target, from: place, position, optional: Boolean(found[1] ?? found[3]) }));
    }
    this.open.pop();
    return { ...document, path: relative(this.root, real).replaceAll('\\', '/'), imports, includes };
  }

  private requestsOf(source: Source, from: Place): Request[] {
    const written = dig(source.value, 'imports') ?? [];
    const problems = new FileProblems(source);
    const requests = (IMPORTS.read(written, ['imports'], problems) ?? []).map((entry, index): Request => {
      const path = isGrouped(written) ? ['imports', 'aw', index] : ['imports', index];
      const { uses = '', with: given = {} } = typeof entry === 'string' ? { uses: entry } : entry;
      if (!uses) problems.invalid(path, 'needs "uses", the path of the file');
      const inputs = { given, source, path: [...path, dig(source.value, ...path, 'inputs') ? 'inputs' : 'with'] };
      const optional = /^[^#]*\?$/.test(uses);
      return { target: optional ? uses.slice(0, -1) : uses, from, position: source.locate(path), optional, inputs };
    });
    problems.throwIfAny();
    return requests;
  }

  private load(request: Request): MarkdownFile | undefined {
    const { target, from, position } = request;
    const refuse = (cause: string): UsageError =>
      new UsageError(located(from.file, position, `Cannot include ${quote(target)}: ${cause}.`));
    const [, path = '', section] = /^([^#]*)(?:#(.+))?$/.exec(target) ?? [];
    const found = findImport(path, from, this.workflow, this.root);
    if (found.problem !== undefined) {
      if (found.missing && request.optional) return undefined;
      throw refuse(found.problem);
    }
    const real = realpathSync(found.file);
    if (this.open.includes(real)) {
      const chain = [...this.open.slice(this.open.indexOf(real)), real].map((one) => relative(this.root, one));
      throw refuse(`the files form a cycle (${chain.join(' → ')}). Remove one of the references`);
    }
    const whole = readDocument(found.file);
    const values = inputsFor(whole, request);
    if (request.inputs) {
      const key = `${real}#${section ?? ''}`;
      const earlier = this.imported.get(key);
      if (earlier === canonicalJson(values)) return undefined;
      if (earlier) throw refuse('it is already imported with other inputs. Give both the same, or import it once');
      this.imported.set(key, canonicalJson(values));
    }
    if (++this.files > MAX_FILES) throw refuse(`a workflow may include at most ${MAX_FILES} files`);
    const lines = section ? sectionOf(whole.lines, section.trim()) : whole.lines;
    if (!lines) throw refuse('the file has no such heading');
    const warnings = [...whole.warnings, ...(found.warning ? [located(from.file, position, found.warning)] : [])];
    return this.expand(withInputs({ source: whole.source, lines, warnings }, values), found);
  }
}

export function withImports(document: Document): MarkdownFile {
  const { file } = document.source;
  return new Loader(file).expand(document, { file });
}

/** Each file before those that it names, which is the order in which their values win. */
export function byPrecedence(file: MarkdownFile): MarkdownFile[] {
  return [file, ...childrenOf(file).flatMap(byPrecedence)];
}

/** Each file after those that it names, which is the order in which their steps run. */
export function byDependency(file: MarkdownFile): MarkdownFile[] {
  return [...childrenOf(file).flatMap(byDependency), file];
}

function childrenOf({ imports, includes }: MarkdownFile): MarkdownFile[] {
  return [...imports, ...includes.values()].filter((file) => file !== undefined);
}

/** A file that is used twice, as for two of its sections, gives its keys once. An agent file gives only its text. */
export function sourcesOf(files: readonly MarkdownFile[]): Source[] {
  return files
    .filter((file, index) => !isAgentFile(file) && files.findIndex(({ path }) => path === file.path) === index)
    .map(({ source }) => source);
}

/** A custom agent of Copilot. Its frontmatter has keys of its own. */
export function isAgentFile({ path }: MarkdownFile): boolean {
  return /^\.github\/(agents\/|aw\/imports\/.*\/\.github_agents_)/.test(path);
}
