import type { TextKind } from '../lib/fields/field.js';
import type { History } from '../lib/github/markers/history.js';
import type { Marker } from '../lib/github/markers/marker.js';
import type { PullRequest } from '../lib/github/models.js';
import type { GitHub } from '../lib/github/port.js';
import type { Payloads } from '../lib/recording/payloads.js';
import type { TargetKind } from '../lib/run-context/event.js';
import type { Run } from '../lib/run-context/run.js';
import type { Workspace } from '../lib/run-context/workspace.js';
import type { JsonObject } from '../lib/util/json.js';
import type { Repo } from '../lib/util/repo.js';
import type { Preview, Receipt, Written } from './receipt.js';
export type { Workspace };
/** What a type's `check` may use. */
export interface CheckContext {
    readonly run: Run;
    /** The repository that the item is for; unknown outside Actions. */
    readonly repo?: Repo;
    readonly payloads: Payloads;
    /** Values that must not be published, besides everything that has the shape of a token. */
    readonly secrets: readonly string[];
    /** The agent is waiting for the answer, and can still correct itself. */
    readonly duringToolCall: boolean;
    /** @deprecated The same as `duringToolCall`. */
    readonly atCall: boolean;
    /** Sanitizes text that is not one of the item's fields, such as a commit message in a payload. */
    clean(text: string, kind: TextKind): string;
    warn(message: string): void;
}
export interface CaptureContext extends CheckContext {
    readonly workspace: Workspace;
}
/** What a type may use to restore its folders. `github` only reads. */
export interface RestoreContext {
    readonly github: GitHub;
    readonly run: Run;
    readonly repo: Repo;
    /** Its `recording` is a folder. */
    readonly workspace: Workspace & {
        readonly recording: string;
    };
    log(message: string): void;
}
/** An issue, pull request or discussion. Its number is 0 in a preview that cannot know it. */
export interface Target {
    readonly repo: Repo;
    readonly number: number;
    /** Set if it is known without a request to GitHub. */
    readonly kind?: TargetKind;
    /** It was named by a temporary id, but the item with that id reused an existing issue. */
    readonly existing?: boolean;
}
/** A target as it is on GitHub now. */
export interface FetchedTarget extends Target {
    readonly kind: TargetKind;
    /** The database id. */
    readonly id: number;
    readonly nodeId: string;
    readonly url: string;
    readonly title: string;
    readonly body: string;
    readonly open: boolean;
    readonly labels: readonly string[];
    readonly assignees: readonly string[];
    /** The number of its milestone. */
    readonly milestone?: number;
    /** Set if it was fetched for a type that takes only pull requests. */
    readonly pullRequest?: PullRequest;
    /** A discussion's category. */
    readonly category?: {
        readonly name: string;
        readonly slug: string;
    };
    /** GitHub's full response: the pull request for a type that takes only those, else the issue or the discussion. */
    readonly raw: unknown;
}
/** What `apply` returns. With no `status`, the item was written now. */
export interface Outcome extends Written {
    /**
     * `already-applied`: our marker shows that it was written before. `unchanged`: GitHub is already as the item asks.
     * `skipped`: it is not to be written. The last two need a `reason`.
     */
    readonly status?: 'already-applied' | 'unchanged' | 'skipped';
}
/** Another item that this job applies to the same target. */
export interface Peer {
    readonly type: string;
    readonly key: string;
    /** Its fields, with temporary ids resolved. */
    readonly item: JsonObject;
    readonly options: JsonObject;
}
export interface BodyOptions extends Partial<Pick<Marker, 'key' | 'role' | 'series'>> {
    /** Overrides the policy's `footer`. The marker is always there. */
    readonly footer?: boolean;
    /** Overrides the type's `body-footer`, for a text that belongs to another item. */
    readonly bodyFooter?: string;
    /** Our own Markdown, such as `Fixes #12`. It follows the agent's text and is never truncated. */
    readonly after?: string;
    /** Characters to leave free under GitHub's limit, for text that the body will be joined to. */
    readonly reserve?: number;
}
/** What a type's `apply` may use. Only `github` and `staged` differ between a preview and a live run. */
export interface ApplyContext {
    readonly github: GitHub;
    /** A client whose commits start CI, if the job has a token for that. In a preview it cannot write either. */
    readonly ciGitHub?: GitHub;
    readonly run: Run;
    readonly staged: boolean;
    /** The repository that the item is for. */
    readonly repo: Repo;
    /** The item's target, checked against the policy. Only for a type that declares a `target` with a `field`. */
    readonly target: Target;
    /** Identifies this item in this run. It is the same in every attempt. */
    readonly key: string;
    /** The types of the recording's accepted items, whichever job applies them. */
    readonly recordedTypes: readonly string[];
    /** An earlier attempt, or a write of this item whose reply was lost, may have done some of the work. */
    readonly resumed: boolean;
    /**
     * Whether an earlier item sets the same state (see `changes`) to another value, and the keys of later items that do.
     */
    readonly conflicts: {
        readonly earlier: boolean;
        readonly laterKeys: readonly string[];
    };
    /** The receipt of a push to the item's target that did not reach its branch. */
    readonly failedPush?: Receipt;
    readonly history: History;
    readonly payloads: Payloads;
    /** Looks up the item's target, and refuses one of a kind that the type does not take. */
    subject(): Promise<FetchedTarget>;
    /** Looks up another issue, pull request or discussion, of one of these kinds. */
    lookUp(target: Target, kinds: readonly TargetKind[]): Promise<FetchedTarget>;
    /**
     * The target with the title and labels that it had before this run changed them. Filters are checked against these.
     */
    beforeRun(target: FetchedTarget): Promise<FetchedTarget>;
    /** For a type that finds its target through an id: refuses unless the policy allows that target. */
    checkTarget(target: Target): Promise<void>;
    /** Resolves the value of a `reference` field: a number or a temporary id. */
    resolve(reference: number | string): Target;
    /** The address of what the temporary id in a `reference` field stands for. What is only previewed has none. */
    urlOf(temporaryId: string): string | undefined;
    /** The title with the policy's prefix. */
    title(text: string): string;
    /**
     * The text between the policy's header and footer, ending in this item's marker, within GitHub's limit. With no
     * `role`, the policy's `expires` is part of the marker.
     */
    body(text: string, options?: BodyOptions): string;
    /** Sanitizes our own text where it quotes the agent or GitHub. */
    clean(text: string, kind: TextKind): string;
    /** Sets the item's preview. Call it before any read from GitHub, which a preview may be unable to make. */
    preview(preview: Partial<Preview>): void;
    warn(message: string): void;
    /** Waits for GitHub to finish something. An interruption cuts it short. */
    sleep(ms: number): Promise<void>;
    /**
     * A step whose failure is only a warning: `Could not ${what}: …`. Like `apply`, it runs again after a lost reply,
     * so it must be safe to repeat.
     */
    followUp(what: string, step: () => Promise<unknown>): Promise<void>;
    /** A step that several items share. It runs once for an `id`, and they all get its outcome or its error. */
    shared(id: string, step: () => Promise<Outcome>): Promise<Outcome>;
    /**
     * The items of these types that go to this item's target in this job (with no target, to its repository), itself
     * included, in recorded order. It visits every item, so call it inside `shared`.
     */
    peers(types: readonly string[]): Promise<Peer[]>;
    /** The receipts, so far, of other items for this item's target. */
    receiptsForTarget(): Receipt[];
}
