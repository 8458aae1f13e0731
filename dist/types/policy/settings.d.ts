import { type Values } from '../lib/fields/field.js';
/** The `{placeholders}` that each template of `messages` takes. */
export declare const MESSAGE_PLACEHOLDERS: Readonly<Record<string, readonly string[]>>;
/** Settings of the jobs that `compile` generates. A workflow written by hand sets these on its own jobs. */
export declare const JOB_SETTINGS: {
    'github-token': import("../lib/fields/field.js").Field<unknown, false>;
    'github-app': import("../lib/fields/field.js").Field<Values<{
        'client-id': import("../lib/fields/field.js").Field<unknown, false>;
        'app-id': import("../lib/fields/field.js").Field<unknown, false>;
        'private-key': import("../lib/fields/field.js").Field<unknown, true>;
        owner: import("../lib/fields/field.js").Field<unknown, false>;
        repositories: import("../lib/fields/field.js").Field<unknown[], false>;
        permissions: import("../lib/fields/gh-aw.js").Verdict;
        'ignore-if-missing': import("../lib/fields/field.js").Field<undefined, false>;
    }>, false>;
    'threat-detection': import("../lib/fields/field.js").Field<import("./threat-detection.js").ThreatDetection, false>;
    environment: import("../lib/fields/field.js").Field<unknown, false>;
    'runs-on': import("../lib/fields/field.js").Field<unknown, false>;
    env: import("../lib/fields/field.js").Field<unknown, false>;
    needs: import("../lib/fields/field.js").Field<unknown, false>;
    steps: import("../lib/fields/field.js").Field<unknown, false>;
    'concurrency-group': import("../lib/fields/field.js").Field<unknown, false>;
    'timeout-minutes': import("../lib/fields/field.js").Field<unknown, false>;
    'require-agent-success': {
        aliases?: readonly string[];
        hidden?: boolean;
        maxLength?: number;
        allowEmpty?: boolean;
        emptyAllowsAll?: boolean;
        replaces?: boolean;
        late?: boolean;
        unkeyed?: boolean;
        whenNull?: unknown;
        description: string;
        schema: import("../lib/fields/field.js").JsonSchema;
        offered?: import("../lib/fields/field.js").JsonSchema;
        read: (value: unknown, path: import("../lib/fields/field.js").Path, reading: import("../lib/fields/field.js").Reading) => boolean | undefined;
        present: false;
        default?: boolean | undefined;
        text?: import("../lib/fields/field.js").TextKind;
        parts?: import("../lib/fields/field.js").Shape;
        reference?: boolean;
        refersTo?: readonly string[];
        verbatim: boolean;
    };
    'id-token': import("../lib/fields/field.js").Field<"none" | "write", false>;
};
/** The keys of a policy that are not types. */
export declare const SETTINGS: {
    'github-token': import("../lib/fields/field.js").Field<unknown, false>;
    'github-app': import("../lib/fields/field.js").Field<Values<{
        'client-id': import("../lib/fields/field.js").Field<unknown, false>;
        'app-id': import("../lib/fields/field.js").Field<unknown, false>;
        'private-key': import("../lib/fields/field.js").Field<unknown, true>;
        owner: import("../lib/fields/field.js").Field<unknown, false>;
        repositories: import("../lib/fields/field.js").Field<unknown[], false>;
        permissions: import("../lib/fields/gh-aw.js").Verdict;
        'ignore-if-missing': import("../lib/fields/field.js").Field<undefined, false>;
    }>, false>;
    'threat-detection': import("../lib/fields/field.js").Field<import("./threat-detection.js").ThreatDetection, false>;
    environment: import("../lib/fields/field.js").Field<unknown, false>;
    'runs-on': import("../lib/fields/field.js").Field<unknown, false>;
    env: import("../lib/fields/field.js").Field<unknown, false>;
    needs: import("../lib/fields/field.js").Field<unknown, false>;
    steps: import("../lib/fields/field.js").Field<unknown, false>;
    'concurrency-group': import("../lib/fields/field.js").Field<unknown, false>;
    'timeout-minutes': import("../lib/fields/field.js").Field<unknown, false>;
    'require-agent-success': {
        aliases?: readonly string[];
        hidden?: boolean;
        maxLength?: number;
        allowEmpty?: boolean;
        emptyAllowsAll?: boolean;
        replaces?: boolean;
        late?: boolean;
        unkeyed?: boolean;
        whenNull?: unknown;
        description: string;
        schema: import("../lib/fields/field.js").JsonSchema;
        offered?: import("../lib/fields/field.js").JsonSchema;
        read: (value: unknown, path: import("../lib/fields/field.js").Path, reading: import("../lib/fields/field.js").Reading) => boolean | undefined;
        present: false;
        default?: boolean | undefined;
        text?: import("../lib/fields/field.js").TextKind;
        parts?: import("../lib/fields/field.js").Shape;
        reference?: boolean;
        refersTo?: readonly string[];
        verbatim: boolean;
    };
    'id-token': import("../lib/fields/field.js").Field<"none" | "write", false>;
    staged: import("../lib/fields/field.js").Field<boolean, false>;
    footer: import("../lib/fields/field.js").Field<boolean, false>;
    'body-footer': import("../lib/fields/field.js").Field<string, false>;
    'allowed-domains': import("../lib/fields/field.js").Field<string[], false>;
    'blocked-links': import("../lib/fields/field.js").Field<"inert" | "redact" | "redact-everywhere", true>;
    urls: import("../lib/fields/field.js").Field<"allowed-only" | "allowed-or-code-region", false>;
    mentions: import("../lib/fields/field.js").Field<boolean | Values<{
        enabled: import("../lib/fields/field.js").Field<boolean, true>;
        allowed: import("../lib/fields/field.js").Field<string[], false>;
        'allow-team-members': import("../lib/fields/field.js").Field<boolean, true>;
        'allowed-teams': import("../lib/fields/field.js").Field<string[], false>;
        'allow-context': import("../lib/fields/field.js").Field<boolean, true>;
        max: import("../lib/fields/field.js").Field<number, true>;
    }>, false>;
    'allowed-github-references': import("../lib/fields/field.js").Field<string[], false>;
    'max-closing-keywords': import("../lib/fields/field.js").Field<number, false>;
    'max-bot-mentions': import("../lib/fields/field.js").Field<number, true>;
    'max-patch-size': import("../lib/fields/field.js").Field<number, false>;
    'max-patch-files': import("../lib/fields/field.js").Field<number, false>;
    'write-interval-ms': import("../lib/fields/field.js").Field<number, false>;
    messages: import("../lib/fields/field.js").Field<Values<{
        footer: import("../lib/fields/field.js").Field<string, false>;
        'footer-install': import("../lib/fields/field.js").Field<string, false>;
        'body-header': import("../lib/fields/field.js").Field<string, false>;
        'disclosure-header': import("../lib/fields/field.js").Field<string, false>;
        'staged-title': import("../lib/fields/field.js").Field<string, false>;
        'staged-description': import("../lib/fields/field.js").Field<string, false>;
        'run-started': import("../lib/fields/field.js").Field<string, false>;
        'run-success': import("../lib/fields/field.js").Field<string, false>;
        'run-failure': import("../lib/fields/field.js").Field<string, false>;
        'detection-failure': import("../lib/fields/field.js").Field<string, false>;
        'issue-created': import("../lib/fields/field.js").Field<string, false>;
        'pull-request-created': import("../lib/fields/field.js").Field<string, false>;
        'commit-pushed': import("../lib/fields/field.js").Field<string, false>;
        'agent-failure-issue': import("../lib/fields/gh-aw.js").Verdict;
        'agent-failure-comment': import("../lib/fields/gh-aw.js").Verdict;
        'footer-workflow-recompile': import("../lib/fields/gh-aw.js").Verdict;
        'footer-workflow-recompile-comment': import("../lib/fields/gh-aw.js").Verdict;
        'append-only-comments': import("../lib/fields/field.js").Field<boolean, false>;
    }>, false>;
    'activation-comments': import("../lib/fields/field.js").Field<boolean, false>;
    'report-failure-as-issue': import("../lib/fields/field.js").Field<boolean | string[], false>;
    'report-failed-jobs': import("../lib/fields/field.js").Field<boolean, false>;
    'failure-issue-repo': import("../lib/fields/field.js").Field<string, false>;
    'group-reports': import("../lib/fields/field.js").Field<boolean, false>;
    jobs: import("../lib/fields/field.js").Field<Record<string, Values<{
        description: import("../lib/fields/field.js").Field<string, false>;
        inputs: import("../lib/fields/field.js").Field<Readonly<Record<string, import("../lib/fields/field.js").Field<unknown, boolean>>>, false>;
        output: import("../lib/fields/field.js").Field<string, false>;
        max: import("../lib/fields/field.js").Field<number, false>;
        min: import("../lib/fields/field.js").Field<number, false>;
        staged: import("../lib/fields/field.js").Field<boolean, false>;
        samples: import("../lib/fields/field.js").Field<unknown[], false>;
        environment: import("../lib/fields/field.js").Field<unknown, false>;
        name: import("../lib/fields/field.js").Field<unknown, false>;
        steps: import("../lib/fields/field.js").Field<unknown, false>;
        'runs-on': import("../lib/fields/field.js").Field<unknown, false>;
        permissions: import("../lib/fields/field.js").Field<unknown, false>;
        env: import("../lib/fields/field.js").Field<unknown, false>;
        if: import("../lib/fields/field.js").Field<unknown, false>;
        needs: import("../lib/fields/field.js").Field<unknown, false>;
        'timeout-minutes': import("../lib/fields/field.js").Field<unknown, false>;
    }>>, false>;
    app: import("../lib/fields/gh-aw.js").Verdict;
    data: import("../lib/fields/field.js").Field<undefined, false>;
    steer: import("../lib/fields/field.js").Field<undefined, false>;
};
export type Settings = Values<typeof SETTINGS>;
/** The `messages` that ask for a status comment. */
export declare const STATUS_MESSAGES: readonly ['run-started', 'run-success', 'run-failure', 'detection-failure', 'issue-created', 'pull-request-created', 'commit-pushed'];
/** The failures that open an issue: all, none, or a list of kinds. */
export declare function reportedFailures(settings: Settings): boolean | string[];
/** Whether the policy asks for an issue when a run fails, in some case at least. */
export declare function reportsFailures(settings: Settings): boolean;
/** The settings that are the default for each type's option of the same name. */
export declare const INHERITED: readonly ['staged', 'footer', 'max-patch-size', 'max-patch-files'];
/** The teams whose members may be mentioned. */
export declare function mentionedTeams({ mentions }: Settings): string[];
