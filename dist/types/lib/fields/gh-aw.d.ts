/** Fields for the keys and values of gh-aw that have no feature behind them here, so that none is dropped silently. */
import type { Field, JsonSchema, Path, Reading } from './field.js';
/** Goes into the `$comment` of the field's schema, from which the manual lists these keys. */
export declare const VERDICTS: readonly ['accepted', 'no effect', 'not supported'];
/** A key or a value that is left out of what is read. */
export interface Verdict extends Field<never, false> {
    /** @param value is given when the verdict is about this value, and not about the whole key. */
    readonly report: (path: Path, reading: Reading, value?: unknown) => void;
}
/** It asks for what happens here anyway. `reason` is a sentence for the manual. */
export declare function accepted(reason: string): Verdict;
/** It changes nothing here, or only reporting, tuning or cost. `reason` is the warning's second sentence. */
export declare function noEffect(reason: string): Verdict;
/** It guards something, or the run needs it, and we lack it. `advice` is the way round it. */
export declare function unsupported(advice: string): Verdict;
/**
 * Gives some plain values their own verdict, and leaves the others to `field`, which may be a verdict too:
 * `byValue(unsupported('…'), { false: accepted('…') })`.
 */
export declare function byValue<T>(field: Field<T, false>, verdicts: Readonly<Record<string, Verdict>>): Field<T, false>;
/** Whether a schema describes only a key or a value with a verdict. */
export declare function isVerdict(schema: JsonSchema): boolean;
