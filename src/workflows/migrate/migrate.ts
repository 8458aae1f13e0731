import { diffLines } from 'diff';
import { parse } from 'yaml';
import { UsageError } from '../../lib/util/errors.js';
import { readTextFile } from '../../lib/util/files.js';
import { canonicalJson, dig, isObject, type JsonObject } from '../../lib/util/json.js';
import { policyDifferences } from '../../policy/gh-aw-defaults.js';
import { readDocument } from '../../policy/markdown/document.js';
import { withImports } from '../../policy/markdown/imports.js';
import { normalizeYaml } from '../../policy/source.js';
import { type CompileOptions, compileWorkflow } from '../compile/compile.js';
import { secretsNeeded } from '../compile/secrets-needed.js';
import { mergeImports } from '../parse/merge-imports.js';
import { longForm } from '../parse/trigger-phrases.js';
import { loadWorkflow } from '../parse/workflow.js';
import { type Default, missingDefaults, triggerDifferences } from './defaults.js';
import { renameOldKeys } from './spellings.js';
import { inlineYaml, withValue, YamlEditor } from './yaml-editor.js';

export interface Migration {
  readonly before: string;
  readonly after: string;
  /** These are sentences for the user. */
  readonly changes: readonly string[];
  readonly differences: readonly string[];
  readonly secrets: readonly string[];
}

const FRONTMATTER = /^(\s*---[ \t]*\r?\n)((?:.*\r?\n)*?)(---[ \t]*(?:\r?\n[\s\S]*)?)$/;

const ENGINE: Default = { path: ['engine'], value: 'copilot', reason: 'runs Copilot' };

const NO_SEARCH: Default = { path: ['tools', 'web-search'], value: false, reason: 'has no web search for Copilot' };

function readMerged(file: string, text: string): unknown {
  return mergeImports(withImports(readDocument(file, text))).source.value;
}

/** The file is left as it was, so a position in the edited text must point to the line that it came from. */
function withOriginalLines(message: string, file: string, before: string, after: string): string {
  const lines: number[] = [];
  let line = 0;
  for (const { added, removed, count = 0 } of diffLines(before, after)) {
    for (let index = 0; index < count; index++) {
      if (!added) line++;
      if (!removed) lines.push(line);
    }
  }
  const moved = (text: string): string => text.replace(/^\d+/, (number) => String(lines[Number(number) - 1] ?? number));
  return message.split(`${file}:`).map(moved).join(`${file}:`);
}

/** A workflow's text, whose frontmatter is being edited. */
class Draft {
  readonly editor: YamlEditor;
  readonly changes: string[] = [];
  readonly differences: string[] = [];
  private readonly original: string;
  private readonly parts: readonly string[];

  constructor(
    private readonly file: string,
    text: string,
  ) {
    this.parts = FRONTMATTER.exec(text)?.slice(1) ?? [];
    if (this.parts.length === 0)
      throw new UsageError(`${file}: It has no frontmatter. Start it with "---", an "on:" key and "---".`);
    this.original = normalizeYaml(this.parts[1] ?? '');
    this.editor = new YamlEditor(this.original);
  }

  get text(): string {
    const [start = '', frontmatter, rest] = this.parts;
    if (this.editor.text === this.original) return `${start}${frontmatter}${rest}`;
    return `${start}${start.endsWith('\r\n') ? this.editor.text.replaceAll('\n', '\r\n') : this.editor.text}${rest}`;
  }

  /** The frontmatter with its imports merged in. */
  get merged(): JsonObject {
    const value = readMerged(this.file, this.text);
    return isObject(value) ? value : {};
  }

  /** Turns a short form such as `on: daily` into a map, which can take more keys. */
  readonly expandOn = (): void => {
    const on = dig(this.editor.value, 'on');
    const long = longForm(on);
    if (isObject(on) || !isObject(long)) return;
    const { command, ...events } = long;
    this.editor.set(['on'], command === undefined ? events : { slash_command: command });
  };

  setDefault({ path, value, reason }: Default): void {
    if (path[0] === 'on') this.expandOn();
    const [before, expected] = [this.editor.text, withValue(this.merged, path, value)];
    const line = `${path.join('.')}:${value === null ? '' : ` ${inlineYaml(value)}`}`;
    this.editor.set(path, value);
    // Merging may write the value in a longer form, so only the other keys are compared.
    if (canonicalJson(withValue(this.merged, path, value)) === canonicalJson(expected)) {
      this.changes.push(`${line} (gh-aw ${reason})`);
      return;
    }
    // The key belongs to a map of an imported file, which a map of the same name here would replace.
    this.editor.text = before;
    this.differences.push(`gh-aw ${reason}. For that, set "${line}" in the imported file.`);
  }
}

function rewrite(file: string, draft: Draft): void {
  draft.changes.push(...renameOldKeys(draft.editor, draft.expandOn));
  const { engine } = draft.merged;
  if (engine == null) draft.setDefault(ENGINE);
  else if (isObject(engine) && engine.id === undefined) draft.setDefault({ ...ENGINE, path: ['engine', 'id'] });
  const { engine: chosen, tools } = draft.merged;
  const search = dig(tools, 'web-search');
  if ((dig(chosen, 'id') ?? chosen) === 'copilot' && search !== undefined && search !== false)
    draft.setDefault(NO_SEARCH);
  for (const one of missingDefaults(loadWorkflow(file, draft.text), draft.merged)) draft.setDefault(one);
}

/** Takes a workflow as written for gh-aw, and writes nothing. Throws a `UsageError` if the result would not compile. */
export function migrateWorkflow(file: string, options: CompileOptions): Migration {
  const before = readTextFile(file, 'workflow');
  const draft = new Draft(file, before);
  try {
    // The editor needs YAML that is valid.
    readDocument(file, before);
    rewrite(file, draft);
    const { lock, warnings, workflow } = compileWorkflow(file, { ...options, text: draft.text });
    const differences = [
      ...draft.differences,
      ...triggerDifferences(workflow, options.stopAfter !== undefined),
      ...policyDifferences(workflow.policy),
      ...warnings,
    ];
    return { before, after: draft.text, changes: draft.changes, differences, secrets: secretsNeeded(parse(lock)) };
  } catch (error) {
    throw error instanceof UsageError
      ? new UsageError(withOriginalLines(error.message, file, before, draft.text))
      : error;
  }
}
