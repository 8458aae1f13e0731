import { type Run } from './run.js';
/** Environment variables, as passed in by an entry point. */
export type Environment = Readonly<Record<string, string | undefined>>;
export interface Connection {
    readonly token?: string;
    /** For the empty commit that starts CI after a code change. */
    readonly ciToken?: string;
    readonly apiUrl: string;
    readonly graphqlUrl?: string;
}
/** Every variable that `runFrom` reads. None is a secret, so `setup` can pass them on to the collector. */
export declare const RUN_VARIABLES: readonly ['GITHUB_REPOSITORY', 'GITHUB_SERVER_URL', 'GITHUB_RUN_ID', 'GITHUB_RUN_ATTEMPT', 'GITHUB_WORKFLOW', 'GITHUB_WORKFLOW_REF', 'GITHUB_SHA', 'GITHUB_REF', 'GITHUB_EVENT_NAME', 'GITHUB_EVENT_PATH', 'SAFE_OUTPUTS_TRACKER_ID', 'GH_AW_TRACKER_ID', 'GH_AW_WORKFLOW_ID', 'SAFE_OUTPUTS_REUSABLE_ID'];
/** One of gh-aw's variables, under its current or its older prefix. */
export declare function ghAwVariable(env: Environment, name: string): string | undefined;
/** The path of the recording's file, as `setup` or gh-aw exports it. */
export declare function recordingInEnvironment(env: Environment): string | undefined;
export declare function readEventPayload(path: string): unknown;
export declare function runFrom(env: Environment): Run;
export declare function connectionFrom(env: Environment): Connection;
