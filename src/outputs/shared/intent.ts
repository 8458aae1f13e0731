/**
 * Why an agent changes an issue, and how sure it is. GitHub shows that with the change, and can hold the change as a
 * suggestion for a person to accept.
 */
import type { Values } from '../../lib/fields/field.js';
import { boolean, choice, markdown } from '../../lib/fields/scalars.js';
import type { CheckContext, Outcome } from '../context.js';
import { requireFields, withoutFields } from './field-rules.js';

export const INTENT_FIELDS = {
  rationale: markdown('Why, in a sentence', { maxLength: 280, unkeyed: true }),
  confidence: choice(['LOW', 'MEDIUM', 'HIGH'], '', { unkeyed: true }),
  suggest: boolean('Leave it for a person to accept'),
};

export const INTENT_OPTION = {
  'issue-intent': boolean(
    'With `true`, the agent must give a `rationale` and a `confidence`, and may set `suggest`. With `false`, these three fields are removed. If you leave the option out, the tool does not have them, but a recording may.',
  ),
};

export type Intent = Values<typeof INTENT_FIELDS>;
type Options = Values<typeof INTENT_OPTION>;

const NAMES = ['rationale', 'confidence', 'suggest'] as const;

/** For a type's `omits`. */
export function intentOmits(options: Options): string[] {
  return options['issue-intent'] ? [] : [...NAMES];
}

/** For a type's `requires`. */
export function intentRequires(options: Options): string[] {
  return options['issue-intent'] ? ['rationale', 'confidence'] : [];
}

/** For a type's `check`. */
export function checkIntent<Item extends Intent>(item: Item, options: Options, context: CheckContext): Item {
  requireFields(item, intentRequires(options), 'issue-intent');
  if (options['issue-intent'] !== false) return item;
  return withoutFields(item, NAMES, 'The policy takes no reasons and no suggestions ("issue-intent").', context);
}

/** As GraphQL takes it. Undefined if the item has none, so that the request stays one that every server knows. */
export function intentOf({ rationale, confidence, suggest }: Intent): Intent | undefined {
  return rationale || confidence || suggest ? { rationale, confidence, suggest } : undefined;
}

/** As REST takes it. */
export function restIntent(item: Intent): object | undefined {
  const intent = intentOf(item);
  return intent && { ...intent, confidence: intent.confidence?.toLowerCase() };
}

/** For a preview. */
export function intentFacts({ rationale, confidence, suggest }: Intent): Record<string, string | undefined> {
  return {
    Rationale: rationale,
    Confidence: confidence?.toLowerCase(),
    Suggestion: suggest ? 'a person must accept it' : undefined,
  };
}

/** The outcome of a request with an intent whose reply does not show the change. `what` names it: `the type Bug`. */
export function suggested(what: string, url?: string): Outcome {
  return { url, reason: `Suggested ${what}. Nothing changes until a person accepts that.`, data: { suggested: true } };
}
