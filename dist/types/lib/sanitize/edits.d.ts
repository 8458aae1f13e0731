export type EditReason = 'mention' | 'closing-keyword' | 'reference' | 'link' | 'comment' | 'html' | 'slash-command' | 'control-character' | 'secret' | 'unclosed' | 'ambiguous' | 'format' | 'too-long' | 'fallback';
export interface Edit {
    reason: EditReason;
    /** One short phrase for the agent or a person. It holds no secret and no control character. */
    detail: string;
}
export interface Sanitized {
    text: string;
    edits: Edit[];
}
export interface Range {
    start: number;
    end: number;
}
/** A pending edit, which replaces the range with `text`. */
export interface TextChange extends Range {
    text: string;
    edit: Edit;
}
export declare const REDACTED = "(redacted)";
export declare const AMBIGUOUS: Edit;
export declare const COMMENT_REMOVED: Edit;
export declare function change(start: number, end: number, text: string, edit: Edit): TextChange;
/**
 * Inserts a backslash, so that the punctuation character at this offset starts no markup.
 * https://github.github.com/gfm/#backslash-escapes
 */
export declare function escapeAt(at: number): TextChange;
/** Applies the changes. One that overlaps an earlier one is skipped, and the next round finds it again. */
export declare function applyChanges({ text, edits }: Sanitized, changes: TextChange[]): Sanitized;
/** `matchAll` without its copy of the pattern, which costs more than the search does in a short text. */
export declare function matchesOf(pattern: RegExp, text: string): RegExpExecArray[];
/** Runs a sticky or global pattern from an offset. */
export declare function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null;
