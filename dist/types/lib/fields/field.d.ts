export type JsonSchema = Readonly<Record<string, unknown>>;
export type Path = readonly (string | number)[];
/** Where a text ends up, which decides how the gate sanitizes it. `data` is Markdown, or JSON whose strings are. */
export type TextKind = 'markdown' | 'title' | 'label' | 'branch' | 'commit' | 'plain' | 'data';
/** Receives the problems and repairs found while reading fields. Policies and items handle them differently. */
export interface Reading {
    /** An unambiguous mistake was corrected, such as `"12"` for 12. */
    repaired(path: Path, how: string): void;
    /** `problem` completes a sentence that starts with the field's name. */
    invalid(path: Path, problem: string): void;
    unknownKey(path: Path, known: readonly string[]): void;
    /** A key is valid but left out. `warning` completes a sentence that starts with its name. */
    ignored?(path: Path, warning?: string): void;
    /** The maximum number of entries in a list. */
    readonly maxEntries?: number;
    /** True to leave a value out because it cannot be read yet. */
    defer?(path: Path, value: unknown): boolean;
}
export interface FieldTraits {
    /** Other names that are accepted. Case, dashes and underscores never matter. */
    readonly aliases?: readonly string[];
    /** Accepted, but not offered to the agent. */
    readonly hidden?: boolean;
    /** In UTF-16 units, as GitHub counts. */
    readonly maxLength?: number;
    /** An empty string is a value here; elsewhere it counts as left out. */
    readonly allowEmpty?: boolean;
    /** The option is a list of what is allowed, and sets no limit while it is empty. */
    readonly emptyAllowsAll?: boolean;
    /** The list replaces one on GitHub. Dropping a bad entry would remove it there, so the item is refused instead. */
    readonly replaces?: boolean;
    /** For a reference: its target is needed only after the item is created, so a later item may create it. */
    readonly late?: boolean;
    /** It is no part of the marker's key, so that an item keeps the key that it had before the field was known. */
    readonly unkeyed?: boolean;
    /** What `null`, or a YAML key with no value, stands for; elsewhere it counts as left out. */
    readonly whenNull?: unknown;
}
/** One item field or policy option: its JSON Schema, how it is read, and (as `T`) its type. */
export interface Field<T = unknown, Present extends boolean = boolean> extends FieldTraits {
    readonly description: string;
    readonly schema: JsonSchema;
    /** The schema that a model sees, where `schema` is not flat. */
    readonly offered?: JsonSchema;
    /** Returns the normalized value, or reports the problem to `reading` and returns `undefined`. */
    readonly read: (value: unknown, path: Path, reading: Reading) => T | undefined;
    /** Always has a value after reading, because it is required or has a default. */
    readonly present: Present;
    readonly default?: T;
    readonly text?: TextKind;
    /** Where a value is a map: its fields, each of which is sanitized by its own rules. */
    readonly parts?: Shape;
    /** Holds a number or a temporary id, which apply resolves. */
    readonly reference?: boolean;
    /** What a reference's temporary id may stand for. Default: what its type acts on or creates. */
    readonly refersTo?: readonly string[];
    /** Passed on unchanged, including any Actions expressions. */
    readonly verbatim?: boolean;
}
export type Shape = Readonly<Record<string, Field>>;
type ValueOf<F> = F extends Field<infer T> ? T : never;
/** The object that a shape describes. */
export type Values<S extends Shape> = {
    readonly [K in keyof S as S[K]['present'] extends true ? K : never]: ValueOf<S[K]>;
} & {
    readonly [K in keyof S as S[K]['present'] extends true ? never : K]?: ValueOf<S[K]>;
};
export declare function required<T>(field: Field<T>): Field<T, true>;
export declare function withDefault<T>(field: Field<T>, value: NoInfer<T>): Field<T, true>;
export declare function isRequired(field: Field): boolean;
/** Thrown by a conversion. The message completes a sentence that starts with the field's name. */
export declare class Invalid extends Error {
}
/** A field for one plain value. `convert` returns the normalized value, or throws `Invalid`. */
export declare function scalar<T>(description: string, schema: JsonSchema, convert: (value: unknown) => T, traits?: Partial<Omit<Field<T>, 'present'>>): Field<T, false>;
export {};
