import type { Shape, Values } from '../lib/fields/field.js';
import type { Permissions } from '../lib/github/permissions.js';
import type { Payloads } from '../lib/recording/payloads.js';
import type { TargetKind } from '../lib/run-context/event.js';
import type { Run } from '../lib/run-context/run.js';
import type { JsonObject } from '../lib/util/json.js';
import type { ApplyContext, CaptureContext, CheckContext, Outcome, RestoreContext, Workspace } from './context.js';
import { type Receipt } from './receipt.js';
export interface TargetSpec {
    readonly kinds: readonly TargetKind[];
    /** The item field that holds the number. Without one, the type finds its target itself and calls `checkTarget`. */
    readonly field?: string;
    readonly aliases?: readonly string[];
    /** The policy's `target` where it gives none. Default: `triggering`. */
    readonly default?: '*';
}
/** One MCP tool of a type that has several. */
export interface ToolVariant {
    readonly name: string;
    readonly description: string;
    readonly fields: Shape;
    /** The item, without its `type`, that a call stands for. */
    item(args: JsonObject): JsonObject;
}
/** An output of the apply action, computed from the receipts of one type. */
export interface StepOutput {
    readonly description: string;
    value(receipts: readonly Receipt[]): string | number | undefined;
}
/** New values, keyed by what they set: `title`, `state`, `label:NAME` for one label, `labels` for all, and so on. */
export type StateChanges = Readonly<Record<string, unknown>>;
/** For a type that keeps folders from run to run, and saves them whether or not the agent asks. */
export interface KeptFolders<Options> {
    /** The agent may write to these. */
    folders(options: Options, workspace?: Workspace): string[];
    promptNotes(options: Options): string[];
    /** Fills the folders before the agent starts. */
    restore(options: Options, context: RestoreContext): Promise<void>;
    /** The items that ingest adds to the `recorded` ones of this type. */
    missingItems(options: Options, workspace: Workspace, recorded: readonly JsonObject[]): JsonObject[];
}
type Item<F extends Shape> = Values<F> & {
    readonly temporary_id?: string;
};
/** Defines one output type. The pipeline handles limits, sanitizing, targets, previews and retries. */
export interface TypeDefinition<F extends Shape = Shape, O extends Shape = Shape> {
    /** Dashed: `create-issue`. */
    readonly name: string;
    /** Other names of it, in a policy and in a recording. */
    readonly aliases?: readonly string[];
    /** For the model: one short sentence. */
    readonly description: string;
    /** For people, and followed by the target or the repository: `Comment on`, `Create an issue in`. */
    readonly action: string;
    /** The default limit per run. */
    readonly max: number | ((options: Values<O>) => number);
    readonly fields: F;
    /** Its own options, which come on top of `max`, `min`, `staged` and those that `target` and `crossRepo` bring. */
    readonly options?: O;
    /** `list` is the option that a bare list in the policy sets. `rest` is the option that collects unknown keys. */
    readonly shorthand?: {
        readonly list?: keyof O & string;
        readonly rest?: keyof O & string;
    };
    /** It acts on an issue, pull request or discussion. Brings the number's field, the target options and `crossRepo`. */
    readonly target?: TargetSpec;
    /** Brings the options `target-repo` and `allowed-repos`, and the item field `repo`. */
    readonly crossRepo?: boolean;
    /** What it creates. Brings the item field `temporary_id`. */
    readonly creates?: TargetKind | 'comment' | 'project';
    /** It pushes to its target's branch. */
    readonly pushes?: boolean;
    /** It is applied after a push to its target. If that failed, the type itself adds a `note`, or the item is skipped. */
    readonly afterPush?: 'note' | 'skip';
    /** It acts on the commit that was the pull request's head when the run started, so a compiled workflow records that. */
    readonly pinsHead?: boolean;
    /** In a compiled workflow its job waits for the other write jobs, as a merge may depend on a review. */
    readonly runsLast?: boolean;
    /**
     * It writes nothing, and chooses among the reusable workflows of its option `workflows`. `output` is the step output
     * that holds the inputs of each chosen one. The compiler fills in its option `inputs`, and adds the calling jobs.
     */
    readonly calls?: {
        readonly output: string;
    };
    /** The secret whose token a compiled workflow tries first, where the policy names no token. */
    readonly tokenSecret?: string;
    /** It only reports to the run's summary, and is on unless the policy sets it to `false`. */
    readonly reporting?: boolean;
    readonly keepsFolders?: KeptFolders<Values<O>>;
    /** One item and the options it needs, for the manual and for the tests that run over every type. */
    readonly example: {
        readonly item: JsonObject;
        readonly options?: JsonObject;
    };
    readonly outputs?: Readonly<Record<string, StepOutput>>;
    /**
     * Whether `apply` finds what it wrote before, or writes only what is harmless to write twice. If so, it is run again
     * after a lost reply and on a re-run. If not, the item then fails with an unknown outcome.
     */
    readonly resumable: boolean;
    permissions(options: Values<O>): Permissions;
    /** Further permissions, which an app's token or a personal one can have, and `GITHUB_TOKEN` cannot. */
    appPermissions?(options: Values<O>): Permissions;
    /** The repositories that its own options make it write to, which its token must reach. */
    otherRepos?(options: Values<O>): string[];
    /** Whether it assigns the Copilot coding agent, which only a user's token can do. */
    assignsCopilot?(options: Values<O>): boolean;
    /** Short sentences for the tool's description, on the limits that these options set. */
    limits?(options: Values<O>, run: Run): (string | false | undefined)[];
    /** The fields that these options disable. The tool does not offer them. */
    omits?(options: Values<O>): string[];
    /** The optional fields that these options make the tool ask for. `check` refuses an item that lacks them. */
    requires?(options: Values<O>): string[];
    /** The issue, such as `#1`, that apply closes anyway, so that the agent's own `Fixes #1` in `body` is kept. */
    closes?(options: Values<O>, where: Pick<CheckContext, 'run' | 'repo'>): string | undefined;
    tools?(options: Values<O>): ToolVariant[];
    /** Why these options cannot work together, as a sentence. */
    checkOptions?(options: Values<O>): string | undefined;
    /** Why these options are valid, and will not work as their author probably expects, as a sentence. */
    warnOfOptions?(options: Values<O>): string | false | undefined;
    /**
     * The state that an item sets on its target, such as `{ title: 'A' }`. If another item changes that state between two
     * identical items, the second is not a duplicate.
     */
    changes?(item: Item<F>, options: Values<O>): StateChanges;
    /** Why the job fails although this item is delivered. */
    failsJob?(item: Item<F>): string;
    /** A limit on some of the type's items, besides `max`. */
    quota?(item: Item<F>, options: Values<O>): {
        name: string;
        max: number;
    };
    /** Where there is a checkout, adds what the item needs from it, unless the item has that already. */
    capture?(item: Item<F>, options: Values<O>, context: CaptureContext): Promise<Item<F>>;
    /** Throws a `Refusal`, or returns the normalized item. Checking that result again must not change it. */
    check?(item: Item<F>, options: Values<O>, context: CheckContext): Item<F> | Promise<Item<F>>;
    /** What the agent needs to know of an accepted call, such as an asset's address. */
    reply?(item: Item<F>, options: Values<O>, run: Run, payloads: Payloads): string | undefined;
    /** For a type that is not `resumable`: true if it is certain that no earlier attempt sent the item. */
    neverSent?(item: Item<F>, options: Values<O>, context: ApplyContext): Promise<boolean>;
    /** Throws a `Refusal` where a look-up shows that the policy forbids the item, and a `Failure` where it cannot be done. */
    apply(item: Item<F>, options: Values<O>, context: ApplyContext): Promise<Outcome>;
}
/** A type as the pipeline uses it: with the shared fields and options added, and its type parameters erased. */
export interface OutputType extends TypeDefinition {
    readonly options: Shape;
}
export declare function defineType<F extends Shape, O extends Shape = Record<never, never>>(definition: TypeDefinition<F, O>): OutputType;
/** The name of a type's MCP tool, and its spelling in gh-aw's files. */
export declare function toolName(typeName: string): string;
/** A step output taken from the first item of the type that was written without a fallback. */
export declare function fromFirst(description: string, pick: (receipt: Receipt) => unknown): StepOutput;
export {};
