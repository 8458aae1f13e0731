import type { Path } from '../schema/field.js';
export interface Position {
    readonly line: number;
    readonly column: number;
}
/** Parsed YAML or JSON that remembers where each key stands. */
export interface Source {
    readonly file: string;
    readonly value: unknown;
    /** Where the key at this path stands, or else its nearest parent. */
    locate(path: Path): Position;
}
/** `policy.yml:3:5: message`. */
export declare function located(file: string, { line, column }: Position, message: string): string;
/** Undoes what an editor or a copy from a web page does to YAML: a BOM, CR, no-break spaces before and after a key. */
export declare function asTyped(text: string): string;
/** The frontmatter of a Markdown file and the text after it. The frontmatter keeps its line numbers. */
export declare function splitFrontmatter(text: string): {
    frontmatter: string;
    body: string;
    bodyLine: number;
} | undefined;
/**
 * Throws a `UsageError` with the position of the first syntax error.
 * @param origin where the text starts, if it is a block inside `file`.
 */
export declare function parseSource(text: string, file: string, origin?: Position): Source;
