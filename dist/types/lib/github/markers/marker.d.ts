import type { Run } from '../../run-context/run.js';
/**
 * The hidden line that ends everything we write:
 *
 *     <!-- safe-outputs:v1 key=4f1c… workflow=triage run=812 -->
 *
 * Values are URL-encoded, and a reader skips names that it does not know.
 */
export interface Marker {
    /** Names the item that was written: see `markerKey`. */
    readonly key: string;
    readonly workflow?: string;
    readonly run?: string;
    /** Absent on what an item created. Otherwise: `edit`, `group`, `tracking`, `status`, or `note` for a closing comment. */
    readonly role?: string;
    /** The policy's `close-older-key`. */
    readonly series?: string;
    readonly tracker?: string;
    /** An ISO time, after which `expire` closes it. */
    readonly expires?: string;
}
export declare function formatMarker(marker: Marker): string;
/**
 * A body as its text and its trailer: the marker lines at its very end. A marker anywhere else, such as one that the
 * agent put in a code block, is only text.
 */
export declare function splitTrailer(body: string): {
    text: string;
    markers: Marker[];
};
/** The reverse of `splitTrailer`. */
export declare function withTrailer(text: string, markers: readonly Marker[]): string;
/** The key of an item within a run. The attempt is no part of it, so that a re-run finds what is already written. */
export declare function markerKey(run: Run, content: string): string;
/** The key of an additional post that one item writes, or that several items share. */
export declare function derivedKey(...parts: readonly string[]): string;
/** Reads gh-aw's hidden comments as a marker, so that its posts are still recognized after a migration. */
export declare function ghAwMarker(body: string): Marker | undefined;
