import { type JsonObject } from '../util/json.js';
import { type Field, type FieldTraits, type JsonSchema, type Path, type Reading, type Shape, type Values } from './field.js';
/** A list. A single value is read as a list of one. Empty entries are left out, unless the list `replaces` another. */
export declare function list<T>(entry: Field<T>, description?: string, { maxItems, ...traits }?: FieldTraits & {
    maxItems?: number;
}): Field<T[], false>;
/** A map with names of the author's choosing. */
export declare function mapOf<T>(entry: Field<T>, description?: string, traits?: FieldTraits): Field<Record<string, T>, false>;
/** A map with known keys. */
export declare function object<S extends Shape>(shape: S, description?: string, traits?: FieldTraits): Field<Values<S>, false>;
/** A field with a short form and a long one: a map is read as `long`, anything else as `short`. */
export declare function shortOrLong<A, B>(short: Field<A>, long: Field<B>, description?: string, traits?: FieldTraits): Field<A | B, false>;
export declare function schemaOf(shape: Shape): JsonSchema;
/** The shape's own name for a key, which may be an alias or differ in case and separators. */
export declare function nameIn(shape: Shape, key: string): string | undefined;
/** Reads the given keys and fills in defaults. The caller checks for missing required keys. */
export declare function readShape<S extends Shape>(shape: S, given: JsonObject, path: Path, reading: Reading): Values<S>;
