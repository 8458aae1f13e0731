import type { Edit } from './edits.js';
/** An edit, with the name of the field that it was made in. */
export interface FieldEdit extends Edit {
    field: string;
}
/** Warnings that list the edits by field, each with the policy's key that would allow what was written. */
export declare function describeEdits(edits: readonly FieldEdit[]): string[];
