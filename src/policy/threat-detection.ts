import { object, shortOrLong } from '../lib/fields/composite.js';
import type { Field, Values } from '../lib/fields/field.js';
import { accepted, byValue, noEffect } from '../lib/fields/gh-aw.js';
import { boolean, text, verbatim } from '../lib/fields/scalars.js';

export const THREAT_DETECTION_KEYS = {
  enabled: boolean('`false` turns it off. In a Markdown workflow it may be an expression.'),
  'continue-on-error': boolean(
    'Write an item that has no verdict, with a notice, and write even if one of `steps` fails.',
  ),
  prompt: verbatim("Added to the model's instructions."),
  engine: verbatim(
    "An engine's name, a map as under `engine`, or `false` for `steps` alone. Default: the workflow's engine.",
  ),
  model: text('The model to use.'),
  'max-turns': verbatim('The most turns that the model may take.'),
  'max-ai-credits': verbatim('The most that the model may spend, in US cents.'),
  'engine-timeout': verbatim('The time limit, in minutes or as `5m`. Default: 5 minutes.'),
  steps: verbatim('Steps of your own that scan the recording. If one fails, nothing is written.'),
  'post-steps': verbatim('Steps that follow those.'),
  'runs-on': verbatim("The job's runner."),
  environment: verbatim("The job's environment, such as the one that holds the model's key."),
  'report-as-issue': byValue(noEffect('An item that is held back is reported in its receipt.'), {
    false: accepted('Screening opens no issue of its own.'),
  }),
  retries: byValue(noEffect('A malformed verdict is corrected at the call.'), { 0: accepted('The engine runs once.') }),
};

export type ThreatDetection = boolean | Values<typeof THREAT_DETECTION_KEYS>;

export const THREAT_DETECTION: Field<ThreatDetection, false> = shortOrLong(
  boolean(),
  object(THREAT_DETECTION_KEYS),
  'Has a model [screen](screening.md) the items before they are written. Default: off.',
  { whenNull: true },
);

/** The keys that the write job reads. The others shape the job that screens. */
export const READ_BY_APPLY: readonly string[] = ['enabled', 'continue-on-error'];

/** Set if an item needs a model's verdict before it is written. `steps` alone ask for no model. */
export function screeningOf(settings: {
  readonly 'threat-detection'?: ThreatDetection;
}): { readonly continueOnError: boolean } | undefined {
  const given = settings['threat-detection'];
  const keys = given === true ? {} : given;
  if (!keys || keys.enabled === false || keys.engine === false) return undefined;
  const namesModel = keys.engine ?? keys.prompt ?? keys.model;
  if (namesModel === undefined && (keys.steps ?? keys['post-steps']) !== undefined) return undefined;
  return { continueOnError: keys['continue-on-error'] ?? false };
}
