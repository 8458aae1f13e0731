import { History } from '../../lib/github/markers/history.js';
import type { GitHub } from '../../lib/github/port.js';
import { StagedGitHub } from '../../lib/github/staged.js';
import type { Connection } from '../../lib/run-context/environment.js';
import type { Run } from '../../lib/run-context/run.js';
/** What every job that writes to GitHub is given. */
export interface ConnectSettings {
    readonly run: Run;
    readonly connection: Connection;
    /** Stops the job. The remaining items get a receipt that says so. */
    readonly signal?: AbortSignal;
    /** Receives messages about waits and progress. */
    readonly log?: (message: string) => void;
    readonly fetch?: typeof fetch;
    readonly sleep?: (ms: number) => Promise<void>;
}
interface WriteSupport {
    /** Passes reads on to GitHub, and sends no write. */
    readonly reader: StagedGitHub;
    readonly history: History;
    /** By default it ends early, without an error, when the job is stopped. */
    readonly sleep: (ms: number) => Promise<void>;
}
/** The client is imported on demand, so that a preview with no token does not load it. */
export declare function connect(settings: ConnectSettings, token: string, writeIntervalMs?: number): Promise<GitHub>;
/** What a job needs to find its earlier writes, and to wait for one whose reply was lost. */
export declare function createWriteSupport(github: GitHub | undefined, { run, connection, signal, sleep }: ConnectSettings, ownKeys?: ReadonlySet<string>): WriteSupport;
export {};
