/** Carries out a prompt's directives at run time. A value is never read again, so it cannot add or close one. */

import { mapOf, object } from '../../lib/fields/composite.js';
import { type Field, type Values, withDefault } from '../../lib/fields/field.js';
import { boolean, text } from '../../lib/fields/scalars.js';
import type { Environment } from '../../lib/run-context/environment.js';
import { UsageError } from '../../lib/util/errors.js';
import { readTextFile } from '../../lib/util/files.js';
import { dig, parseJson } from '../../lib/util/json.js';
import { quote } from '../../lib/util/text.js';
import { textOf } from '../../policy/markdown/lines.js';
import {
  type FileImport,
  type Part,
  parseTemplate,
  readTarget,
  selectLines,
  TemplateError,
} from '../parse/directives.js';
import { FALSE_TEXTS, isPromptValue } from '../parse/prompt-values.js';
import { EXPRESSION, mapStrings } from '../parse/syntax.js';

const MAX_IMPORTS = 200;
const VALUE = /\{\{#value ((?:'[^']*'|[^'])*?)\}\}/g;
const VALUE_IN_FILE = new RegExp(String.raw`\\\$\{\{|${EXPRESSION.source}`, 'g');

const SHAPE = {
  values: withDefault(mapOf(text(), 'The value of each expression and condition, by its text.'), {}),
  'from-github': boolean("The workspace may hold other code, so files come from the run's own commit on GitHub."),
};

/** What the directives of a prompt need. A prompt without any has no template. */
export type Template = Values<typeof SHAPE>;
export const TEMPLATE: Field<Template, false> = object(SHAPE);

interface Texts {
  readonly prompt?: string;
  readonly agents?: Readonly<Record<string, string>>;
  readonly template?: Template;
}

/** The text at a path from the repository's root, or undefined if there is no such file. */
export type FileReader = (path: string) => Promise<string | undefined>;

/** Moves each expression to the template's values, so that nothing fills one in before the directives are read. */
export function withTemplate<T extends Texts>(texts: T, template: Template | undefined): T {
  if (!template) return texts;
  const values = { ...template.values };
  const moved = mapStrings({ prompt: texts.prompt, agents: texts.agents }, (text) =>
    text.replace(EXPRESSION, (match, source: string) => {
      // Actions would evaluate an opening inside a string literal of the name.
      const name = source.trim().replaceAll('${', '$ {');
      values[name] = match;
      return `{{#value ${name}}}`;
    }),
  );
  return { ...texts, ...moved, template: { ...template, values } };
}

/** An imported file may change without a new lock, so the run's own facts are also read from its variables and event. */
function factOfRun(source: string, env: Environment): string | undefined {
  const paths = source.split('||').map((path) => path.trim());
  if (!paths.every((path) => path.startsWith('github.') && isPromptValue(path))) return undefined;
  const event = env.GITHUB_EVENT_PATH ? parseJson(readTextFile(env.GITHUB_EVENT_PATH, 'event')) : undefined;
  const values = paths.map((path) => {
    const [, name = '', ...rest] = path.split('.');
    return name === 'event' ? dig(event, ...rest) : env[`GITHUB_${name.toUpperCase()}`];
  });
  return String(values.find(Boolean) ?? '');
}

class Renderer {
  private imports = 0;

  constructor(
    private readonly values: Template['values'],
    private readonly env: Environment,
    private readonly read: FileReader,
  ) {}

  /** @param file is the imported file that holds the text. */
  async render(text: string, file?: string): Promise<string> {
    try {
      return await this.renderParts(parseTemplate(text), file);
    } catch (error) {
      throw error instanceof TemplateError ? new UsageError(`${file ?? 'The prompt'}: ${error.message}`) : error;
    }
  }

  private known(name: string): string | undefined {
    return Object.hasOwn(this.values, name) ? this.values[name] : undefined;
  }

  private valueOf(source: string, offset: number, name = source): string {
    const value = this.known(name) ?? factOfRun(source, this.env);
    if (value !== undefined) return value;
    throw new TemplateError(`The lock file has no value for ${quote(source)}. Compile the workflow again.`, offset);
  }

  private async renderParts(parts: readonly Part[], file: string | undefined): Promise<string> {
    let result = '';
    for (const part of parts) {
      if (part.kind === 'import') result += await this.importFile(part);
      else if (part.kind === 'if') {
        const taken = part.branches.find(
          ({ condition, offset }) =>
            condition === undefined || !FALSE_TEXTS.includes(this.valueOf(condition, offset, `#if ${condition}`)),
        );
        result += await this.renderParts(taken?.parts ?? [], file);
      } else if (file === undefined)
        result += part.text.replace(VALUE, (match, name: string) => this.known(name) ?? match);
      else {
        result += part.text.replace(VALUE_IN_FILE, (_match, source?: string) =>
          source === undefined ? '${{' : this.valueOf(source.trim(), part.offset),
        );
      }
    }
    return result;
  }

  private async importFile(request: FileImport): Promise<string> {
    const refuse = (cause: string): TemplateError =>
      new TemplateError(`Cannot import ${quote(request.target)}: ${cause}.`, request.offset);
    if (++this.imports > MAX_IMPORTS)
      throw refuse(`it is import ${this.imports}. Look for files that import each other`);
    const { paths } = readTarget(request);
    for (const path of paths) {
      const contents = await this.read(path);
      if (contents !== undefined) return this.render(textOf(selectLines(contents, path, request)), path);
    }
    if (request.optional) return '';
    throw refuse(`there is no file ${paths[0]}. Add it, or write {{#runtime-import? …}}`);
  }
}

/** The prompt and the sub-agents as the agent gets them. The template's values must be filled in. */
export async function renderTemplate<T extends Texts>(texts: T, env: Environment, read: FileReader): Promise<T> {
  if (!texts.template) return texts;
  const renderer = new Renderer(texts.template.values, env, read);
  const agents: Record<string, string> = {};
  for (const [name, text] of Object.entries(texts.agents ?? {})) agents[name] = await renderer.render(text);
  return { ...texts, prompt: await renderer.render(texts.prompt ?? ''), agents, template: undefined };
}
