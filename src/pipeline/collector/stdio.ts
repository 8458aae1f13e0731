import type { Readable, Writable } from 'node:stream';
import { LineTransport } from './line-transport.js';
import type { CollectorSettings } from './recorder.js';
import { createCollector } from './server.js';

/** Serves one client. */
export async function serveStdio(settings: CollectorSettings, input: Readable, output: Writable): Promise<void> {
  const { newServer, replyTo } = createCollector(settings);
  await newServer().connect(new LineTransport(input, output, replyTo));
}
