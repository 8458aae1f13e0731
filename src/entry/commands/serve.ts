import type { Command } from 'commander';
import { UsageError } from '../../lib/util/errors.js';
import { quote } from '../../lib/util/text.js';
import { serveStdio } from '../../pipeline/collector/stdio.js';
import { type CollectorOptions, collectorSettings, withRecordingDir } from './collector-settings.js';
import { type Io, say } from './io.js';
import { withContext, withExamples } from './options.js';

async function serve(options: CollectorOptions & { http?: string }, io: Io): Promise<void> {
  const settings = collectorSettings(options, io);
  if (options.http === undefined) return serveStdio(settings, io.stdin, io.stdout);

  if (!/^\d+$/.test(options.http) || Number(options.http) > 65_535) {
    throw new UsageError(`--http takes a port from 0 (any free one) to 65535, not ${quote(options.http)}.`);
  }
  const { serveHttp } = await import('../../pipeline/collector/http.js');
  const given = io.env.SAFE_OUTPUTS_HTTP_TOKEN;
  const token = given || crypto.randomUUID().replaceAll('-', '');
  const url = await serveHttp(settings, Number(options.http), token);
  say(io, `Listening on ${url}\nAuthorization: Bearer ${given ? '$SAFE_OUTPUTS_HTTP_TOKEN' : token}`);
}

export function define(command: Command, io: Io): void {
  withContext(withRecordingDir(command))
    .summary("run the MCP server that records an agent's requests")
    .description(
      'Runs the collector, which is the MCP server that an agent calls to ask for something. It records each call that the policy allows, and writes nothing to GitHub. Code changes are taken from the working directory.',
    )
    .option(
      '--http <port>',
      'use Streamable HTTP on 127.0.0.1 instead of stdio; clients must send the bearer token in $SAFE_OUTPUTS_HTTP_TOKEN, or the one that is printed if that is not set',
    )
    .action((options) => serve(options, io));
  withExamples(command, 'serve --config policy.yml --dir recording');
}
