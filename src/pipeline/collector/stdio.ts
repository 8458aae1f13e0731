import type { Readable, Writable } from 'node:stream';
import type { Transport } from '@modelcontextprotocol/sdk/shared/transport.js';
import { IncomingBytes, toMessage, type Unreadable } from './incoming.js';
import type { CollectorSettings } from './recorder.js';
import { createCollector } from './server.js';

/** MCP over stdio. The SDK's own transport ignores a line that it cannot read, and closes on one that is too large. */
class LineTransport implements Transport {
  onmessage?: Transport['onmessage'];
  onerror?: Transport['onerror'];
  onclose?: Transport['onclose'];
  private line = new IncomingBytes();

  constructor(
    private readonly input: Readable,
    private readonly output: Writable,
    private readonly replyTo: (problem: Unreadable) => Promise<object>,
  ) {}

  async start(): Promise<void> {
    this.input.on('data', (chunk: Buffer) => this.receive(chunk));
    this.input.on('end', () => this.endLine());
    this.input.on('error', (error) => this.onerror?.(error));
  }

  send(message: object): Promise<void> {
    return new Promise((resolve) => this.output.write(`${JSON.stringify(message)}\n`, () => resolve()));
  }

  async close(): Promise<void> {
    this.input.pause();
    this.onclose?.();
  }

  private receive(chunk: Buffer): void {
    let start = 0;
    for (let end = chunk.indexOf('\n'); end >= 0; end = chunk.indexOf('\n', start)) {
      this.line.add(chunk.subarray(start, end));
      this.endLine();
      start = end + 1;
    }
    this.line.add(chunk.subarray(start));
  }

  private endLine(): void {
    const parsed = this.line.parse();
    this.line = new IncomingBytes();
    if (!parsed) return;
    const read = 'value' in parsed ? toMessage(parsed.value) : parsed;
    if ('message' in read) this.onmessage?.(read.message);
    else void this.replyTo(read).then((reply) => this.send(reply));
  }
}

/** Serves one client. */
export async function serveStdio(settings: CollectorSettings, input: Readable, output: Writable): Promise<void> {
  const { newServer, replyTo } = createCollector(settings);
  await newServer().connect(new LineTransport(input, output, replyTo));
}
