import { type JsonObject } from '../base/json.js';
import { type Field, type FieldTraits, type JsonSchema, type Path, type Reading, type Shape, type Values } from './field.js';
/** A list. One value alone is a list of one, and empty entries are left out. */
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
/** The name under which a shape knows a key, however that is spelt. */
export declare function nameIn(shape: Shape, key: string): string | undefined;
/** Reads the keys that are there and fills in defaults. Whether the required ones came is for the caller to judge. */
export declare function readShape<S extends Shape>(shape: S, given: JsonObject, path: Path, reading: Reading): Values<S>;
