/**
 * The defaults are strict. Do not change an options object after using it, because values derived from it are cached.
 */
export interface SanitizeOptions {
    /** Lower-case hosts beyond GitHub's own. `x.org` and `*.x.org` both cover the host and its subdomains. */
    allowedDomains?: readonly string[];
    /** Lower-case hosts that `http://` links may point to as well. Subdomains are not covered. */
    httpHosts?: readonly string[];
    blockedLinks?: 'redact' | 'inert' | 'redact-everywhere';
    /** Receives a lower-case login or `org/team`. By default no mention is allowed. */
    allowMention?: (name: string) => boolean;
    /** How many distinct allowed names stay live. Default 50. */
    maxMentions?: number;
    /** The `owner/repo` names whose references stay live; `repo` stands for `repository`. By default all do. */
    allowedReferences?: readonly string[];
    /** The `owner/repo` where the text will be posted. */
    repository?: string;
    /** The host of a GitHub Enterprise server, whose issue URLs are references like those of github.com. */
    server?: string;
    /** How many phrases like `fixes #1` stay live. Default 0. */
    maxClosingKeywords?: number;
    /** Values to redact, in addition to everything that looks like a token. */
    secrets?: readonly string[];
    /** In UTF-16 units. A longer text is cut, with a visible note. */
    maxLength?: number;
}
export declare const STRICT: SanitizeOptions;
