import { type Values } from '../schema/field.js';
/** Settings of the jobs that `compile` generates. A workflow written by hand sets these on its own jobs. */
export declare const JOB_SETTINGS: {
    'github-token': import("../schema/field.js").Field<unknown, false>;
    'github-app': import("../schema/field.js").Field<Values<{
        'client-id': import("../schema/field.js").Field<unknown, false>;
        'app-id': import("../schema/field.js").Field<unknown, false>;
        'private-key': import("../schema/field.js").Field<unknown, true>;
    }>, false>;
    'threat-detection': import("../schema/field.js").Field<boolean | Values<{
        enabled: import("../schema/field.js").Field<boolean, false>;
        steps: import("../schema/field.js").Field<unknown, false>;
        'post-steps': import("../schema/field.js").Field<unknown, false>;
        'runs-on': import("../schema/field.js").Field<unknown, false>;
        'continue-on-error': import("../schema/field.js").Field<boolean, false>;
        engine: import("../schema/field.js").Field<unknown, false>;
        prompt: import("../schema/field.js").Field<unknown, false>;
    }>, false>;
    environment: import("../schema/field.js").Field<unknown, false>;
    'runs-on': import("../schema/field.js").Field<unknown, false>;
    env: import("../schema/field.js").Field<unknown, false>;
    needs: import("../schema/field.js").Field<unknown, false>;
    steps: import("../schema/field.js").Field<unknown, false>;
    'concurrency-group': import("../schema/field.js").Field<unknown, false>;
    'id-token': import("../schema/field.js").Field<"none" | "write", false>;
};
/** The keys of a policy that are not types. */
export declare const SETTINGS: {
    'github-token': import("../schema/field.js").Field<unknown, false>;
    'github-app': import("../schema/field.js").Field<Values<{
        'client-id': import("../schema/field.js").Field<unknown, false>;
        'app-id': import("../schema/field.js").Field<unknown, false>;
        'private-key': import("../schema/field.js").Field<unknown, true>;
    }>, false>;
    'threat-detection': import("../schema/field.js").Field<boolean | Values<{
        enabled: import("../schema/field.js").Field<boolean, false>;
        steps: import("../schema/field.js").Field<unknown, false>;
        'post-steps': import("../schema/field.js").Field<unknown, false>;
        'runs-on': import("../schema/field.js").Field<unknown, false>;
        'continue-on-error': import("../schema/field.js").Field<boolean, false>;
        engine: import("../schema/field.js").Field<unknown, false>;
        prompt: import("../schema/field.js").Field<unknown, false>;
    }>, false>;
    environment: import("../schema/field.js").Field<unknown, false>;
    'runs-on': import("../schema/field.js").Field<unknown, false>;
    env: import("../schema/field.js").Field<unknown, false>;
    needs: import("../schema/field.js").Field<unknown, false>;
    steps: import("../schema/field.js").Field<unknown, false>;
    'concurrency-group': import("../schema/field.js").Field<unknown, false>;
    'id-token': import("../schema/field.js").Field<"none" | "write", false>;
    staged: import("../schema/field.js").Field<boolean, false>;
    footer: import("../schema/field.js").Field<boolean, false>;
    'allowed-domains': import("../schema/field.js").Field<string[], false>;
    'blocked-links': import("../schema/field.js").Field<"inert" | "redact" | "redact-everywhere", true>;
    mentions: import("../schema/field.js").Field<boolean | Values<{
        enabled: import("../schema/field.js").Field<boolean, true>;
        allowed: import("../schema/field.js").Field<string[], false>;
        'allow-team-members': import("../schema/field.js").Field<boolean, true>;
        'allow-context': import("../schema/field.js").Field<boolean, true>;
        max: import("../schema/field.js").Field<number, true>;
    }>, false>;
    'allowed-github-references': import("../schema/field.js").Field<string[], false>;
    'max-bot-mentions': import("../schema/field.js").Field<number, true>;
    'max-patch-size': import("../schema/field.js").Field<number, false>;
    'max-patch-files': import("../schema/field.js").Field<number, false>;
    'write-interval-ms': import("../schema/field.js").Field<number, false>;
    messages: import("../schema/field.js").Field<Values<{
        footer: import("../schema/field.js").Field<string, false>;
        'footer-install': import("../schema/field.js").Field<string, false>;
        'body-header': import("../schema/field.js").Field<string, false>;
        'staged-title': import("../schema/field.js").Field<string, false>;
        'staged-description': import("../schema/field.js").Field<string, false>;
        'run-started': import("../schema/field.js").Field<string, false>;
        'run-success': import("../schema/field.js").Field<string, false>;
        'run-failure': import("../schema/field.js").Field<string, false>;
        'detection-failure': import("../schema/field.js").Field<string, false>;
        'issue-created': import("../schema/field.js").Field<string, false>;
        'pull-request-created': import("../schema/field.js").Field<string, false>;
        'commit-pushed': import("../schema/field.js").Field<string, false>;
        'append-only-comments': import("../schema/field.js").Field<boolean, false>;
    }>, false>;
    'report-failure-as-issue': import("../schema/field.js").Field<boolean, false>;
    'failure-issue-repo': import("../schema/field.js").Field<string, false>;
    'group-reports': import("../schema/field.js").Field<boolean, false>;
    jobs: import("../schema/field.js").Field<Record<string, Values<{
        description: import("../schema/field.js").Field<string, false>;
        inputs: import("../schema/field.js").Field<Readonly<Record<string, import("../schema/field.js").Field<unknown, boolean>>>, false>;
        output: import("../schema/field.js").Field<string, false>;
        max: import("../schema/field.js").Field<number, false>;
        min: import("../schema/field.js").Field<number, false>;
        staged: import("../schema/field.js").Field<boolean, false>;
        samples: import("../schema/field.js").Field<unknown[], false>;
        environment: import("../schema/field.js").Field<unknown, false>;
        name: import("../schema/field.js").Field<unknown, false>;
        steps: import("../schema/field.js").Field<unknown, false>;
        'runs-on': import("../schema/field.js").Field<unknown, false>;
        permissions: import("../schema/field.js").Field<unknown, false>;
        env: import("../schema/field.js").Field<unknown, false>;
        if: import("../schema/field.js").Field<unknown, false>;
        needs: import("../schema/field.js").Field<unknown, false>;
        'timeout-minutes': import("../schema/field.js").Field<unknown, false>;
    }>>, false>;
};
export type Settings = Values<typeof SETTINGS>;
/** The `messages` that ask for a status comment. */
export declare const STATUS_MESSAGES: readonly ['run-started', 'run-success', 'run-failure', 'detection-failure', 'issue-created', 'pull-request-created', 'commit-pushed'];
/** Whether the policy asks for an issue when a run fails. */
export declare function reportsFailures(settings: Settings): boolean;
/** The settings that are the default for each type's option of the same name. */
export declare const INHERITED: readonly ['staged', 'footer', 'max-patch-size', 'max-patch-files'];
