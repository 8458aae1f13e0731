import type { JsonObject } from '../../lib/util/json.js';
import type { Usage } from '../../operations/run-status/usage.js';
import type { JobPermissions } from '../parse/fields.js';
import type { Servers } from '../parse/servers.js';
import type { Step } from '../parse/syntax.js';
import type { Grants } from '../parse/tools.js';
import type { VERSIONS } from './versions.js';

/** A feature that only some engines support. */
export type Capability =
  | 'version'
  | 'args'
  | 'agent'
  | 'max-turns'
  | 'max-ai-credits'
  | 'steps'
  | 'bash-limits'
  | 'web-fetch'
  | 'web-search'
  | 'timeout'
  | 'startup-timeout';

export interface EngineOptions {
  readonly version?: string;
  readonly model?: string;
  readonly 'max-turns'?: number | string;
  readonly 'max-ai-credits'?: number | string;
  readonly command?: string;
  readonly args?: readonly string[];
  readonly agent?: string;
  readonly env?: Readonly<Record<string, string>>;
  readonly steps?: readonly Step[];
}

/** What the prepare action has for an engine at run time. */
export interface EngineSetup {
  readonly servers: Servers;
  /** The shell command that allows or blocks a call to a web tool. */
  readonly hook?: string;
}

/** What an engine's command line and files are made from. */
export interface EngineRun extends EngineSetup {
  /** The folder that its files are written to, and where it may keep its state. */
  readonly dir: string;
  readonly workspace: string;
  readonly grants: Grants;
  /** The Markdown file of each sub-agent, by its name. */
  readonly agents: Readonly<Record<string, string>>;
  readonly model?: string;
  /** The seconds that a command may take. Each server has its own limit. */
  readonly toolTimeout?: number;
  readonly maxTurns?: number;
  /** A credit is one US cent. */
  readonly maxCredits?: number;
  /** Our sandbox surrounds it. */
  readonly sandbox: boolean;
  /** The environment that it will have. */
  readonly env: Readonly<Record<string, string>>;
}

/** How to start an engine. The prompt arrives on stdin, since one argument holds at most 128 KiB. */
export interface EngineStart {
  readonly args: readonly string[];
  /** By their path from `dir`, the MCP configuration first. */
  readonly files: Readonly<Record<string, string>>;
  /** By their path from the workspace, for what the engine finds only there. */
  readonly workspaceFiles?: Readonly<Record<string, string>>;
  /** Defaults, which the author's variables override. */
  readonly env?: Readonly<Record<string, string>>;
  /** The engine cannot keep itself from changing the workspace, so the sandbox must. */
  readonly readOnlyWorkspace?: boolean;
}

/** Something that an agent did, as its engine reports it while it runs. */
export type Activity =
  | { readonly kind: 'text'; readonly text: string }
  | { readonly kind: 'call'; readonly tool: string; readonly input: unknown }
  /** A call failed or was refused. */
  | { readonly kind: 'error'; readonly text: string };

/** An agent's CLI. */
export interface Engine {
  readonly id: string;
  readonly capabilities: readonly Capability[];
  /** The npm package of its program, which is named like the engine. */
  readonly package?: keyof typeof VERSIONS;
  /** Without our sandbox it starts its own, which a hosted runner must be prepared for in the same way. */
  readonly usesBubblewrap?: boolean;
  start(run: EngineRun): EngineStart;
  /** What one line of its output says that the agent did. */
  describe(event: JsonObject): Activity[];
  /** For an engine with no limit of its own on turns: whether this event starts one. */
  startsTurn?(event: JsonObject): boolean;
  /** The variables with which it signs in, as expressions. */
  secrets(permissions: JobPermissions): Record<string, string>;
  /** For the prepare action: its configuration files by name, the MCP configuration first. */
  files(setup: EngineSetup): Record<string, string>;
  /** Where it looks for a sub-agent, from the workspace. */
  agentPath(name: string): string;
  parseLog(text: string): Usage;
}
