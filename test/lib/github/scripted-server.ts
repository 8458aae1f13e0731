import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { expect, onTestFinished } from 'vitest';
import { type ClientOptions, createClient } from '../../../src/lib/github/client.js';
import { GitHubError } from '../../../src/lib/github/errors.js';

export type Step = (response: ServerResponse) => void;

export const TOKEN = ['ghs', 'a1B2'.repeat(9)].join('_');

export const json =
  (status: number, body: unknown, headers: Record<string, string> = {}): Step =>
  (response) => {
    response.writeHead(status, { 'content-type': 'application/json', ...headers }).end(JSON.stringify(body));
  };
export const ok = json(200, { id: 1 });
export const redirect = (status: number, location: string): Step => json(status, {}, { location });
export const reset: Step = (response) => response.socket?.destroy();
export const hang: Step = () => {};

/** A loopback server that answers with each step in turn, and with the last one from then on. */
export async function serve(...steps: Step[]) {
  const requests: { line: string; body: string; headers: IncomingHttpHeaders }[] = [];
  const server = createServer(async (request, response) => {
    const body = Buffer.concat(await request.toArray()).toString();
    requests.push({ line: `${request.method} ${request.url}`, body, headers: request.headers });
    steps[Math.min(requests.length, steps.length) - 1]?.(response);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const close = () => void server.close().closeAllConnections();
  onTestFinished(close);

  const waits: number[] = [];
  const logged: string[] = [];
  const connect = (options: Partial<ClientOptions> = {}) =>
    createClient({
      token: TOKEN,
      apiUrl: url,
      writeIntervalMs: 0,
      sleep: async (ms) => void waits.push(ms),
      log: (message) => logged.push(message),
      ...options,
    });
  const lines = () => requests.map(({ line }) => line);
  return { url, close, requests, lines, waits, logged, connect, client: connect() };
}

export async function failureOf(call: Promise<unknown>): Promise<GitHubError> {
  const error = await call.catch((thrown) => thrown);
  expect(error).toBeInstanceOf(GitHubError);
  return error as GitHubError;
}

export async function collect<T>(entries: AsyncIterable<T>): Promise<T[]> {
  const all: T[] = [];
  for await (const entry of entries) all.push(entry);
  return all;
}
