/** The reasons that come with a change, and the suggestions that wait for a person. */
import { refuse } from './errors.js';
import type { Issue, Pull } from './model.js';

export interface Intent {
  rationale?: string;
  confidence?: string;
  suggest?: boolean;
}

/** Keeps the intent of a change such as `label bug`, in place of an earlier one. False if it is only suggested. */
export function takesEffect(item: Issue | Pull, change: string, given: string | Intent): boolean {
  const { rationale, confidence, suggest } = typeof given === 'string' ? ({} as Intent) : given;
  if (!rationale && !confidence && !suggest) return true;
  if ((rationale?.length ?? 0) > 280) refuse(422, 'Rationale is too long (maximum is 280 characters)');
  item.intents = { ...item.intents, [change]: { rationale, confidence: confidence?.toLowerCase(), suggest } };
  return !suggest;
}
