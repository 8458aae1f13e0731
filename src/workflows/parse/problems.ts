import type { Path } from '../../lib/fields/field.js';
import { dig } from '../../lib/util/json.js';
import { count, didYouMean, normalizeName, quote } from '../../lib/util/text.js';
import { REGISTRY } from '../../outputs/registry.js';
import { Problems } from '../../policy/problems.js';
import { SETTINGS } from '../../policy/settings.js';
import type { Source } from '../../policy/source.js';

/** Linux gives a variable 128 KiB, name included. */
const MAX_VARIABLE_BYTES = 127 * 1024;

/** gh-aw's frontmatter keys that have no counterpart here, by their parent key. */
const UNSUPPORTED: Readonly<Record<string, string>> = {
  '': `bots command container disable-model-invocation environment experiments features github-token
    import-schema infer inlined-imports labels license max-ai-credits max-effective-tokens max-runs max-turns
    mcp-scripts metadata model models observability plugins pre-agent-steps pre-steps private rate-limit redirect
    resources runs-on-slim runtimes safe-inputs safe-jobs sandbox secret-masking secrets services skills user-rate-limit`,
  on: `github-app github-token label_command labels manual-approval needs permissions skip-bots
    skip-if-check-failing skip-if-match skip-if-no-match skip-roles status-comment steps`,
  engine: 'agent api-target args bare command concurrency config error_patterns max-continuations user-agent',
  tools: 'agentic-workflows cli-proxy comment-memory qmd serena startup-timeout timeout',
  'tools.github': 'allowed-repos app args github-app mode repos version',
  'tools.cache-memory': 'allowed-extensions description restore-only retention-days scope',
  'tools.playwright': 'mode',
  network: 'blocked firewall',
};

/** What is wrong with one file's frontmatter. */
export class WorkflowProblems extends Problems {
  private readonly value: unknown;
  private readonly included: WorkflowProblems[] = [];

  /** @param hint follows the message for an unknown key at the top. */
  constructor(
    source: Source,
    private readonly hint?: string,
  ) {
    super(source, []);
    this.value = source.value;
  }

  /** Registers included files, so that a problem with a tool or server is reported in the file that defines it. */
  adopt(sources: readonly Source[]): void {
    this.included.push(...sources.map((source) => new WorkflowProblems(source)));
  }

  override error(path: Path, message: string): void {
    const defines = ({ value }: WorkflowProblems): boolean => dig(value, ...path.slice(0, 2)) !== undefined;
    const owner = defines(this) ? undefined : this.included.find(defines);
    if (owner) owner.error(path, message);
    else super.error(path, message);
  }

  override throwIfAny(): void {
    super.throwIfAny();
    for (const other of this.included) other.throwIfAny();
  }

  /** The compiler passes expressions through, so each field decides whether it accepts one. */
  override defer(): boolean {
    return false;
  }

  override unknownKey(path: Path, known: readonly string[]): void {
    const key = String(path.at(-1));
    const names = UNSUPPORTED[this.nameOf(path.slice(0, -1))]?.split(/\s+/) ?? [];
    const among = (list: readonly string[]): boolean => list.some((name) => normalizeName(name) === normalizeName(key));
    const isPolicyKey = path.length === 1 && among([...REGISTRY.map(({ name }) => name), ...Object.keys(SETTINGS)]);
    if (this.hint && path.length === 1) this.error(path, `${quote(key)} is not supported here. ${this.hint}`);
    else if (among(names))
      this.unsupported(path, isPolicyKey ? 'The write jobs take it under "safe-outputs".' : undefined);
    else if (isPolicyKey) this.error(path, `${quote(key)} is a key of the policy. Indent it under "safe-outputs".`);
    else this.error(path, `Unknown key ${quote(this.nameOf(path))}.${didYouMean(key, known)}`);
  }

  /** Reports a text that is too large to reach a step as one environment variable. */
  limitSize(path: Path, what: string, text: string, advice: string): void {
    const size = Buffer.byteLength(text);
    if (size <= MAX_VARIABLE_BYTES) return;
    this.error(path, `${what} takes ${count(size, 'byte')}, over the runner's limit of 127 KiB. ${advice}`);
  }

  unsupported(path: Path, advice = 'Remove it.'): void {
    this.error(path, `${quote(this.nameOf(path))} is a gh-aw feature that is not supported. ${advice}`);
  }
}
