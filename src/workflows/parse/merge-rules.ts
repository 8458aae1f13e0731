import type { Field } from '../../lib/fields/field.js';

/** How a key of an imported file joins the workflow's own, with the words that the manual uses for each way. */
export const MERGE_RULES = {
  first: "The workflow's value wins, or else the first import's.",
  deep: 'Maps are merged and lists are united. For other values, the workflow wins.',
  'by-name': "The entries are collected. The workflow's entry wins, and one name in two imports is an error.",
  before: "The imports' entries come first.",
  after: "The imports' entries come last.",
  check: 'The workflow must grant what an import asks for.',
  own: 'It describes only the file that it is in.',
} as const;

export type MergeRule = keyof typeof MERGE_RULES;

/** A row of the table of keys that an imported file may have too. */
export function importable<F extends Field>(merge: MergeRule, field: F): F & { readonly merge: MergeRule } {
  return { ...field, merge };
}
