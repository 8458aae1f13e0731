import { list } from '../../lib/fields/composite.js';
import type { Values } from '../../lib/fields/field.js';
import { accepted, byValue, unsupported } from '../../lib/fields/gh-aw.js';
import { text } from '../../lib/fields/scalars.js';
import { NAME } from '../../lib/util/product.js';
import { expandDomains, HOST_OR_SET } from '../../policy/domains.js';
import { oneOrMany, VERSION } from './fields.js';
import type { Server } from './servers.js';

const PLAYWRIGHT_VERSION = '0.0.86';
/** The version above opens a Unix socket, which the sandbox refuses. This one does not. */
export const SANDBOX_PLAYWRIGHT_VERSION = '0.0.68';

export const PLAYWRIGHT = {
  version: { ...VERSION, description: 'The version of `@playwright/mcp`.' },
  allowed_domains: oneOrMany(
    HOST_OR_SET,
    'The hosts that the browser may open, besides localhost. In the sandbox, `network` must also allow them.',
  ),
  args: list(text(), 'Extra arguments for the server.'),
  mode: byValue(unsupported('Remove it, and let the prompt use the tools of the playwright server.'), {
    mcp: accepted('The browser is an MCP server.'),
  }),
};

export type Playwright = Values<typeof PLAYWRIGHT>;

/** The browser runs inside the sandbox, since its tools can run any code and read any file. */
export function playwrightServer(options: Playwright, sandbox: boolean): Server {
  const { version = PLAYWRIGHT_VERSION, allowed_domains: hosts = [], args = [] } = options;
  const origins = ['http://localhost:*', 'http://127.0.0.1:*', ...expandDomains(hosts)].join(';');
  const flags = ['--headless', '--isolated', '--allowed-origins', origins, ...args];
  if (sandbox) return { command: NAME, args: ['mcp', 'browser', ...flags] };
  return { command: 'npx', args: ['--yes', `@playwright/mcp@${version}`, ...flags] };
}

/** The script that installs the server and its browser before the agent starts, since the sandbox cannot download them. */
export function installBrowser({ version = SANDBOX_PLAYWRIGHT_VERSION }: Playwright): string {
  return `cd "$(mktemp -d "$RUNNER_TOOL_CACHE/playwright.XXXXXX")"
npm install --prefix . @playwright/mcp@${version}
PLAYWRIGHT_BROWSERS_PATH="$PWD/browsers" node_modules/.bin/playwright install chromium-headless-shell
find "$PWD/browsers" -type f -name '*headless?shell' -printf '%h\\n' >> "$GITHUB_PATH"
echo "$PWD/node_modules/.bin" >> "$GITHUB_PATH"
`;
}
