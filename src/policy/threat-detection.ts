import { object, shortOrLong } from '../lib/fields/composite.js';
import type { Field, Values } from '../lib/fields/field.js';
import { accepted, byValue, noEffect } from '../lib/fields/gh-aw.js';
import { boolean, verbatim } from '../lib/fields/scalars.js';

export const THREAT_DETECTION_KEYS = {
  enabled: boolean('Set it to `false` to turn screening off. In a Markdown workflow, the value can be an expression.'),
  'continue-on-error': boolean(
    'If the model gave no verdict on an item, write the item anyway, with a notice. Also write the items if one of `steps` fails.',
  ),
  prompt: verbatim('Text to add to the instructions of the model.'),
  engine: verbatim(
    "The engine that screens the items, written like the workflow's `engine`. With `false`, only `steps` run. Default: the engine of the workflow.",
  ),
  model: verbatim('The model to use.'),
  'max-turns': verbatim('The maximum number of turns that the model may take.'),
  'max-ai-credits': verbatim('The maximum amount that the model may spend, in US cents.'),
  'engine-timeout': verbatim(
    'The time limit of the model, as a number of minutes or a time such as `5m`. Default: 5 minutes.',
  ),
  steps: verbatim('Your own steps that scan the recording. If one fails, nothing is written.'),
  'post-steps': verbatim('More steps, which run after `steps`.'),
  'runs-on': verbatim('The runner of the screening job.'),
  environment: verbatim(
    'The Actions environment of the screening job, such as the one that has the API key of the model.',
  ),
  'report-as-issue': byValue(noEffect('An item that is held back is reported in its receipt.'), {
    false: accepted('Screening opens no issue of its own.'),
  }),
  retries: byValue(noEffect('A malformed verdict is corrected at the call.'), { 0: accepted('The engine runs once.') }),
};

export type ThreatDetection = boolean | Values<typeof THREAT_DETECTION_KEYS>;

export const THREAT_DETECTION: Field<ThreatDetection, false> = shortOrLong(
  boolean(),
  object(THREAT_DETECTION_KEYS),
  'Let a second model [screen](screening.md) the items for threats before they are written. Default: off.',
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
