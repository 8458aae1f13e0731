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
/** An edit that is yet to be made: `text` takes the place of the range. */
export interface Change extends Range {
    text: string;
    edit: Edit;
}
export declare const REDACTED = "(redacted)";
export declare const AMBIGUOUS: Edit;
export declare const COMMENT_REMOVED: Edit;
export declare function change(start: number, end: number, text: string, edit: Edit): Change;
/** A backslash before a punctuation mark, so that it opens nothing. */
export declare function escapeAt(at: number): Change;
/** Makes the changes. One that overlaps an earlier one is left for the next round to find again. */
export declare function applyChanges({ text, edits }: Sanitized, changes: Change[]): Sanitized;
/** `matchAll` without its copy of the pattern, which costs more than the search does in a short text. */
export declare function matchesOf(pattern: RegExp, text: string): RegExpExecArray[];
/** Runs a sticky or global pattern from an offset. */
export declare function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null;
