import type { Path } from '../lib/fields/field.js';
export interface Position {
    readonly line: number;
    readonly column: number;
    /** Set where a source is merged from several files. */
    readonly file?: string;
}
/** Parsed YAML or JSON that keeps the position of each key. */
export interface Source {
    readonly file: string;
    readonly value: unknown;
    /** The position of the key at this path, or else of its nearest parent. */
    locate(path: Path): Position;
}
/** `policy.yml:3:5: message`. */
export declare function located(file: string, position: Position, message: string): string;
/** Removes what editors and web pages add to YAML: a BOM, carriage returns, and no-break spaces around a key. */
export declare function normalizeYaml(text: string): string;
/** The frontmatter of a Markdown file and the text after it. The frontmatter keeps its line numbers. */
export declare function splitFrontmatter(text: string): {
    frontmatter: string;
    body: string;
    bodyLine: number;
} | undefined;
/** Splits a Markdown workflow, however it was saved. The frontmatter is empty if there is none. */
export declare function readMarkdown(contents: string): {
    frontmatter: string;
    body: string;
    bodyLine: number;
};
/**
 * Throws a `UsageError` with the position of the first syntax error.
 * @param origin where the text starts, if it is a block inside `file`.
 */
export declare function parseSource(text: string, file: string, origin?: Position): Source;
