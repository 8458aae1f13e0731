/** What the sandbox's tests share: the two forms in which the product ships, a checkout, and servers on loopback. */
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo, Server } from 'node:net';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { ROOT } from '../../scripts/build.js';
import { shipped } from '../support/shipped.js';

/** The package as `npm install` leaves it in a project, made from the bundle under test. Returns the project. */
export async function installed(): Promise<string> {
  const [source, project] = ['package', 'project'].map((name) => join(process.env.TEST_BUNDLE_FOLDER ?? '', name));
  if (existsSync(project)) return project;
  cpSync(join(await shipped(), 'dist'), join(source, 'dist'), { recursive: true });
  for (const name of ['package.json', 'schemas', 'templates'])
    cpSync(join(ROOT, name), join(source, name), { recursive: true });
  const tarball = execFileSync('npm', ['pack', '--silent'], { cwd: source, encoding: 'utf8' }).trim();
  mkdirSync(project);
  execFileSync('npm', ['install', '--silent', '--offline', '--no-audit', '--prefix', project, join(source, tarball)]);
  return project;
}

export const FORMS = {
  bundle: async () => join(await shipped(), 'dist'),
  'installed package': async () => join(await installed(), 'node_modules/safe-outputs/dist'),
};

/** Runs a script with an identity for git. */
export function sh(cwd: string, script: string): string {
  const identity = ['AUTHOR', 'COMMITTER'].flatMap((role) => [
    [`GIT_${role}_NAME`, 'test'],
    [`GIT_${role}_EMAIL`, 'test@example.com'],
  ]);
  const env = { PATH: process.env.PATH, ...Object.fromEntries(identity) };
  return execFileSync('bash', ['-ec', script], { cwd, env, encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe'] });
}

export async function listening(server: Server, host = '127.0.0.1'): Promise<number> {
  await once(server.listen(0, host), 'listening');
  onTestFinished(() => void server.close());
  return (server.address() as AddressInfo).port;
}

/** A web server. On 127.0.0.2 it stands for another machine, since the sandbox treats only 127.0.0.1 as this one. */
export async function site(host = '127.0.0.2') {
  const requests: string[] = [];
  const server = createServer(({ url = '' }, response) => {
    requests.push(url);
    response.writeHead(200, { connection: 'close' }).end('page');
  });
  const address = `${host}:${await listening(server, host)}`;
  return { address, url: `http://${address}`, requests };
}
