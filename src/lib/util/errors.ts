/** Invalid arguments or an invalid policy. Commands print the message alone and exit 2. */
export class UsageError extends Error {}

/** The policy does not allow an item. The message names the field or limit, and how to fix the item. */
export class Refusal extends Error {}

/** An allowed item that could not be written. The message names the cause and the fix. */
export class Failure extends Error {}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a Node.js system error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}
