import { type Field, type FieldTraits } from './field.js';
/** GitHub takes 65,536 UTF-16 units in a body; the rest is room for the footer and the marker. */
export declare const BODY_LIMIT = 65000;
export declare function toText(value: unknown): string;
type TextField = (description?: string, traits?: FieldTraits) => Field<string, false>;
/** A body that GitHub renders. */
export declare const markdown: TextField;
export declare const title: TextField;
export declare const label: TextField;
export declare const branch: TextField;
export declare const commitMessage: TextField;
/** Text that is never rendered as Markdown: a path, a name, an id. */
export declare const text: TextField;
/** Text that must match a pattern. `form` describes it in the error message, such as `a commit SHA`. */
export declare function matching(pattern: RegExp | ((text: string) => boolean), form: string, description?: string, traits?: FieldTraits): Field<string, false>;
export declare function login(description?: string, traits?: FieldTraits): Field<string, false>;
/** A whole number, also as `"12"` or `"#12"`. */
export declare function toWholeNumber(value: unknown): number | undefined;
export declare function integer(description?: string, { min, max, ...traits }?: FieldTraits & {
    min?: number;
    max?: number;
}): Field<number, false>;
export declare function decimal(description?: string, traits?: FieldTraits): Field<number, false>;
export declare function toBoolean(value: unknown): boolean | undefined;
export declare function boolean(description?: string, traits?: FieldTraits): Field<boolean, false>;
/** One of a few words, in any case. */
export declare function choice<const T extends string>(choices: readonly T[], description?: string, traits?: FieldTraits): Field<T, false>;
/** A value that another program reads, such as a job's steps. */
export declare function verbatim(description: string, traits?: FieldTraits): Field<unknown, false>;
export {};
