import { didYouMean, fold, quote } from '../base/words.js';
import { Problems } from '../policy/problems.js';
import type { Source } from '../policy/source.js';
import type { Path } from '../schema/field.js';

/** gh-aw's frontmatter keys that have no counterpart here, by the key that they stand under. */
const UNSUPPORTED: Readonly<Record<string, string>> = {
  '': `bots command container disable-model-invocation environment experiments features github-app github-token
    import-schema infer inlined-imports labels license max-ai-credits max-effective-tokens max-runs max-turns
    mcp-scripts metadata model models observability plugins pre-agent-steps pre-steps private rate-limit redirect
    resources runs-on-slim runtimes safe-inputs safe-jobs sandbox secret-masking secrets services skills user-rate-limit`,
  on: `bots github-app github-token label_command labels manual-approval needs permissions skip-bots
    skip-if-check-failing skip-if-match skip-if-no-match skip-roles status-comment steps`,
  engine: 'agent api-target args bare command concurrency config error_patterns max-continuations user-agent',
  tools: 'agentic-workflows cli-proxy comment-memory qmd repo-memory serena startup-timeout timeout',
  'tools.github': 'allowed-repos app args github-app mode repos version',
  'tools.cache-memory': 'allowed-extensions description restore-only retention-days scope',
  'tools.playwright': 'mode',
  network: 'blocked firewall',
};

/** What is wrong with one file's frontmatter. */
export class WorkflowProblems extends Problems {
  /** @param hint follows the message for an unknown key at the top. */
  constructor(
    source: Source,
    private readonly hint?: string,
  ) {
    super(source, []);
  }

  /** The compiler hands expressions on, so each field decides for itself whether it takes one. */
  override defer(): boolean {
    return false;
  }

  override unknownKey(path: Path, known: readonly string[]): void {
    const key = String(path.at(-1));
    const names = UNSUPPORTED[this.nameOf(path.slice(0, -1))]?.split(/\s+/) ?? [];
    if (this.hint && path.length === 1) this.error(path, `${quote(key)} is not supported here. ${this.hint}`);
    else if (names.some((name) => fold(name) === fold(key))) this.unsupported(path);
    else this.error(path, `Unknown key ${quote(this.nameOf(path))}.${didYouMean(key, known)}`);
  }

  unsupported(path: Path, advice = 'Remove it.'): void {
    this.error(path, `${quote(this.nameOf(path))} is a gh-aw feature that is not supported. ${advice}`);
  }
}
