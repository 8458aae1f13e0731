export type JsonObject = Record<string, unknown>;
export declare function isObject(value: unknown): value is JsonObject;
/** The value of a JSON text, or `undefined` where it is not JSON. */
export declare function parseJson(text: string): unknown;
/** The value at a path of keys in data of unknown shape. */
export declare function dig(value: unknown, ...keys: readonly (string | number)[]): unknown;
export declare function asString(value: unknown): string | undefined;
export declare function asNumber(value: unknown): number | undefined;
export declare function asArray(value: unknown): unknown[];
/** How many lists and objects may be inside one another. `JSON.stringify` overflows the stack on a few thousand. */
export declare const MAX_DEPTH = 64;
export declare function isTooDeep(value: unknown, levels?: number): boolean;
/** Estimates the number of values without parsing, because a parsed `{},` takes 20 times its size in memory. */
export declare function countValues(json: string): number;
/** JSON with sorted keys: equal values give equal text. */
export declare function canonicalJson(value: unknown): string;
