/** Invalid arguments or an invalid policy. Commands print the message alone and exit 2. */
export declare class UsageError extends Error {
}
/** The policy does not allow an item. The message names the field or limit, and how to fix the item. */
export declare class Refusal extends Error {
}
/** An allowed item that could not be written. The message names the cause and the fix. */
export declare class Failure extends Error {
}
export declare function messageOf(error: unknown): string;
/** The `code` of a Node.js system error, such as `ENOENT`. */
export declare function codeOf(error: unknown): string | undefined;
