import type { Path, Values } from '../lib/fields/field.js';
import { type Permissions } from '../lib/github/permissions.js';
import type { JsonObject } from '../lib/util/json.js';
import type { OutputType } from '../outputs/definition.js';
import type { COMMON_OPTIONS, CREATE_OPTIONS, REPO_OPTIONS, targetOptions } from '../outputs/options.js';
import type { Settings } from './settings.js';
/** The options that the pipeline itself acts on, whichever type has them. */
type SharedOptions = Partial<Values<typeof COMMON_OPTIONS & typeof REPO_OPTIONS & typeof CREATE_OPTIONS & ReturnType<typeof targetOptions>>>;
/** One enabled type with its options. */
export interface Rule {
    readonly type: OutputType;
    readonly options: SharedOptions & JsonObject;
    readonly max: number;
    /** The options that hold an Actions expression, and so cannot be enforced. */
    readonly unevaluated: readonly string[];
    /** Its path in the policy's file; absent for a type that is on by default. */
    readonly path?: Path;
    /** It is one of the policy's `jobs`. */
    readonly custom?: boolean;
}
/** A validated policy. The collector, ingest and apply all get the same one. */
export interface Policy {
    readonly rules: readonly Rule[];
    readonly settings: Settings;
    /** Things that the author should know, each with its position. */
    readonly warnings: readonly string[];
    /** The block as plain data, which loads again to the same policy. */
    readonly block: JsonObject;
    /** The value of each `${SAFE_OUTPUTS_VAR_…}` placeholder in the policy's text. Undefined where it is not set. */
    readonly variables?: ReadonlyMap<string, string | undefined>;
    /** True for the default that is used when there is no policy. It can only preview. */
    readonly assumed?: boolean;
}
/** The rule for a type, however its name is spelled. */
export declare function ruleFor(policy: Policy, name: string): Rule | undefined;
/** Whether a name, in any spelling, is the type's or one of its aliases. */
export declare function isNamed({ name: own, aliases }: OutputType, name: string): boolean;
export declare function unsetVariables({ variables }: Policy): string[];
/** Whether the type needs any permission, of a job's own token or of another. */
export declare function needsToken({ type, options }: Rule): boolean;
/** The narrowest permissions with which a job can apply these rules, once none of them is staged. */
export declare function livePermissionsFor(rules: readonly Rule[]): Permissions;
/** The narrowest permissions with which a job can apply these rules. A staged type writes nothing, and needs none. */
export declare function permissionsFor(rules: readonly Rule[]): Permissions;
export {};
