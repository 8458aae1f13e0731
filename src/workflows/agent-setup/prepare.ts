import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Environment } from '../../lib/run-context/environment.js';
import { UsageError } from '../../lib/util/errors.js';
import { readTextFile } from '../../lib/util/files.js';
import { dig, isObject, type JsonObject, parseJson } from '../../lib/util/json.js';
import { joinWithOr, quote } from '../../lib/util/text.js';
import { parseSource } from '../../policy/source.js';
import { ENGINES, engineById } from '../engines/index.js';
import { LOG_FILE } from '../engines/launch.js';
import type { Servers } from '../parse/servers.js';
import { AGENT_NAME } from '../parse/sub-agents.js';
import { fillInputs } from '../parse/variables.js';
import { type FileReader, renderTemplate, type Template } from './template.js';
import { hookCommand } from './web-access.js';
import { addUntracked } from './workspace-files.js';

interface PrepareOptions {
  /** An input of the action, by its name. */
  input(name: string): string;
  readonly env: Environment;
  /** An empty folder outside the workspace. */
  readonly dir: string;
  readonly workspace: string;
  files(template: Template | undefined): FileReader;
  /** The command that starts the network hook. */
  readonly hook: readonly string[];
}

/** Placeholders are filled in after parsing, so that a value cannot change the map's structure. */
function mapInput({ input, env }: PrepareOptions, name: string): JsonObject {
  const value = parseSource(input(name), name).value ?? {};
  if (!isObject(value)) throw new UsageError(`The input "${name}" must be a map. Compile the workflow again.`);
  return fillInputs(value, env);
}

function hookInput({ input, hook }: PrepareOptions): string | undefined {
  if (!input('network')) return undefined;
  const hosts = parseJson(input('network'));
  if (!Array.isArray(hosts)) throw new UsageError('The input "network" must be a JSON list of hosts.');
  return hookCommand(hook, { allowed: hosts.map(String), blocked: [] });
}

/** Writes what an engine reads: the prompt, its configuration and the sub-agents. Returns the paths of the first two. */
export async function prepareAgent(options: PrepareOptions): Promise<{ prompt: string; mcpConfig: string }> {
  const { input, env, dir, workspace } = options;
  const engine = engineById(input('engine'));
  if (!engine) {
    throw new UsageError(
      `The engine must be ${joinWithOr(ENGINES.map(({ id }) => id))}, not ${quote(input('engine'))}.`,
    );
  }
  const own = dig(parseJson(readTextFile(input('mcp-config'), 'MCP configuration')), 'mcpServers');
  if (!isObject(own)) throw new UsageError('The input "mcp-config" must be the setup action\'s output of that name.');
  const servers = { ...mapInput(options, 'mcp-servers'), ...own } as Servers;
  const template = input('template') ? (mapInput(options, 'template') as Template) : undefined;
  const given = {
    prompt: fillInputs(input('prompt'), env),
    agents: mapInput(options, 'agents') as Record<string, string>,
    template,
  };
  const { prompt, agents } = await renderTemplate(given, env, options.files(template));
  const files = {
    ...engine.files({ servers, hook: hookInput(options) }),
    'prompt.md': prompt,
    [LOG_FILE]: '',
  };
  // A server's variables may be secrets.
  for (const [name, content] of Object.entries(files)) writeFileSync(join(dir, name), content, { mode: 0o600 });
  for (const [name, content] of Object.entries(agents)) {
    if (!AGENT_NAME.test(name)) throw new UsageError(`${quote(name)} cannot name a sub-agent.`);
    addUntracked(workspace, engine.agentPath(name), String(content));
  }
  return { prompt: join(dir, 'prompt.md'), mcpConfig: join(dir, Object.keys(files)[0] ?? '') };
}
