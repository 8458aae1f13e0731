import type { Readable, Writable } from 'node:stream';
import { answerOpening } from './opening.js';
import type { CollectorSettings } from './recorder.js';
import { toolList } from './tools.js';

/** Serves one client. The SDK and the gate load while the model thinks about its first call. */
export async function serveStdio(settings: CollectorSettings, input: Readable, output: Writable): Promise<void> {
  const rest = await answerOpening(input, output, toolList(settings.policy, settings.run));
  const [{ LineTransport }, { createCollector }] = await Promise.all([
    import('./line-transport.js'),
    import('./server.js'),
  ]);
  const { newServer, replyTo } = createCollector(settings);
  await newServer().connect(new LineTransport(rest, output, replyTo));
}
