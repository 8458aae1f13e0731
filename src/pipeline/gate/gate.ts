import { MemoryPayloads, type Payloads } from '../../lib/recording/payloads.js';
import type { Run } from '../../lib/run-context/run.js';
import { remainingEdits } from '../../lib/sanitize/closing-phrase.js';
import { describeEdits, type FieldEdit } from '../../lib/sanitize/describe.js';
import type { Sanitized, SanitizeOptions } from '../../lib/sanitize/index.js';
import { Refusal } from '../../lib/util/errors.js';
import { sha256 } from '../../lib/util/hash.js';
import { canonicalJson, type JsonObject } from '../../lib/util/json.js';
import { lazyPattern } from '../../lib/util/patterns.js';
import { fullName, type Repo } from '../../lib/util/repo.js';
import { count, quote } from '../../lib/util/text.js';
import type { CheckContext, Workspace } from '../../outputs/context.js';
import { REGISTRY } from '../../outputs/registry.js';
import { type Policy, type Rule, ruleFor, unsetVariables } from '../../policy/policy.js';
import { isUnsupportedKey } from '../../policy/unsupported.js';
import { cleanFields } from './clean-fields.js';
import { PayloadMeter } from './payload-meter.js';
import { repoOf, resolveTarget, type TargetRef } from './target.js';
import { cleanText, type TextContext, textRules } from './text-rules.js';
import { readFields, validateFields } from './validate.js';

const MAX_WARNINGS = 50;

interface GateOptions extends Pick<TextContext, 'secrets' | 'isCollaborator'> {
  readonly run: Run;
  /** The recording's payloads. The gate only reads them. */
  readonly payloads?: Payloads;
  /** Where code changes and assets are captured from. A write job has none. */
  readonly workspace?: Workspace;
  /** Nothing will be written, so an option that is still an Actions expression is only a warning. */
  readonly trial?: boolean;
}

/** An item that the policy allows, in its clean form. */
export interface Accepted {
  readonly rule: Rule;
  /** Its fields, without `type`. */
  readonly fields: JsonObject;
  /** Equal for two items that ask for the same thing. */
  readonly digest: string;
  readonly repo?: Repo;
  readonly targetRef?: TargetRef;
  /** The payloads that it needs. */
  readonly payloads: MemoryPayloads;
  readonly warnings: readonly string[];
  /** What the sanitizer changed. The warnings describe it. */
  readonly edits: readonly FieldEdit[];
}

/** An item as a line of a recording. */
export function itemOf({ rule, fields }: Accepted): JsonObject {
  return { type: rule.type.name, ...fields };
}

function digestOf(type: unknown, item: JsonObject): string {
  const fields = REGISTRY.find(({ name }) => name === type)?.fields;
  const keyed: JsonObject = { ...item, type };
  for (const name of Object.keys(item)) {
    if (name === 'temporary_id' || fields?.[name]?.unkeyed) delete keyed[name];
  }
  return sha256(canonicalJson(keyed));
}

/** The digest of a clean item. Its temporary id is only a name within the recording. */
export function itemDigest(item: JsonObject): string {
  return digestOf(item.type, item);
}

/** Decides whether an item is allowed, and what its clean form is. Validating a clean item again changes nothing. */
export class Gate {
  private readonly rulesByRepo = new Map<string, SanitizeOptions>();
  private readonly meter = new PayloadMeter();

  constructor(
    readonly policy: Policy,
    private readonly options: GateOptions,
  ) {}

  get run(): Run {
    return this.options.run;
  }

  /** The rule for an item's `type`. Throws a `Refusal` where the policy has none. */
  ruleOf({ type }: JsonObject): Rule {
    const enabled = (): string[] => this.policy.rules.map((rule) => rule.type.name);
    if (typeof type !== 'string') throw new Refusal(`The item has no "type". Give one of: ${enabled().join(', ')}.`);
    const rule = ruleFor(this.policy, type);
    if (rule) return rule;
    if (isUnsupportedKey(type)) throw new Refusal(`${quote(type)} is a gh-aw type that is not supported.`);
    throw new Refusal(`The policy does not enable the type ${quote(type)}. It enables: ${enabled().join(', ')}.`);
  }

  /** The sanitizer's options for text that is posted to a repository. */
  textRulesFor(repo: Repo | undefined): SanitizeOptions {
    const name = repo ? fullName(repo) : '';
    const rules = this.rulesByRepo.get(name) ?? textRules(this.policy.settings, { ...this.options, repo });
    this.rulesByRepo.set(name, rules);
    return rules;
  }

