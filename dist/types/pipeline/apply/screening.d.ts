import { type JsonObject } from '../../lib/util/json.js';
import type { Policy, Rule } from '../../policy/policy.js';
import type { RecordingValidator } from '../gate/recording-validator.js';
import { type Verdicts } from '../gate/verdicts.js';
export interface ScreeningSettings {
    readonly verdicts?: Verdicts;
    /** The lines that a maintainer has read and wants written, such as `1-3,5` or `all`. It takes the place of verdicts. */
    readonly approve?: string;
    /** The command that writes this recording from a maintainer's machine. */
    readonly replayCommand?: string;
}
export interface Screened {
    /** The items that must not be written, by their `fields`, each with the error for its receipt. */
    readonly held: ReadonlyMap<JsonObject, Error>;
    /** The items that are written with no verdict. */
    readonly unscreened: ReadonlySet<JsonObject>;
    /** The value of `--approve` for the items that are not held. Absent if the policy asks for no screening. */
    readonly approved?: string;
}
export declare const UNSCREENED_NOTICE = "This was not screened for threats, because the screening did not finish.";
/** @param isLive whether this job would really write the rule's items. */
export declare function screenItems(items: Pick<RecordingValidator, 'admitted' | 'dismissed'>, policy: Policy, { verdicts, approve, replayCommand }: ScreeningSettings, isLive: (rule: Rule) => boolean): Screened;
