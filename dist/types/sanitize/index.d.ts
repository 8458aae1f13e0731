import type { Sanitized } from './edits.js';
import { type SanitizeOptions } from './options.js';
export type { Sanitized } from './edits.js';
export type { SanitizeOptions } from './options.js';
/** For Markdown bodies. What follows the result after a blank line renders outside anything that it opened. */
export declare function sanitize(text: string, options?: SanitizeOptions): Sanitized;
/** One line. GitHub renders only code spans there, and a squash merge makes it a commit's subject. */
export declare function sanitizeTitle(text: string, options?: SanitizeOptions): Sanitized;
export declare function sanitizeLabel(text: string, options?: SanitizeOptions): Sanitized;
/** A valid git ref name in `[A-Za-z0-9_./-]`, at most 128 long. It may be empty. */
export declare function sanitizeBranch(text: string, options?: SanitizeOptions): Sanitized;
export declare function sanitizeCommitMessage(text: string, options?: SanitizeOptions): Sanitized;
/** For values that are never rendered, such as paths and ids: only secrets and control characters go. */
export declare function sanitizePlain(text: string, options?: SanitizeOptions): Sanitized;
/** Replaces every match that stands outside code. */
export declare function replaceInProse(text: string, pattern: RegExp, replace: (match: string) => string): string;
