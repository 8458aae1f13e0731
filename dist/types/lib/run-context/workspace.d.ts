import type { Environment } from './environment.js';
/** Every agent may use this folder. It has the same path as in gh-aw, because existing prompts mention it. */
export declare const SHARED_DIR = "/tmp/gh-aw";
/** The agent's checkout. */
export interface Workspace {
    readonly dir: string;
    /** The temporary folders, from which assets may also be uploaded. */
    readonly tempDirs: readonly string[];
    /** The recording's folder or file, which is never part of a change. */
    readonly recording?: string;
    /** The folder of the repository memories, where it is not the usual one. */
    readonly memoryDir?: string;
    /** The `PATH` to find git on; a collector may have been started without one. */
    readonly path?: string;
    /** The commit that was checked out when this process began: for a collector, before the agent did anything. */
    readonly startedOn?: string;
}
export declare function workspaceAt(dir: string, env: Environment, recording?: string): Workspace;
