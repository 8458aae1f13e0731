import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { compile, world } from '../workflows/project.js';

async function service(answer: string): Promise<number> {
  const server = createServer((_request, response) => response.end(answer));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return (server.address() as AddressInfo).port;
}

test("a lock's command reaches the job's service, and the summary says how to allow what was refused", async () => {
  const { repo, run } = await world();
  const [published, other] = [await service('The ledger is up.'), await service('Not for the agent.')];
  const command = `curl -s --noproxy '' http://127.0.0.1:${other} || true
safe-outputs emit add-comment --body "$(curl -s --noproxy '*' http://127.0.0.1:${published})"`;
  const { text } = compile(`engine: ${JSON.stringify({ id: 'custom', command })}
services: { ledger: { image: acme/ledger, ports: ["${published}:80"] } }
safe-outputs: { add-comment: }`);
  const { results, jobs, log } = await run(text);
  expect(results, log).toMatchObject({ agent: 'success', add_comment: 'success' });
  expect(repo.issue(1).comments.at(-1).body).toMatch(/^The ledger is up\./);
  expect(log).not.toContain('Not for the agent.');
  expect(jobs.agent.summary).toContain(`Add \`- 127.0.0.1:${other}\` under \`network.allowed\`.`);
});
