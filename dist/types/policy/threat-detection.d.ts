import type { Field, Values } from '../lib/fields/field.js';
export declare const THREAT_DETECTION_KEYS: {
    enabled: Field<boolean, false>;
    'continue-on-error': Field<boolean, false>;
    prompt: Field<unknown, false>;
    engine: Field<unknown, false>;
    model: Field<unknown, false>;
    'max-turns': Field<unknown, false>;
    'max-ai-credits': Field<unknown, false>;
    'engine-timeout': Field<unknown, false>;
    steps: Field<unknown, false>;
    'post-steps': Field<unknown, false>;
    'runs-on': Field<unknown, false>;
    environment: Field<unknown, false>;
    'report-as-issue': Field<undefined, false>;
    retries: Field<undefined, false>;
};
export type ThreatDetection = boolean | Values<typeof THREAT_DETECTION_KEYS>;
export declare const THREAT_DETECTION: Field<ThreatDetection, false>;
/** The keys that the write job reads. The others shape the job that screens. */
export declare const READ_BY_APPLY: readonly string[];
/** Set if an item needs a model's verdict before it is written. `steps` alone ask for no model. */
export declare function screeningOf(settings: {
    readonly 'threat-detection'?: ThreatDetection;
}): {
    readonly continueOnError: boolean;
} | undefined;
