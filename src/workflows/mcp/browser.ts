import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Environment } from '../../lib/run-context/environment.js';
import { SHARED_DIR } from '../../lib/run-context/workspace.js';
import { UsageError } from '../../lib/util/errors.js';
import { SANDBOX_PLAYWRIGHT_VERSION } from '../parse/playwright.js';
import { findProgram } from '../runner/sandbox/paths.js';

/** Chrome itself does not start without a Unix socket, and the sandbox allows none. Its headless shell does. */
const BROWSERS = ['chrome-headless-shell', 'chromium-headless-shell', 'headless_shell'];

/** gh-aw's folder for screenshots and logs. The default is in the workspace, where they would join a pull request. */
const OUTPUT_DIR = join(SHARED_DIR, 'mcp-logs/playwright');

/** Chromium takes a proxy's address from the environment, but not its password. */
function proxyOf({ HTTPS_PROXY: proxy = '' }: Environment): object | undefined {
  if (!URL.canParse(proxy)) return undefined;
  const { origin: server, username, password } = new URL(proxy);
  const login = { username: decodeURIComponent(username), password: decodeURIComponent(password) };
  // Playwright sends loopback through the proxy unless this list names it with `<-loopback>`, and then later rules win.
  return { server, ...login, bypass: '<-loopback>,localhost,127.0.0.1,[::1]' };
}

/** Runs Playwright's MCP server on our standard streams, set up for the sandbox. Returns whether it ended well. */
export async function serveBrowser(args: readonly string[], env: Environment): Promise<boolean> {
  const server = findProgram('playwright-mcp', env.PATH);
  const executablePath = BROWSERS.map((name) => findProgram(name, env.PATH)).find(Boolean);
  if (!server || !executablePath) {
    throw new UsageError(
      `In the sandbox, "playwright" needs the programs playwright-mcp ("npm install --global @playwright/mcp@${SANDBOX_PLAYWRIGHT_VERSION}") and ${BROWSERS[0]} on the path.`,
    );
  }
  const config = join(mkdtempSync(join(tmpdir(), 'browser-')), 'config.json');
  const launchOptions = { executablePath, chromiumSandbox: false, proxy: proxyOf(env) };
  writeFileSync(config, JSON.stringify({ browser: { launchOptions }, outputDir: OUTPUT_DIR }), { mode: 0o600 });
  const [code] = await once(spawn(server, ['--config', config, ...args], { env, stdio: 'inherit' }), 'exit');
  return code === 0;
}
