export const VERSION = 1;
export const MAX_COMMITS = 100;
/** Files, executables and symbolic links. A tree or a new submodule would bring in paths that no check has seen. */
export const FILE_MODES: readonly string[] = ['100644', '100755', '120000'];

export const SUBMODULE_MODE = '160000';

const record = (properties: object, required: string[]): object => ({
  type: 'object',
  properties,
  required,
  additionalProperties: false,
});
const text = { type: 'string' };
const gitId = { type: 'string', pattern: '^[0-9a-f]{40}$' };
const version = { mode: { enum: FILE_MODES }, blob: gitId, payload: text };
const file = record(
  { path: text, before: record(version, ['mode', 'blob']), after: record(version, ['mode', 'blob', 'payload']) },
  ['path'],
);
const pointer = record({ mode: { const: SUBMODULE_MODE }, blob: gitId }, ['mode', 'blob']);
const submodule = record({ path: text, before: pointer, after: pointer }, ['path', 'before', 'after']);
const merge = record({ parent: gitId, contested: { type: 'array', items: text } }, ['parent', 'contested']);
const commit = record(
  { message: text, tree: gitId, merge, files: { type: 'array', items: { anyOf: [file, submodule] } } },
  ['message', 'files'],
);

export const CHANGE_SCHEMA = record(
  { version: { const: VERSION }, parent: gitId, commits: { type: 'array', items: commit, maxItems: MAX_COMMITS } },
  ['version', 'commits'],
);
