// Stands in for an agent's CLI, or for npm: `node stand-in.mjs FOLDER NAME ARGS…`. It records how it was started in
// FOLDER/NAME.json, then does what FOLDER/plan.json says, through the MCP configuration that this CLI would read.
import { execSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const [folder, name, ...args] = process.argv.slice(2);
const { env } = process;
const read = (file) => readFileSync(file, 'utf8');
const after = (flag) => args[args.indexOf(flag) + 1];
const record = (more) => writeFileSync(join(folder, `${name}.json`), JSON.stringify({ args, env, ...more }));

const SERVERS = {
  agent: () => JSON.parse(read(env.GH_AW_MCP_CONFIG)).mcpServers,
  claude: () => JSON.parse(read(after('--mcp-config'))).mcpServers,
  copilot: () => JSON.parse(read(after('--additional-mcp-config').slice(1))).mcpServers,
  codex: async () => (await import('smol-toml')).parse(read(join(env.CODEX_HOME, 'config.toml'))).mcp_servers,
};

async function act() {
  const { script, calls = [], prints = '', exit = 0 } = JSON.parse(read(join(folder, 'plan.json')));
  const servers = await SERVERS[name]();
  const printed = script && execSync(script, { encoding: 'utf8' });
  const { Client } = await import('@modelcontextprotocol/sdk/client/index.js');
  const { StdioClientTransport } = await import('@modelcontextprotocol/sdk/client/stdio.js');
  const client = new Client({ name, version: '1' });
  const { StreamableHTTPClientTransport } = await import('@modelcontextprotocol/sdk/client/streamableHttp.js');
  const server = servers['safe-outputs'];
  await client.connect(
    server.url
      ? new StreamableHTTPClientTransport(new URL(server.url), { requestInit: { headers: server.headers } })
      : new StdioClientTransport(server),
  );
  const replies = [];
  for (const [tool, fields] of calls) replies.push(await client.callTool({ name: tool, arguments: fields }));
  await client.close();
  record({ prompt: read(name === 'agent' ? env.GITHUB_AW_PROMPT : 0), servers, printed, replies });
  process.stdout.write(prints);
  process.exitCode = exit;
}

if (SERVERS[name]) await act();
else record();
