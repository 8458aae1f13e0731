import { MemoryPayloads, type Payloads } from '../../lib/recording/payloads.js';
import type { Run } from '../../lib/run-context/run.js';
import { type FieldEdit } from '../../lib/sanitize/describe.js';
import type { SanitizeOptions } from '../../lib/sanitize/index.js';
import { type JsonObject } from '../../lib/util/json.js';
import { type Repo } from '../../lib/util/repo.js';
import type { Workspace } from '../../outputs/context.js';
import { type Policy, type Rule } from '../../policy/policy.js';
import { type TargetRef } from './target.js';
import { type TextContext } from './text-rules.js';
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
export declare function itemOf({ rule, fields }: Accepted): JsonObject;
/** The digest of a clean item. Its temporary id is only a name within the recording. */
export declare function itemDigest(item: JsonObject): string;
/** Decides whether an item is allowed, and what its clean form is. Validating a clean item again changes nothing. */
export declare class Gate {
    readonly policy: Policy;
    private readonly options;
    private readonly rulesByRepo;
    private readonly meter;
    constructor(policy: Policy, options: GateOptions);
    get run(): Run;
    /** The rule for an item's `type`. Throws a `Refusal` where the policy has none. */
    ruleOf({ type }: JsonObject): Rule;
    /** The sanitizer's options for text that is posted to a repository. */
    textRulesFor(repo: Repo | undefined): SanitizeOptions;
    /**
     * Throws a `Refusal` for an item that is not allowed.
     * @param duringToolCall the agent is waiting, so what would later be truncated or dropped is refused instead.
     */
    validate(item: JsonObject, duringToolCall?: boolean): Promise<Accepted>;
    private resolveTarget;
    private checkEvaluated;
}
export {};
