import type { Path } from '../../lib/fields/field.js';
import { count, normalizeName, quote } from '../../lib/util/text.js';
import { REGISTRY } from '../../outputs/registry.js';
import { FileProblems } from '../../policy/problems.js';
import { SETTINGS } from '../../policy/settings.js';
import type { Source } from '../../policy/source.js';

/** Linux gives a variable 128 KiB, name included. */
const MAX_VARIABLE_BYTES = 127 * 1024;

/** What is wrong with one file's frontmatter. */
export class WorkflowProblems extends FileProblems {
  /** @param hint follows the message for an unknown key at the top. */
  constructor(
    source: Source,
    private readonly hint?: string,
  ) {
    super(source);
  }

  override unknownKey(path: Path, known: readonly string[]): void {
    const key = String(path.at(-1));
    const policyKeys = [...REGISTRY.map(({ name }) => name), ...Object.keys(SETTINGS)];
    const isPolicyKey = path.length === 1 && policyKeys.some((name) => normalizeName(name) === normalizeName(key));
    if (this.hint && path.length === 1) this.error(path, `${quote(key)} is not supported here. ${this.hint}`);
    else if (isPolicyKey) this.error(path, `${quote(key)} is a key of the policy. Indent it under "safe-outputs".`);
    else super.unknownKey(path, known);
  }

  /** Reports a text that is too large to reach a step as one environment variable. */
  limitSize(path: Path, what: string, text: string, advice: string): void {
    const size = Buffer.byteLength(text);
    if (size <= MAX_VARIABLE_BYTES) return;
    this.error(path, `${what} takes ${count(size, 'byte')}, over the runner's limit of 127 KiB. ${advice}`);
  }
}
