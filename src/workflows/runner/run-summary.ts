import { codeSpan } from '../../lib/util/markdown.js';
import { inline, Page } from '../../pipeline/render/page.js';
import { visible } from '../../pipeline/render/printable.js';
import { howToAllow, type NetworkHosts } from './network-hosts.js';
import type { AgentResult } from './run-agent.js';

/** The step summary of the run action. It is empty when there is nothing to mend. */
export function runSummary(result: Partial<AgentResult>, hosts: NetworkHosts): string {
  const { problems = [], lastLines = [], refusedHosts = [] } = result;
  const page = new Page();
  if (problems.length > 0) {
    page.add('## The agent failed\n');
    for (const problem of problems) page.add(`\n❌ ${inline(problem)}\n`, 'errors');
    // Indented, since no text can close such a block.
    if (lastLines.length > 0)
      page.add(`\nIts last lines:\n\n${lastLines.map((line) => `    ${visible(line)}\n`).join('')}`);
    page.add('\n');
  }
  if (refusedHosts.length > 0) {
    page.add(
      '## Hosts that the sandbox refused\n\nAllow a host only if you trust it with all that the agent can read.\n\n',
    );
    for (const host of refusedHosts) {
      page.add(`- ${codeSpan(visible(host))}: ${howToAllow(host, hosts, 'workflow')}\n`, 'hosts');
    }
    page.add('\n');
  }
  return page.render("The step's log has them all.");
}
