import { type Field, type FieldTraits } from '../lib/fields/field.js';
export declare const GITHUB_APP: {
    'client-id': Field<unknown, false>;
    'app-id': Field<unknown, false>;
    'private-key': Field<unknown, true>;
    owner: Field<unknown, false>;
    repositories: Field<unknown[], false>;
    permissions: import("../lib/fields/gh-aw.js").Verdict;
    'ignore-if-missing': Field<undefined, false>;
};
/** The option, and the apply action's input, that hold the token for the empty commit that starts CI. */
export declare const CI_TOKEN = "github-token-for-extra-empty-commit";
/** The options of every type. */
export declare const COMMON_OPTIONS: {
    max: Field<number, false>;
    min: Field<number, false>;
    staged: Field<boolean, false>;
    samples: Field<unknown[], false>;
    'github-token': Field<unknown, false>;
    'github-app': Field<import("../lib/fields/field.js").Values<{
        'client-id': Field<unknown, false>;
        'app-id': Field<unknown, false>;
        'private-key': Field<unknown, true>;
        owner: Field<unknown, false>;
        repositories: Field<unknown[], false>;
        permissions: import("../lib/fields/gh-aw.js").Verdict;
        'ignore-if-missing': Field<undefined, false>;
    }>, false>;
    environment: Field<unknown, false>;
};
/** An option that lists the only values that are allowed. Left out or empty, it sets no limit. */
export declare function allowList<T>(entry: Field<T>, description: string, traits?: FieldTraits): Field<T[], false>;
/** One repository, in full. */
export declare function repository(description: string): Field<string, false>;
export declare const REPO_OPTIONS: {
    'target-repo': Field<string, false>;
    'allowed-repos': Field<string[], false>;
};
export type TargetOption = 'triggering' | '*' | number;
export declare function targetOptions(fallback?: TargetOption): {
    target: Field<TargetOption, true>;
    'required-labels': Field<string[], false>;
    'required-title-prefix': Field<string, false>;
};
export declare const BODY_FOOTER_OPTION: {
    'body-footer': Field<string, false>;
};
export declare const FOOTER_OPTION: {
    'body-footer': Field<string, false>;
    footer: Field<boolean, false>;
};
/** The options of the types that create an issue, a pull request or a discussion. */
export declare const CREATE_OPTIONS: {
    'body-footer': Field<string, false>;
    footer: Field<boolean, false>;
    'title-prefix': Field<string, false>;
    labels: Field<string[], false>;
    /** In hours once read; 0 is never. */
    expires: Field<number, false>;
};
