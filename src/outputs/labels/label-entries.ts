/** The labels of an `add-labels` item: names, or gh-aw's maps that give each label its own reasons. */
import { object, shortOrLong } from '../../lib/fields/composite.js';
import { type Field, required, type Values } from '../../lib/fields/field.js';
import { label } from '../../lib/fields/scalars.js';
import { INTENT_FIELDS, type Intent, intentOf } from '../shared/intent.js';

const PARTS = { name: required(label()), ...INTENT_FIELDS };

export type LabelEntry = string | Values<typeof PARTS>;

export const LABEL_ENTRY: Field<LabelEntry, false> = {
  ...label(),
  ...shortOrLong(label(), object(PARTS)),
  offered: { type: 'string' },
  parts: PARTS,
};

export function nameOfLabel(entry: LabelEntry): string {
  return typeof entry === 'string' ? entry : entry.name;
}

/** The label with the item's reasons, where it has none of its own. */
export function withIntent(entry: LabelEntry, item: Intent): Values<typeof PARTS> {
  return { ...intentOf(item), ...(typeof entry === 'string' ? { name: entry } : entry) };
}
