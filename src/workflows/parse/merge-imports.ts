/** Makes one frontmatter of a workflow and its imports, as the rows of the table of keys say. */

import { nameIn } from '../../lib/fields/composite.js';
import type { Field } from '../../lib/fields/field.js';
import { isVerdict } from '../../lib/fields/gh-aw.js';
import { dig, isObject } from '../../lib/util/json.js';
import { normalizeName, quote } from '../../lib/util/text.js';
import {
  byDependency,
  byPrecedence,
  isAgentFile,
  type MarkdownFile,
  sourcesOf,
} from '../../policy/markdown/imports.js';
import { mergeMaps, type Parts } from '../../policy/markdown/merge.js';
import type { Source } from '../../policy/source.js';
import { type JobPermissions, permissions } from './fields.js';
import { FRONTMATTER } from './frontmatter.js';
import type { Importable } from './merge-rules.js';
import { WorkflowProblems } from './problems.js';

/** The keys under `on` that only hold a run back, or give the token for that. An import cannot add an event. */
const ON_KEYS = ['skip-bots', 'skip-roles', 'skip-if-match', 'skip-if-no-match', 'github-token', 'github-app'];

/** The keys that an import cannot set and that guard something. To ignore one would let more run than its author meant. */
const GUARDS = ['roles', 'if', 'environment'];

const LEVELS = ['none', 'read', 'write'];

function rowOf(key: string): (Field & Partial<Importable>) | undefined {
  const rows: Record<string, Field> = FRONTMATTER;
  return rows[nameIn(rows, key) ?? ''];
}

function checkKeys(file: MarkdownFile, problems: WorkflowProblems): void {
  const { value } = file.source;
  if (value !== null && !isObject(value)) problems.error([], 'The frontmatter must be a map of keys to values.');
  for (const key of Object.keys(isObject(value) ? value : {})) {
    const row = rowOf(key);
    if (isAgentFile(file)) {
      if (key !== 'name' && key !== 'description')
        problems.ignored([key], 'has no effect here. An agent file gives only its text, so set this in the workflow.');
    } else if (row) {
      if (row.merge || isVerdict(row.schema)) continue;
      if (GUARDS.includes(normalizeName(key)))
        problems.error([key], `${quote(key)} cannot come from an imported file. Move it to the workflow.`);
      else problems.ignored([key], 'has no effect in an imported file. Move it to the workflow.');
    } else if (!/^\.github\/(workflows|aw)\//.test(file.path) && file.path.includes('/')) {
      // Pages and instruction files have frontmatter for other programs.
      problems.ignored([key], 'has no effect here. It is not a key of a workflow.');
    } else if (key !== 'inputs') problems.unknownKey([key], Object.keys(FRONTMATTER));
  }
  const on = dig(value, 'on');
  const isAllowed = (key: string): boolean => ON_KEYS.some((name) => normalizeName(name) === normalizeName(key));
  if (on != null && !(isObject(on) && Object.keys(on).every(isAllowed)))
    problems.error(['on'], `An imported file cannot start a run. Its "on" takes only ${ON_KEYS.join(', ')}.`);
}

/** The frontmatter of the workflow and its imports as one, and the warnings about the files. */
export function mergeImports(workflow: MarkdownFile): { source: Source; warnings: string[] } {
  const files = byPrecedence(workflow);
  const warnings = files.flatMap((file) => {
    const problems = new WorkflowProblems(file.source);
    if (file !== workflow) checkKeys(file, problems);
    problems.throwIfAny();
    return [...file.warnings, ...problems.warnings];
  });
  const own = workflow.source.file;
  const runOrder = byDependency(workflow).map(({ source }) => source.file);

  const mergeKey = (given: Parts, key: string): Source | undefined => {
    const row = rowOf(key);
    const [first] = given;
    if (given.length === 1 && first.file === own) return first;
    if (!row?.merge) return first.file === own || (row && isVerdict(row.schema)) ? first : undefined;
    const { merge, longForm = (value) => value } = row;
    const absent = first.file !== own && longForm(undefined) !== undefined ? [{ ...first, value: undefined }] : [];
    const parts = [...absent, ...given].map((part) => ({ ...part, value: longForm(part.value) }));
    const rank = ({ file }: Source): number => (file === own && merge.own === 'first' ? -1 : runOrder.indexOf(file));
    const [head, ...rest] = merge.own ? parts.sort((a, b) => rank(a) - rank(b)) : parts;
    return head && merge.merge([head, ...rest], own);
  };
  const parts: Parts = [workflow.source, ...sourcesOf(files.slice(1))];
  return {
    source: mergeMaps(parts, mergeKey, (key) => nameIn(FRONTMATTER, key) ?? key),
    warnings: [...new Set(warnings)],
  };
}

function levelOf(granted: JobPermissions, scope: string): number {
  return LEVELS.indexOf(typeof granted === 'string' ? granted.replace('-all', '') : (granted[scope] ?? 'none'));
}

/** An import never widens the agent's token. It says what it needs, and the workflow must grant that. */
export function checkImportedPermissions(workflow: MarkdownFile, granted: JobPermissions): void {
  for (const source of sourcesOf(byPrecedence(workflow).slice(1))) {
    const problems = new WorkflowProblems(source);
    const asked = permissions().read(dig(source.value, 'permissions') ?? {}, ['permissions'], problems) ?? {};
    for (const scope of typeof asked === 'string' ? ['*'] : Object.keys(asked)) {
      if (levelOf(granted, scope) >= levelOf(asked, scope)) continue;
      const needed = typeof asked === 'string' ? asked : `${scope}: ${asked[scope]}`;
      problems.error(
        ['permissions', scope],
        `This file needs "${needed}". Add that to "permissions" in ${workflow.source.file}.`,
      );
    }
    problems.throwIfAny();
  }
}
