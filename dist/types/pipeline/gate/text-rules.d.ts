import type { TextKind } from '../../lib/fields/field.js';
import type { Run } from '../../lib/run-context/run.js';
import { type Sanitized, type SanitizeOptions } from '../../lib/sanitize/index.js';
import { type Repo } from '../../lib/util/repo.js';
import { type Settings } from '../../policy/settings.js';
export interface TextContext {
    readonly run?: Run;
    /** Where the text will be posted. */
    readonly repo?: Repo;
    readonly secrets?: readonly string[];
    /**
     * Whether a login is a collaborator, which needs an API request. `later` leaves such mentions for apply to decide.
     * By default, nobody is a collaborator.
     */
    readonly isCollaborator?: 'later' | ((login: string) => boolean);
}
/** Whether the policy lets collaborators be mentioned, or the members of some teams, who count as such. */
export declare function mentionsCollaborators(settings: Settings): boolean;
/** The sanitizer's options for a policy. */
export declare function textRules(settings: Settings, context: TextContext): SanitizeOptions;
export declare function cleanText(text: string, kind: TextKind, options: SanitizeOptions): Sanitized;
