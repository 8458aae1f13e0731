import type { Usage } from '../../operations/run-status/usage.js';
import type { JobPermissions } from '../parse/fields.js';
import type { Servers } from '../parse/servers.js';
import type { Step } from '../parse/syntax.js';
import type { Grants } from '../parse/tools.js';

/** A feature that only some engines support. */
export type Capability = 'version' | 'max-turns' | 'steps' | 'bash-limits' | 'web-fetch' | 'web-search' | 'network';

export interface EngineOptions {
  readonly version?: string;
  readonly model?: string;
  readonly 'max-turns'?: number | string;
  readonly env?: Readonly<Record<string, string>>;
  readonly steps?: readonly Step[];
}

export interface EngineRequest {
  readonly options: EngineOptions;
  readonly grants: Grants;
  /** Includes the collector. */
  readonly servers: Readonly<Record<string, { readonly allowed?: readonly string[] }>>;
  readonly permissions: JobPermissions;
}

/** What the prepare action has for an engine at run time. */
export interface EngineSetup {
  readonly servers: Servers;
  /** The shell command that allows or blocks a call to a web tool. */
  readonly hook?: string;
}

/**
 * An agent's CLI. Its steps find the prompt at `$GH_AW_PROMPT`, the first of its files at `$GH_AW_MCP_CONFIG`, and the
 * folder of them all at `$SAFE_OUTPUTS_AGENT_DIR`.
 */
export interface Engine {
  readonly id: string;
  readonly capabilities: readonly Capability[];
  /** The variables with which it signs in, as expressions. */
  secrets(request: EngineRequest): Record<string, string>;
  installSteps(options: EngineOptions): Step[];
  runSteps(request: EngineRequest): Step[];
  /** Its configuration files by name, the MCP configuration first. */
  files(setup: EngineSetup): Record<string, string>;
  /** Where it looks for a sub-agent, from the workspace. */
  agentPath(name: string): string;
  parseLog(text: string): Usage;
}