  /**
   * Throws a `Refusal` for an item that is not allowed.
   * @param duringToolCall the agent is waiting, so what would later be truncated or dropped is refused instead.
   */
  async validate(item: JsonObject, duringToolCall = false): Promise<Accepted> {
    const { run, workspace, secrets = [] } = this.options;
    const warnings: string[] = [];
    let omitted = 0;
    const warn = (message: string): void => {
      if (warnings.length < MAX_WARNINGS) warnings.push(message);
      else omitted++;
    };
    const rule = this.ruleOf(item);
    const { type, options } = rule;
    const { type: givenType, ...given } = item;
    if (String(givenType).replaceAll('_', '-') !== type.name)
      warn(`The type ${quote(givenType)} was read as "${type.name}".`);
    this.checkEvaluated(rule, warn);

    const read = readFields(type.fields, given, duringToolCall, warn);
    const repo = repoOf(rule, read, run);
    const rules = this.textRulesFor(repo);
    const closed = type.closes?.(options, { run, repo });
    const edits: FieldEdit[] = [];
    const edited = (field: string, result: Sanitized): void => {
      for (const edit of closed && field === 'body'
        ? remainingEdits(result, closed, repo && fullName(repo))
        : result.edits)
        edits.push({ field, reason: edit.reason, detail: edit.detail });
    };
    let fields = cleanFields(read, rule, this.policy, { rules, duringToolCall, warn, edited });
    await validateFields(type, fields);
    refuseTrialCall(fields, options['title-prefix']);
    const targetRef = this.resolveTarget(rule, fields, repo);

    const payloads = new MemoryPayloads(this.options.payloads);
    const context: CheckContext = {
      run,
      repo,
      payloads: this.meter.track(type.name, payloads),
      secrets,
      duringToolCall,
      atCall: duringToolCall,
      warn,
      clean(text, kind) {
        const result = cleanText(text, kind, rules);
        // Types sanitize other kinds of text only to compare them, so those edits are not reported.
        if (kind === 'commit') edited('commit message', result);
        return result.text;
      },
    };
    if (workspace && type.capture) fields = await type.capture(fields, options, { ...context, workspace });
    if (type.check) fields = await type.check(fields, options, context);

    for (const warning of describeEdits(edits)) warn(warning);
    if (omitted > 0)
      warnings.push(`Left out ${count(omitted, 'more warning')}: the limit is ${MAX_WARNINGS} for an item.`);
    const digest = digestOf(type.name, fields);
    return { rule, fields, digest, repo, targetRef, payloads, warnings, edits };
  }

  private resolveTarget(rule: Rule, fields: JsonObject, repo: Repo | undefined): TargetRef | undefined {
    const field = rule.type.target?.field;
    if (!field) return undefined;
    // Without a policy file, assume that an item with no number targets whatever triggered its run.
    const hasNoNumber = this.policy.assumed && fields[field] === undefined;
    return hasNoNumber ? { unknown: true } : resolveTarget(rule, fields[field], repo, this.options.run);
  }

  private checkEvaluated({ unevaluated }: Rule, warn: (message: string) => void): void {
    if (unevaluated.length === 0) return;
    const problem = `The policy's ${unevaluated.map(quote).join(', ')} is an Actions expression that was not evaluated`;
    const unset = unsetVariables(this.policy);
    const advice =
      unset.length > 0
        ? `Set ${unset.join(' and ')} in the environment.`
        : 'Use a copy of the policy that has the value in its place.';
    if (!this.options.trial) throw new Refusal(`${problem}. ${advice}`);
    warn(`${problem}, so this preview ignores it. ${advice}`);
  }
}

const TRIAL_WORD = /^(?:test|testing|placeholder|dummy)$/;
const FILLER_WORD =
  /^(?:this|is|just|only|a|an|the|my|pr|pull|request|issue|discussion|title|body|description|content|text|please|ignore|\d|123)$/;
const WORD = lazyPattern(String.raw`#?[\p{L}\p{N}]+`, 'gu');
const MAX_TRIAL_LENGTH = 200;

/** The words of a text, if all of them are filler. A reference such as `#4` counts as real content. */
function fillerWords(text: unknown): string[] | undefined {
  if (typeof text !== 'string' || text.length > MAX_TRIAL_LENGTH) return undefined;
  const words = text.toLowerCase().match(WORD()) ?? [];
  return words.every((word) => TRIAL_WORD.test(word) || FILLER_WORD.test(word)) ? words : undefined;
}

function withoutPrefix(title: string, prefix: string): string {
  const start = prefix.trim();
  return title.toLowerCase().startsWith(start.toLowerCase()) ? title.slice(start.length) : title;
}

/** Agents sometimes test a tool with placeholder text, which would be published. */
function refuseTrialCall({ title, body }: JsonObject, titlePrefix = ''): void {
  if (typeof title !== 'string') return;
  const inBody = fillerWords(body);
  const inTitle = inBody && (fillerWords(title) ?? fillerWords(withoutPrefix(title, titlePrefix)));
  if (inTitle && inBody && [...inTitle, ...inBody].some((word) => TRIAL_WORD.test(word))) {
    throw new Refusal(
      'This looks like a trial of the tool. Calls are real, and are published: send only the finished title and body.',
    );
  }
}
