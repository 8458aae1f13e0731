import type { Sanitized } from './edits.js';
import { type SanitizeOptions } from './options.js';
export type { Sanitized } from './edits.js';
export type { SanitizeOptions } from './options.js';
/** For Markdown bodies. It closes any open markup, so text appended after a blank line renders normally. */
export declare function sanitize(text: string, options?: SanitizeOptions): Sanitized;
/** Returns one line. GitHub renders only code spans in a title, and a squash merge uses it as the commit subject. */
export declare function sanitizeTitle(text: string, options?: SanitizeOptions): Sanitized;
export declare function sanitizeLabel(text: string, options?: SanitizeOptions): Sanitized;
/** A valid git ref name in `[A-Za-z0-9_./-]`, at most 128 long. It may be empty. */
export declare function sanitizeBranch(text: string, options?: SanitizeOptions): Sanitized;
export declare function sanitizeCommitMessage(text: string, options?: SanitizeOptions): Sanitized;
/** For values that are never rendered, such as paths and ids. It removes only secrets and control characters. */
export declare function sanitizePlain(text: string, options?: SanitizeOptions): Sanitized;
/** Replaces every match outside code blocks and code spans. */
export declare function replaceInProse(text: string, pattern: RegExp, replace: (match: string) => string): string;
