import { PassThrough, Readable } from 'node:stream';
import { SUPPORTED_PROTOCOL_VERSIONS } from '@modelcontextprotocol/sdk/types.js';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bundleInto } from '../../../scripts/build.js';
import { LineTransport } from '../../../src/pipeline/collector/line-transport.js';
import { answerOpening } from '../../../src/pipeline/collector/opening.js';
import { createCollector } from '../../../src/pipeline/collector/server.js';
import { serveStdio } from '../../../src/pipeline/collector/stdio.js';
import { policyOf, RUN } from '../../support/scenario.js';
import { scratch } from '../../support/scratch.js';

const settings = {
  policy: policyOf({ 'add-comment': {} }),
  run: RUN,
  file: 'unused',
  workspace: { dir: '.', tempDirs: [] },
};
const greeting = { protocolVersion: '2025-06-18', capabilities: {}, clientInfo: { name: 'клиент', version: '1' } };
const END = JSON.stringify({ jsonrpc: '2.0', id: 'end', method: 'ping' });

const mostly = <T>(usual: T, ...odd: unknown[]) =>
  fc.oneof({ arbitrary: fc.constant(usual), weight: 6 }, { arbitrary: fc.constantFrom(...odd), weight: 1 });
const envelope = {
  jsonrpc: mostly('2.0', '1.0', undefined),
  id: mostly(1, 0, -3, 'a', 1.5, null, undefined, 2 ** 60),
  extra: mostly(undefined, 1),
};
const line = fc
  .oneof(
    fc.record({
      ...envelope,
      method: fc.constant('initialize'),
      params: fc.record({
        protocolVersion: fc.constantFrom(...SUPPORTED_PROTOCOL_VERSIONS, '1999-01-01', 5),
        capabilities: mostly({ roots: { listChanged: true } }, {}, [], undefined),
        clientInfo: mostly(greeting.clientInfo, { name: 'x' }, undefined),
        _meta: mostly(undefined, { progressToken: 1 }, 5),
      }),
    }),
    fc.record({ ...envelope, id: mostly(undefined, 1), method: fc.constant('notifications/initialized') }),
    fc.record({
      ...envelope,
      method: mostly('tools/list', 'ping', 'server/discover'),
      params: mostly(undefined, {}, { cursor: 'a' }, { cursor: 5 }, null, []),
    }),
  )
  .chain((message) => mostly(JSON.stringify(message), `${JSON.stringify(message)}\r`, '', '{', '[]', 'null'));

/** The replies to an input that arrives in pieces of a size. The SDK answers in no set order. */
async function replies(serve: (input: Readable, output: PassThrough) => Promise<void>, text: string, size: number) {
  const bytes = Buffer.from(`${text}${END}\n`);
  const pieces = Array.from({ length: Math.ceil(bytes.length / size) }, (_, n) =>
    bytes.subarray(n * size).subarray(0, size),
  );
  const output = new PassThrough();
  let written = '';
  output.on('data', (chunk) => {
    written += chunk;
  });
  await serve(Readable.from(pieces, { objectMode: false }), output);
  do await new Promise(setImmediate);
  while (!written.includes('"end"'));
  return written.split('\n').sort();
}

test('the quick opening answers as the SDK does, however the input is cut', async () => {
  const { newServer, replyTo } = createCollector(settings);
  const sdk = (input, output) => newServer().connect(new LineTransport(input, output, replyTo));
  const quick = (input, output) => serveStdio(settings, input, output);
  await fc.assert(
    fc.asyncProperty(fc.array(line, { maxLength: 5 }), fc.integer({ min: 1, max: 600 }), async (lines, size) => {
      const text = lines.map((one) => `${one}\n`).join('');
      expect(await replies(quick, text, size)).toEqual(await replies(sdk, text, size));
    }),
    { seed: 1, numRuns: 500 },
  );
});

test('an ordinary opening leaves nothing for the SDK to answer', async () => {
  const messages = [
    { id: 0, method: 'initialize', params: greeting },
    { method: 'notifications/initialized' },
    { id: 1, method: 'tools/list' },
  ];
  const text = messages.map((message) => `${JSON.stringify({ jsonrpc: '2.0', ...message })}\n`).join('');
  const rest = await answerOpening(Readable.from([Buffer.from(`${text}${END}`)]), new PassThrough(), []);
  expect(Buffer.concat(await rest.toArray()).toString()).toBe(END);
});

test('the collector lists its tools with three packages, and never loads Octokit or the compiler', async () => {
  const { outputs } = await bundleInto(scratch());
  const loadedWith = (...entries: string[]) => {
    const chunks = new Set(Object.keys(outputs).filter((name) => entries.includes(outputs[name].entryPoint ?? '')));
    expect(chunks.size).toBe(entries.length);
    for (const name of chunks) {
      for (const { path, kind, external } of outputs[name].imports)
        if (kind === 'import-statement' && !external) chunks.add(path);
    }
    return [...chunks].flatMap((name) => Object.keys(outputs[name].inputs));
  };
  const opening = ['src/entry/cli.ts', 'src/cli/serve.ts'];
  const packages = loadedWith(...opening).flatMap((path) => /node_modules\/([^/]+)/.exec(path)?.[1] ?? []);
  expect(new Set(packages)).toEqual(new Set(['commander', 'yaml', 'fastest-levenshtein']));
  const serving = loadedWith(...opening, 'src/collector/server.ts');
  expect(serving.filter((path) => /@octokit|src\/workflow/.test(path))).toEqual([]);
});
