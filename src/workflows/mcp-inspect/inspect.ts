import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Environment } from '../../lib/run-context/environment.js';
import { redactSecrets } from '../../lib/sanitize/secrets.js';
import { NAME } from '../../lib/util/product.js';
import { shellCommand } from '../../lib/util/shell.js';
import { didYouMean, quote } from '../../lib/util/text.js';
import type { Program } from '../mcp/child.js';
import { needsBridge } from '../mcp/server-secrets.js';
import type { AnyServer, Server } from '../parse/servers.js';
import { mapStrings } from '../parse/syntax.js';
import type { Workflow } from '../parse/workflow.js';
import { isConfined } from '../runner/task.js';
import { type ProbeResult, type ProbeSettings, probe } from './probe.js';
import { fillServer } from './values.js';

interface InspectSettings extends ProbeSettings {
  /** Our own command line, which starts the collector. */
  readonly self: Program;
  /** An empty folder for the collector to record into. */
  readonly dir: string;
  /** The environment with the user's GitHub sign-in, which only GitHub's own server is given. */
  signedIn(): Environment;
  log(message: string): void;
}

export interface Inspected {
  readonly name: string;
  /** The tools that the workflow allows. Default: all. */
  readonly allowed?: readonly string[];
  readonly finding: ProbeResult;
}

export function serverNames({ servers }: Workflow): string[] {
  return [NAME, ...Object.keys(servers)];
}

function collector({ policy }: Workflow, { self, dir }: InspectSettings): Server {
  const file = join(dir, 'policy.json');
  writeFileSync(file, JSON.stringify({ 'safe-outputs': policy.block }));
  const args = [...(self.args ?? []), 'serve', '--config', file, '--dir', join(dir, 'recording')];
  return { command: self.command, args };
}

/** Describes the server as the workflow declares it, so it shows expressions rather than secrets. */
function announcement(name: string, server: AnyServer, used: readonly string[]): string {
  if ('scripts' in server) return `Reading ${name}. None of its scripts is run.`;
  const given = `${name}${used.length > 0 ? `, with your ${used.join(' and ')}` : ''}`;
  if ('url' in server) return `Connecting to ${given}: ${server.url}`;
  return `Starting ${given}: ${shellCommand([server.command, ...(server.args ?? [])])}`;
}

/** Logs how it connects to one of the workflow's servers, then asks it for its tools. */
export async function inspectServer(workflow: Workflow, name: string, settings: InspectSettings): Promise<Inspected> {
  const { cwd, log } = settings;
  const declared = workflow.servers[name] ?? collector(workflow, settings);
  const env = name === 'github' && workflow.tools.github ? settings.signedIn() : settings.env;
  const values = { env, declared: workflow.frontmatter.env, workspace: cwd };
  const { server, used, secrets, warnings } = fillServer(declared, values);
  for (const warning of warnings) log(`warning: For ${name}, ${warning}`);
  log(redactSecrets(announcement(name, declared, used), secrets));

  const isOutside = isConfined(workflow) && needsBridge(declared);
  // A server may echo what it was given.
  const finding = mapStrings(await probe(server, { ...settings, isOutside }), (text) => redactSecrets(text, secrets));
  if ('tools' in finding) {
    const offered = finding.tools.map((tool) => tool.name);
    for (const tool of declared.allowed?.filter((one) => !offered.includes(one)) ?? [])
      log(`warning: The workflow allows ${quote(tool)}, which ${name} does not offer.${didYouMean(tool, offered)}`);
  }
  return { name, allowed: declared.allowed, finding };
}
