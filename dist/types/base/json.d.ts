export type JsonObject = Record<string, unknown>;
export declare function isObject(value: unknown): value is JsonObject;
/** The value of a JSON text, or `undefined` where it is not JSON. */
export declare function parseJson(text: string): unknown;
/** The value at a path of keys in data of unknown shape. */
export declare function dig(value: unknown, ...keys: readonly (string | number)[]): unknown;
export declare function asString(value: unknown): string | undefined;
export declare function asNumber(value: unknown): number | undefined;
export declare function asArray(value: unknown): unknown[];
/** JSON with sorted keys: equal values give equal text. */
export declare function canonicalJson(value: unknown): string;
